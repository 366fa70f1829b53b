"""`simulate` as a user meets it: its files, its refusals, and being stopped."""

import contextlib
import csv
import json
import math
import os
import pty
import resource
import signal
import subprocess
from collections import Counter

import pytest
import tomllib
from studies import rows_of

RING = "watts-strogatz:n=300,degree=6,rewire=0.1"
SIR = ["simulate", RING, "--beta", "0.1", "--gamma", "0.2", "--seed", "1"]


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def header_of(path):
    return path.read_text().splitlines()[0]


def test_the_result_folder_has_the_documented_files(netspread, tmp_path):
    summary = netspread.json(
        *SIR, "--split", "half:A=0.5,B=0.5", "--group-by", "half", "--out", "flu"
    )
    flu = tmp_path / "flu"
    assert json.loads((flu / "summary.json").read_text()) == summary
    assert header_of(flu / "series.csv") == "time,group,state,mean,sd,q05,median,q95"
    assert header_of(flu / "incidence.csv") == header_of(flu / "series.csv")
    entries = "entered_S,entered_I,entered_R,entered_infected"
    assert (
        header_of(flu / "runs.csv") == f"run,ever_infected,peak,peak_time,end_time,S,I,R,{entries}"
    )
    assert header_of(flu / "nodes.csv") == "node,p_ever_infected,p_S,p_I,p_R,mean_infection_time"
    assert summary["network"] == {"nodes": 300, "edges": 900, "directed": False}
    assert set(summary["final"]["R"]) == {"mean", "sd", "se", "q05", "median", "q95"}
    assert summary["groups"]["A"]["nodes"] == 150
    scenario = tomllib.loads((flu / "scenario.toml").read_text())
    assert (scenario["seed"], scenario["record"]["engine"]) == (1, summary["engine"])


@pytest.mark.parametrize("engine", ["lanes", "frontier"])
def test_the_bytes_do_not_depend_on_the_threads(netspread, tmp_path, engine):
    for threads in (1, 3):
        netspread(*SIR, "--engine", engine, "--runs", 1500, "--threads", threads, "--out", threads)
    assert files_in(tmp_path / "1") == files_in(tmp_path / "3")


@pytest.mark.parametrize("engine", ["lanes", "frontier"])
def test_the_curves_of_small_groups_are_those_of_the_logged_runs(netspread, tmp_path, engine):
    runs, rooms = 41, "".join(f"{node},{math.isqrt(node)}\n" for node in range(300))
    (tmp_path / "rooms.csv").write_text(f"node,room\n{rooms}")
    words = ["--nodes", "rooms.csv", "--group-by", "room", "--infect", "random:9", "--until", 12]
    netspread(*SIR, *words, "--engine", engine, "--runs", runs, "--log-runs", runs, "--out", "out")
    counts = {"series": Counter(), "incidence": Counter()}
    for event in rows_of(tmp_path / "out" / "events.csv"):
        run, time = int(event["run"]), int(event["time"])
        for group in ("all", str(math.isqrt(int(event["node"])))):
            counts["incidence"][group, time, run] += event["to"] == "I"
            for later in range(time, 13):
                counts["series"][group, later, run] += 1 if event["to"] == "I" else -1
    for name, count in counts.items():
        rows = [row for row in rows_of(tmp_path / "out" / f"{name}.csv") if row["state"] == "I"]
        assert len(rows) == 19 * 13
        for row in rows:
            values = sorted(count[row["group"], int(row["time"]), run] for run in range(runs))
            found = [float(row[key]) for key in ("mean", "q05", "median", "q95")]
            assert found == pytest.approx([sum(values) / runs, values[2], values[20], values[38]])


def test_a_weekly_policy_after_the_outbreak_does_not_put_auto_off_lanes(netspread):
    policy = '{ status.careful = {}, policy = [{ every = 7, if = ["I"], status = "careful" }] }'
    words = ["--infect", "random:10", "--runs", 256, "--until", 3650, "--policy", policy]
    assert netspread.json(*SIR, *words)["engine"] == "lanes"


def test_many_random_starts_on_lanes_are_an_exact_count_and_uniform(netspread, tmp_path):
    runs, words = 10_000, ["--infect", "random:70", "--immune", "random:120", "--until", 0]
    summary = netspread.json(*SIR, *words, "--engine", "lanes", "--runs", runs, "--out", "out")
    for state, count in (("I", 70), ("R", 120)):
        assert (summary["final"][state]["mean"], summary["final"][state]["sd"]) == (count, 0)
        chances = [float(row[f"p_{state}"]) for row in rows_of(tmp_path / "out" / "nodes.csv")]
        share = count / 300
        scatter = sum((chance - share) ** 2 for chance in chances) * runs / (share * (1 - share))
        assert scatter == pytest.approx(300, abs=4 * math.sqrt(600))


def test_a_drawn_seed_is_reported_and_repeats_the_result(netspread):
    first = netspread.json(*SIR[:-2])
    assert netspread.json(*SIR[:-2], "--seed", first["seed"]) == first


def test_a_label_stays_text_and_survives_our_own_readers(netspread, tmp_path):
    (tmp_path / "edges.csv").write_text('source,target\n=SUM(A1),"Smith, J"\n"Smith, J",007\n')
    certain = ["simulate", "edges.csv", "--model", "si", "--beta", 1, "--runs", 2]
    netspread(*certain, "--out", "first")
    with (tmp_path / "first" / "nodes.csv").open() as file:
        assert [row["node"] for row in csv.DictReader(file)] == ["'=SUM(A1)", "Smith, J", "007"]
    again = netspread.json(*certain, "--infect", "file:first/nodes.csv", "--until", 0)
    assert again["ever_infected"]["mean"] == 3


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ("--beta 1.5 --gamma 0.2", "--time continuous"),
        ("--beta 0.5 --gamma 0.2 --susceptibility 3", "susceptibility 3"),
        ("--beta 0.1", "--gamma 0.1"),
        ("--beta 0.1 --gamma 0.2 --sigma 0.1", "no parameter 'sigma'"),
        ("--beta 0.1 --gamma 0.2 --infect nodes:alcie", "'alice'"),
        ("--beta 0.1 --gamma 0.2 --infect nodes:bob --immune nodes:bob", "'bob' is also named"),
        ("--beta 0.1 --gamma column:age", "'age'"),
        ("--beta 0.1 --gamma 0.2 --runs 0", "--runs"),
        ("--beta 0.1 --gamma 0.2 --gama 1", "--gamma"),
        ("--beta nan --gamma 0.2", "--beta"),
    ],
)
def test_bad_options_are_named_and_leave_the_earlier_result(netspread, tmp_path, options, named):
    (tmp_path / "edges.txt").write_text("alice bob\nbob carol\n")
    netspread(*SIR, "--runs", 5, "--out", "flu")
    before = files_in(tmp_path / "flu")
    assert named in netspread.refusal("simulate", "edges.txt", *options.split(), "--out", "flu")
    assert files_in(tmp_path / "flu") == before


def test_a_folder_that_holds_something_else_is_never_overwritten(netspread, tmp_path):
    (tmp_path / "flu").mkdir()
    (tmp_path / "flu" / "nodes.csv").write_text("mine")
    assert "nodes.csv" in netspread.refusal(*SIR, "--out", "flu")
    assert files_in(tmp_path / "flu") == {"nodes.csv": b"mine"}


def test_a_full_disk_leaves_the_earlier_result_whole(netspread, tmp_path):
    def allow_small_files_only():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    netspread(*SIR, "--runs", 5, "--out", "flu")
    before = files_in(tmp_path / "flu")
    failed = netspread(
        *SIR, "--runs", 5000, "--out", "flu", status=1, preexec_fn=allow_small_files_only
    )
    assert "cannot write flu/runs.csv" in failed.stderr
    assert files_in(tmp_path / "flu") == before


@pytest.mark.parametrize("engine", ["lanes", "frontier"])
def test_a_terminal_gets_progress_and_ctrl_c_leaves_no_file(netspread, tmp_path, engine):
    endless = f"simulate {RING} --model sis --beta 0.5 --gamma 0.1 --until 1e9 --engine {engine}"
    screen, terminal = pty.openpty()
    command = [netspread.program, *endless.split(), "--out", "flu"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=terminal) as child:
        os.close(terminal)
        try:
            shown = b""
            while b"Simulating [" not in shown:
                shown += os.read(screen, 1000)
            child.send_signal(signal.SIGINT)
            assert child.wait(timeout=60) == 130
        finally:
            with contextlib.suppress(ProcessLookupError):
                child.kill()
            os.close(screen)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("beta * sqrt(2)", "'sqrt' is not a function"),
        ("beta / I", "I is a state"),
        ("beta / target.degree", "degree=column:degree"),
    ],
)
def test_a_faulty_value_is_named_as_the_cause(netspread, tmp_path, value, message):
    (tmp_path / "m.toml").write_text(
        f'states = ["S", "I"]\nreactions = ["S + I -> I + I : {value}"]\n'
    )
    words = ["simulate", "complete:n=4", "--model", "m.toml", "--beta", 0.1]
    assert message in netspread.refusal(*words)
