"""Continuous time, changing contacts, interventions and the event log, as a user meets them."""

import csv
import gzip
import math
import random
import signal
import subprocess
import time

import pytest

RATES = ["--time", "continuous", "--beta", 0.5, "--gamma", 1, "--seed", 1]


def rows_of(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def test_files_are_the_same_on_any_number_of_threads(netspread, tmp_path):
    words = ["simulate", "barabasi-albert:n=200,m=3", *RATES, "--runs", 300, "--log-runs", 4]
    words += ["--intervene", "immunize:random:20%,from=0,to=2"]
    netspread(*words, "--threads", 1, "--out", "one")
    netspread(*words, "--threads", 3, "--out", "three")
    for name in ["series", "runs", "nodes", "events", "transmissions", "generations"]:
        one, three = (tmp_path / folder / f"{name}.csv" for folder in ("one", "three"))
        assert one.read_bytes() == three.read_bytes()


def test_the_tree_is_written_with_empty_cells_for_roots(netspread, tmp_path):
    (tmp_path / "path.txt").write_text("a b\nb c\n")
    netspread(
        *["simulate", "path.txt", "--model", "si", "--time", "continuous", "--infect", "nodes:a"],
        *["--transmission-delay", "fixed:1.5", "--runs", 1, "--log-runs", "all", "--out", "tree"],
    )
    assert (tmp_path / "tree" / "transmissions.csv").read_text().splitlines() == [
        "run,case,time,node,source,source_case,generation,offspring",
        "0,0,0,a,,,0,1",
        "0,1,1.5,b,a,0,1,1",
        "0,2,3,c,b,1,2,0",
    ]


def test_the_record_finds_the_file_of_an_intervention(netspread, tmp_path):
    (tmp_path / "staff.txt").write_text("1\n2\n")
    action = "isolate:file:staff.txt,from=0,to=3"
    netspread("simulate", "complete:n=9", *RATES, "--intervene", action, "--out", "out")
    scenario = (tmp_path / "out" / "scenario.toml").read_text()
    assert "isolate:file:../staff.txt,from=0,to=3" in scenario


def test_a_log_beyond_the_limit_is_refused(netspread):
    words = ["complete:n=20", "--model", "sis", *RATES, "--infect", "top:20", "--until", 1e9]
    message = netspread.refusal("simulate", *words, "--runs", 1, "--log-runs", 1)
    assert "10,000,000 events" in message


def test_ctrl_c_stops_one_long_run(netspread):
    words = ["simulate", "complete:n=100", "--model", "sis", *RATES, "--infect", "top:50"]
    command = [netspread.program, *map(str, words), "--until", "1e12", "--runs", "1"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        try:
            time.sleep(1)
            child.send_signal(signal.SIGINT)
            assert child.wait(timeout=30) == 130
        finally:
            child.kill()


@pytest.mark.parametrize("kind", ["discrete", "continuous"])
def test_each_infection_in_a_school_falls_within_a_contact(netspread, data, tmp_path, kind):
    school = data / "primaryschool.csv.gz"
    netspread(
        *["simulate", school, "--columns", "time,source,target", "--time", kind, "--seed", 1],
        *["--temporal", "once:resolution=20,unit=20", "--beta", 0.01, "--gamma", 0.0005],
        *["--infect", "top:3", "--runs", 3, "--log-runs", "all", "--out", "school"],
    )
    with gzip.open(school, "rt") as lines:
        contacts = {(int(t), frozenset((i, j))) for t, i, j, *_ in map(str.split, lines)}
    first = min(when for when, _ in contacts)
    cases = [row for row in rows_of(tmp_path / "school" / "transmissions.csv") if row["source"]]
    assert len(cases) > 100
    for case in cases:
        step = int(float(case["time"])) - (kind == "discrete")
        assert (first + 20 * step, frozenset((case["source"], case["node"]))) in contacts


@pytest.mark.slow
def test_agrees_with_eon_on_enron(netspread, data):
    eon = pytest.importorskip("EoN")
    nx, np = pytest.importorskip("networkx"), pytest.importorskip("numpy")
    enron = data / "email-Enron.txt.gz"
    graph = nx.read_edgelist(enron)
    starts = sorted(graph, key=lambda node: -graph.degree[node])[:10]
    random.seed(1)
    np.random.seed(1)
    runs = [eon.fast_SIR(graph, 0.3, 1, initial_infecteds=starts) for _ in range(2)]
    words = ["--time", "continuous", "--beta", 0.3, "--gamma", 1, "--infect", "top:10"]
    ours = netspread.json("simulate", enron, *words, "--runs", 100, "--seed", 1)
    for outcome, theirs in {
        "ever_infected": [recovered[-1] for _, _, _, recovered in runs],
        "peak": [infected.max() for _, _, infected, _ in runs],
        "peak_time": [times[infected.argmax()] for times, _, infected, _ in runs],
    }.items():
        margin = 4.5 * ours[outcome]["sd"] / math.sqrt(len(runs))
        assert np.mean(theirs) == pytest.approx(ours[outcome]["mean"], abs=margin)
