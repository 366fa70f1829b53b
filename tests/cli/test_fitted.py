"""`simulate --fitted` keeps all of a fit, gives way to what is given, and knows the fit's error."""

import csv
import itertools
import shutil
import statistics
from pathlib import Path

import pytest

STORED = Path(__file__).parents[1] / "study" / "stored" / "0.4.0"
EVENTS = "node,time,to\na,0,I\nd,0,R\ne,0,R\nb,1,I\na,2,R\n"
FIT = ["fit", "path.txt", "--events", "events.csv", "--until", 3, "--unknown", "beta=0:1"]
FITTED = ["simulate", "path.txt", "--fitted", "fit", "--seed", 1]


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "path.txt").write_text("a b\nb c\nc d\nd e\n")
    (tmp_path / "events.csv").write_text(EVENTS)


def starts(netspread, *words):
    """The state of each node that has the same one at time 0 in all runs."""
    netspread(*words, "--until", 0, "--runs", 64, "--out", "starts")
    with (netspread.folder / "starts" / "nodes.csv").open() as file:
        return {
            row["node"]: name[2:]
            for row in csv.DictReader(file)
            for name, value in row.items()
            if value == "1" and name.startswith("p_") and name not in ("p_S", "p_ever_infected")
        }


def test_runs_start_as_the_events_did(netspread, tmp_path):
    netspread(*FIT, "--gamma", 0.3, "--seed", 1, "--out", "fit")
    (tmp_path / "events.csv").unlink()
    assert starts(netspread, *FITTED) == {"a": "I", "d": "R", "e": "R"}
    assert starts(netspread, *FITTED, "--immune", "nodes:b") == {"a": "I", "b": "R"}
    assert starts(netspread, *FITTED, "--infect", "top:3") == dict(
        zip("abcde", "IIIRR", strict=True)
    )
    assert starts(netspread, *FITTED, "--model", "sis", "--immune", "random:0") == {"a": "I"}
    assert starts(netspread, *FITTED, "--model", "sis") == {"a": "I", "d": "R", "e": "R"}
    (tmp_path / "path.txt").write_text("a b\nb d\n")
    assert "lacks 'e'" in netspread.refusal(*FITTED)
    assert starts(netspread, *FITTED, "--immune", "random:0") == {"a": "I"}
    (tmp_path / "path.txt").write_text("x y\n")
    assert starts(netspread, *FITTED, "--infect", "nodes:x") == {"x": "I"}


def test_starts_may_be_in_any_state_and_have_any_label(netspread, tmp_path):
    (tmp_path / "model.toml").write_text(
        'states = ["S", "E", "I", "R", "V"]\nreactions = ["S + I -> E + I : beta",'
        ' "E -> I : 0.5", "I -> R : 0.3", "S -> V : 0.1"]'
    )
    odd = '"Ann ""A"", x=1"'
    (tmp_path / "path.txt").write_text(f"source,target\n{odd},b\nb,#c\nb,d\nd,e\n")
    rows = f'node,time,to\n{odd},0,I\n"#c",0,E\nd,0,R\ne,0,V\nb,1,E\n{odd},2,R\n"#c",2,I\n'
    (tmp_path / "events.csv").write_text(rows)
    netspread(*FIT, "--model", "model.toml", "--seed", 1, "--out", "fit")
    assert starts(netspread, *FITTED) == {'Ann "A", x=1': "I", "#c": "E", "d": "R", "e": "V"}
    assert "--immune" in netspread.refusal(*FITTED, "--infect", "random:1")


def test_events_without_a_first_case_get_none(netspread, tmp_path):
    (tmp_path / "model.toml").write_text(
        'states = ["S", "I"]\nreactions = ["S + I -> I + I : beta", "S -> I : 0.1"]'
    )
    (tmp_path / "events.csv").write_text("node,time,to\na,1,I\nb,2,I\n")
    netspread(*FIT, "--model", "model.toml", "--seed", 1, "--out", "fit")
    assert netspread.json(*FITTED, "--until", 0)["final"]["I"]["mean"] == 0


def test_a_fit_of_release_0_4_finds_its_starts_in_its_events(netspread, tmp_path):
    shutil.copytree(STORED, tmp_path / "old")
    words = ["simulate", "old/path.txt", "--fitted", "old/events-fit"]
    assert starts(netspread, *words) == {"a": "I", "d": "R", "e": "R"}
    (tmp_path / "old" / "events.csv").write_text(EVENTS.replace("d,0", "c,0"))
    assert "has moved or changed" in netspread.refusal(*words)
    assert starts(netspread, *words, "--infect", "nodes:b") == {"b": "I"}
    notes = netspread.json("compare", "old/fitted-runs", "old/fitted-runs")["warnings"]
    assert "leaves out the sampling error" in notes[0]


def test_a_moved_fit_keeps_its_weights(netspread, tmp_path):
    (tmp_path / "heavy.csv").write_text("source,target,w\na,b,50\n")
    (tmp_path / "events.csv").write_text("node,time,to\na,0,I\nb,1,I\n")
    words = ["--model", "si", "--weight", "w", "--unknown", "beta=0.1:0.2", "--until", 1]
    netspread("fit", "heavy.csv", *words, "--events", "events.csv", "--seed", 1, "--out", "fit")
    (tmp_path / "far").mkdir()
    (tmp_path / "fit").rename(tmp_path / "far" / "fit")
    words = ["--fitted", "far/fit", "--until", 1, "--seed", 1]
    assert netspread.json("simulate", "heavy.csv", *words)["ever_infected"]["mean"] > 1.98
    (tmp_path / "heavy.csv").write_text("source,target,w\n# saved again\na,b,50\n")
    assert "--weight" in netspread.refusal("simulate", "heavy.csv", *words)


@pytest.mark.parametrize("words", [["--unknown", "p=0:1"], ["--set", "p=q/2", "--set", "q=0.6"]])
def test_given_starts_replace_a_chance_and_its_parameters(netspread, tmp_path, words):
    people = [(f"{home}{member}", home) for home in "abcdef" for member in range(3)]
    (tmp_path / "people.csv").write_text("node,home\n" + "".join(f"{p},{h}\n" for p, h in people))
    rows = "".join(f"{p},end,{'R' if p in 'a0 a1 b0 c0 c1 c2' else 'S'}\n" for p, _ in people)
    (tmp_path / "seen.csv").write_text("node,time,state\n" + rows)
    words = [*words, "--nodes", "people.csv", "--connect", "home", "--infect", "chance:p"]
    words += ["--gamma", 0.3, "--unknown", "beta=0:1", "--observed", "seen.csv", "--seed", 1]
    netspread("fit", "empty", *words, "--out", "fit")
    found = netspread.json("simulate", "empty", *FITTED[2:], "--infect", "random:5", "--until", 0)
    assert (found["fitted"], found["final"]["I"]["mean"]) == (["beta"], 5)


def test_a_parameter_that_the_model_still_uses_keeps_its_draws(netspread, tmp_path):
    (tmp_path / "model.toml").write_text(
        'states = ["S", "I"]\nreactions = ["S + I -> I + I : p"]\n[parameters]\np = 0'
    )
    (tmp_path / "curve.csv").write_text("time,count\n1,1\n2,1\n")
    words = ["--model", "model.toml", "--infect", "chance:p", "--unknown", "p=0:1", "--seed", 1]
    netspread("fit", "path.txt", *words, "--cases", "curve.csv", "--out", "fit")
    found = netspread.json(*FITTED, "--infect", "nodes:a", "--until", 1000)
    assert found["fitted"] == ["p"]
    assert found["ever_infected"]["mean"] > 4.9


@pytest.mark.parametrize("words", [["--unknown", "gamma=0:1"], ["--gamma", 0.3]])
def test_a_period_replaces_gamma(netspread, words):
    netspread(*FIT, *words, "--seed", 1, "--out", "fit")
    found = netspread.json(*FITTED, "--infectious-period", "fixed:3", "--immune", "nodes:b")
    assert (found["fitted"], found["end_time"]["mean"]) == (["beta"], 3)
    assert netspread.json(*FITTED, "--infectious-period", "gamma:shape=2,mean=3")["runs"] == 1000


def test_gamma_replaces_a_period_and_its_parameters(netspread):
    words = ["--infectious-period", "gamma:shape=2,mean=m", "--unknown", "m=2:5"]
    netspread(*FIT, *words, "--seed", 1, "--out", "fit")
    found = netspread.json(*FITTED, "--gamma", 1, "--immune", "nodes:b")
    assert (found["fitted"], found["end_time"]["mean"]) == (["beta"], 1)


def test_errors_include_that_of_the_fit(netspread, tmp_path):
    """One case and 199 contacts who tell nothing: the posterior is 2 beta, with the mean 2/3."""
    (tmp_path / "pair.txt").write_text("a b\n")
    (tmp_path / "star.txt").write_text("".join(f"a n{leaf}\n" for leaf in range(199)))
    (tmp_path / "events.csv").write_text("node,time,to\na,0,I\nb,1,I\n")
    words = ["--model", "si", "--unknown", "beta=0:1", "--events", "events.csv", "--until", 1]
    simulate = ["simulate", "star.txt", "--until", 1, "--runs", 40_000, "--major", 134]
    found = []
    for seed in range(8):
        netspread("fit", "pair.txt", *words, "--seed", seed, "--out", f"fit{seed}")
        own = ["--fitted", f"fit{seed}", "--seed", seed, "--out", f"runs{seed}"]
        found.append(netspread.json(*simulate, *own))
    sizes = [each["ever_infected"] for each in found]
    scores = [(size["mean"] - (1 + 199 * 2 / 3)) / size["se"] for size in sizes]
    assert 0.4 < statistics.fmean(score**2 for score in scores) ** 0.5 < 1.6
    assert all(size["se"] > 3 * size["sd"] / 200 for size in sizes)
    # The chance that 133 or more of 199 are infected.
    exact = sum(2 * (count + 1) / (200 * 201) for count in range(133, 200))
    intervals = [each["major_outbreak"]["interval"] for each in found]
    assert sum(low < exact < high for low, high in intervals) >= 7

    pairs = itertools.combinations(range(8), 2)
    compared = [netspread.json("compare", f"runs{one}", f"runs{other}") for one, other in pairs]
    assert sum(not each["interval"][0] < 0 < each["interval"][1] for each in compared) <= 3
    assert sum(each["p_value"] < 0.05 for each in compared) <= 3
    assert compared[0]["first"]["se"] == pytest.approx(sizes[0]["se"])

    # The error of a fit that both sides share cancels, so one immune contact in 199 still shows.
    own = ["--fitted", "fit0", "--seed", 0, "--immune", "nodes:n0", "--out", "immune"]
    netspread(*simulate, *own)
    low, high = netspread.json("compare", "runs0", "immune")["interval"]
    assert 0.5 < low < 2 / 3 < high < 0.85


def test_a_fit_opens_each_file_once(netspread, tmp_path):
    """A pipe can be read only once. The factor of the intervention is fitted too."""
    (tmp_path / "cases.csv").write_text("time,count\n1,2\n2,4\n3,3\n4,2\n")
    words = ["complete:n=40", "--beta", 0.03, "--gamma", 0.3, "--infect", "random:2", "--seed", 1]
    words += ["--intervene", "isolate:file:/dev/stdin,at=2", "--intervene", "scale:beta=left,at=2"]
    words += ["--cases", "cases.csv", "--unknown", "left=0:1"]
    piped = netspread.json("fit", *words, input="0\n1\n2\n")
    named = netspread.json(
        "fit", *(str(w).replace("file:/dev/stdin", "nodes:0,1,2") for w in words)
    )
    assert piped["parameters"] == named["parameters"]
    assert 0.1 < piped["parameters"]["left"]["mean"] < 0.6
