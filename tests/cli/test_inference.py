"""`fit`, `infer` and `simulate --fitted` as a user meets them: files, refusals and results."""

import csv
import json
import signal
import subprocess
import time
from pathlib import Path

import pytest

CURVE = "time,count\n1,1\n2,2\n3,4\n4,3\n"
FIT = ["fit", "ring.txt", "--gamma", 0.2, "--unknown", "beta=0:1", "--seed", 1]
INFER = ["infer", "ring.txt", "--gamma", 0.2, "--beta", 0.3, "--seed", 1]


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "ring.txt").write_text("".join(f"n{i} n{(i + 1) % 12}\n" for i in range(12)))
    (tmp_path / "curve.csv").write_text(CURVE)
    (tmp_path / "events.csv").write_text("node,time,to\nn0,0,I\nn1,2,I\nn0,3,R\nn2,3,I\n")
    (tmp_path / "seen.csv").write_text("node,time,state\nn0,4,R\nn1,4,I\nn3,4,S\n")


def column(path, name):
    with path.open() as file:
        return [row[name] for row in csv.DictReader(file)]


@pytest.mark.parametrize(
    "text",
    [
        "date,cases\n2024-02-28,1\n2024-02-29,2\n2024-03-01,4\n2024-03-02,3\n",
        "Tag;Fälle\n28.02.2024;1\n29.02.2024;2\n01.03.2024;4\n02.03.2024;3\n",
        "date,count\n28 Feb 2024,1\n29 Feb 2024,2\n1 Mar 2024,4\n2 Mar 2024,3\n",
        "20240228 1\n20240229 2\n20240301 4\n20240302 3\n",
        "note,count,time\nx,3,4\ny,5,0\n,1,1\n,2.0,2\n,4,3\n",
    ],
)
def test_a_curve_may_be_written_in_many_ways(netspread, tmp_path, text):
    (tmp_path / "other.csv").write_text(text)
    plain, other = (netspread.json(*FIT, "--cases", name) for name in ("curve.csv", "other.csv"))
    assert other["parameters"] == plain["parameters"]
    assert other["warnings"]


@pytest.mark.parametrize(
    ("option", "text", "words", "message"),
    [
        ("--cases", "time,count\n1,2.5\n", [], "line 2: 2.5 is no count"),
        ("--cases", "time,count\n1,2\n1,3\n", [], "line 3: line 2 has the same time"),
        ("--cases", "time,count\n1.5,2\n", [], "no whole step"),
        ("--cases", "time,count\n45349,2\n45350,1\n", [], "long before this first row"),
        ("--cases", "a,b,c\n1,2,3\n", [], "no column called time"),
        ("--cases", "time,count\n1,0\n2,4\n", ["--immune", "random:11"], "line 3: no run had any"),
        ("--cases", CURVE, ["--stop-when", "I > 3"], "as long as the data"),
        ("--cases", CURVE, ["--test", "sensitivity=0.9"], "--test has no effect"),
        ("--cases", CURVE, ["--beta", 0.1], "both unknown and given"),
        ("--cases", CURVE, ["--unknown", "betta=0:1"], "has no parameter 'betta'"),
        ("--cases", CURVE, ["--events", "events.csv"], "one kind of data"),
        ("--events", "node,time,to\nn0,0,I\n", [], "needs --until"),
        ("--events", "node,time,to\nn0,0,I\nn5,1,I\n", ["--until", 3], "line 3: node 'n5' goes"),
        ("--events", "node,time,to\nn0,0,I\nn1,1,R\n", ["--until", 3], "no reaction does that"),
        ("--events", "run,node,time,to\n0,n0,0,I\n1,n0,0,I\n", ["--until", 3], "a second run"),
        ("--events", "node,time,to\nm0,0,I\n", ["--until", 3], "'m0'"),
        ("--observed", "node,time,state\nn0,1,R\nn0,2,I\n", [], "line 3: node 'n0' can only be"),
        ("--observed", "node,time,state\nn0,end,I\n", [], "line 2: node 'n0' can only be"),
        ("--observed", "node,time,state\nn0,1,I\nn6,1,I\n", [], "no history was found"),
        ("--observed", "node,time,state\nn0,1,ill\n", [], "'ill' is not a state"),
        ("--observed", "node,time,state\nn0,1,I\n", ["--model", "sis"], "--events or --cases"),
        (
            "--observed",
            "node,time,state\nn0,1,I\n",
            ["--intervene", "scale:beta=2,at=1"],
            "--cases",
        ),
    ],
)
def test_refusals_name_the_cause(netspread, tmp_path, option, text, words, message):
    (tmp_path / "data.csv").write_text(text)
    unlisted = ["--unlisted", "unknown"] if option == "--observed" else []
    assert message in netspread.refusal(*FIT, option, "data.csv", *words, *unlisted)


def test_infer_says_what_serves_other_data(netspread):
    assert "use fit" in netspread.refusal(*INFER, "--cases", "curve.csv")


def test_a_count_that_no_run_nears_does_not_pass_as_converged(netspread, tmp_path):
    (tmp_path / "typo.csv").write_text(CURVE.replace("3,4", "3,40"))
    done = netspread(*FIT, "--cases", "typo.csv", "--out", "fit", status=3)
    assert done.stdout.startswith("This did not converge")
    assert "count of 40 at time 3" in done.stdout
    assert "did not converge" in netspread.refusal("simulate", "ring.txt", "--fitted", "fit")
    assert json.loads((tmp_path / "fit" / "summary.json").read_text())["converged"] is False
    (tmp_path / "study.toml").write_text(
        'command = "fit"\nnetwork = "ring.txt"\nunknown = "beta=0:1"\ngamma = 0.2\nseed = 1\n'
        '[sweep]\ncases = ["curve.csv", "typo.csv"]\n'
    )
    assert "1 point did not converge" in netspread("run", "study.toml", status=3).stderr


@pytest.mark.parametrize("words", [[], ["--engine", "lanes"], ["--runs", 20000]])
def test_fitted_runs_follow_their_own_draws(netspread, tmp_path, words):
    (tmp_path / "pair.txt").write_text("a b\n")
    netspread(*FIT, "--events", "events.csv", "--until", 4, "--out", "fit")
    simulate = ["simulate", "pair.txt", "--fitted", "fit", "--until", 1, "--seed", 1, *words]
    netspread(*simulate, "--out", "runs")
    runs = tmp_path / "runs" / "runs.csv"
    assert "mean field" not in (runs.parent / "report.html").read_text()  # It has no one beta.
    assert set(column(runs, "fitted_beta")) <= set(column(tmp_path / "fit" / "samples.csv", "beta"))
    pairs = list(zip(column(runs, "fitted_beta"), column(runs, "ever_infected"), strict=True))
    for is_high in (False, True):
        misses = [int(size) - 1 - float(b) for b, size in pairs if (float(b) > 0.3) == is_high]
        assert abs(sum(misses)) < 4.5 * (len(misses) / 4) ** 0.5
    assert netspread.json(*simulate, "--threads", 1) == netspread.json(*simulate, "--threads", 3)


def test_fitted_knows_a_copy_of_its_network_and_its_kind_of_time(netspread, tmp_path):
    for name in ("heavy.csv", "copy.csv"):
        (tmp_path / name).write_text("source,target,w\na,b,50\n")
    (tmp_path / "moves.csv").write_text("node,time,to\na,0,I\nb,1,I\n")
    words = ["--model", "si", "--weight", "w", "--unknown", "beta=0.1:0.2", "--seed", 1]
    netspread("fit", "heavy.csv", *words, "--events", "moves.csv", "--until", 1, "--out", "fit")
    simulate = ["simulate", "copy.csv", "--fitted", "fit", "--until", 1, "--seed", 1]
    assert netspread.json(*simulate)["ever_infected"]["mean"] > 1.98
    assert "not rates" in netspread.refusal(*simulate, "--time", "continuous")


def test_fitted_takes_the_options_of_the_fit_and_repeats(netspread, tmp_path):
    for name in ("first", "second"):
        (tmp_path / f"{name}.toml").write_text(
            f'[status.{name}]\ncontacts = "cut"\n[[policy]]\nname = "{name}"\nat = 2\n'
            f'status = "{name}"\n'
        )
    words = ["--split", "kind:a=0.5,b=0.5", "--susceptibility", "by:kind,a=1,b=0.5"]
    words += ["--policy", "first.toml", "--unknown", "cut=0:1", "--infect", "random:2"]
    netspread(*FIT, *words, "--cases", "curve.csv", "--unknown", "reported=0:2", "--out", "fit")
    simulate = ["simulate", "ring.txt", "--fitted", "fit", "--policy", "second.toml"]
    found = netspread.json(*simulate, "--out", "runs")
    assert (found["fitted"], found["seed"]) == (["beta", "cut"], 1)
    assert list(found["policies"]) == ["second", "first"]
    assert netspread.json("run", "runs/scenario.toml") == found
    assert netspread.json(*simulate, "--beta", 0)["ever_infected"]["mean"] == 2
    (tmp_path / "ring.txt").write_text("n0 n1\nn1 n2\nn2 n3\n")
    (note,) = netspread.json(*simulate)["warnings"]
    assert "on another network" in note
    (tmp_path / "ring.txt").write_text("".join(f"n{i} n{(i + 5) % 12}\n" for i in range(12)))
    assert "has changed since the fit" in netspread(*simulate).stderr
    assert "single fit" in netspread.refusal("simulate", "ring.txt", "--fitted", "runs")


def test_a_fit_that_was_stored_in_format_1_opens(netspread, tmp_path):
    stored = Path(__file__).parents[1] / "study" / "stored"
    words = ["simulate", stored / "path.txt", "--fitted", stored / "fit", "--runs", 8]
    found = netspread.json(*words, "--until", 0, "--out", "runs")
    assert (found["model"], found["ever_infected"]["mean"]) == ("si", 2)
    drawn = column(tmp_path / "runs" / "runs.csv", "fitted_beta")
    assert sorted(drawn) == sorted(2 * column(stored / "fit" / "samples.csv", "beta"))


def test_sweeps_take_both_commands(netspread, tmp_path):
    for command, own, figure in [
        ("fit", 'unknown = "beta=0:1"', "parameters_beta_mean"),
        ("infer", "beta = 0.3", "source_set_probability"),
    ]:
        (tmp_path / "study.toml").write_text(
            f'command = "{command}"\nnetwork = "ring.txt"\nobserved = "seen.csv"\nseed = 1\n{own}\n'
            "[sweep]\ngamma = [0.1, 0.5]\n"
        )
        netspread("run", "study.toml", "--out", command)
        assert column(tmp_path / command / "sweep.csv", "converged") == ["true", "true"]
        assert all(0 < float(v) <= 1 for v in column(tmp_path / command / "sweep.csv", figure))


def test_whom_to_test_next_is_the_most_doubtful(netspread, tmp_path):
    netspread(*INFER, "--observed", "seen.csv", "--out", "who")
    nodes = tmp_path / "who" / "nodes.csv"
    doubts = dict(zip(column(nodes, "node"), map(float, column(nodes, "p_I")), strict=True))
    summary = json.loads((tmp_path / "who" / "summary.json").read_text())
    assert summary["test_next"][0] == min(doubts, key=lambda node: abs(doubts[node] - 0.5))


@pytest.mark.parametrize("data", [["--cases", "curve.csv"], ["--observed", "seen.csv"]])
def test_ctrl_c_stops_a_fit_at_once(netspread, tmp_path, data):
    (tmp_path / "seen.csv").write_text("node,time,state\n0,20,R\n1,20,S\n")
    words = [netspread.program, "fit", "regular:n=50000,degree=6", *map(str, FIT[2:]), *data]
    with subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.DEVNULL) as child:
        time.sleep(0.7)
        child.send_signal(signal.SIGINT)
        assert child.wait(10) == 130
