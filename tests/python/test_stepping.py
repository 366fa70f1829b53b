"""Runs that are advanced, looked at, acted on and copied."""

import copy
import math
import os
import signal
import threading

import netspread as ns
import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::netspread.NetspreadWarning")

ENGINES = {
    "lanes": {"engine": "lanes"},
    "frontier": {"engine": "frontier"},
    "events": {"time": "continuous"},
}
NETWORK = "regular:n=60,degree=4,seed=1"
BASE = {"beta": 0.2, "infect": "random:3", "runs": 300, "seed": 1}
OFF = {"status": {"off": {"contacts": 0.1}}}
BUSY = {
    "status": {"off": {"contacts": 0.2}, "shut": {"contacts": 0}, "summer": {"infectivity": 0.6}},
    "policy": [
        {"on": "I", "chance": 0.7, "delay": 2, "status": "off", "for": "uniform:1,5", "times": 12},
        {"on": "off", "who": "contacts", "chance": 0.5, "status": "off", "for": 3, "limit": 2},
        {"when": "new.infected >= 5", "window": 2, "who": "random:50%", "status": "shut", "for": 2},
        {"on": "off", "chance": 0.3, "delay": "uniform:0,3", "move": {"I": "S"}},
        {"every": 4, "status": "summer", "for": 2},
    ],
}
PROBLEMS = {
    "slow waning": {"model": "sirs", "gamma": 0.3, "omega": 0.005, "log_runs": 3},
    "periods": {
        "model": "seir",
        "latent_period": "fixed:2",
        "infectious_period": "gamma:shape=4,mean=3",
        "split": "side:a=0.5,b=0.5",
        "group_by": "side",
    },
    "policies": {"gamma": 0.15, "policy": BUSY, "stop_when": "R >= 25", "log_runs": 2},
    "interventions": {
        "model": "sis",
        "gamma": 0.2,
        "intervene": [
            "immunize:random:30,from=1,to=9",
            "scale:beta=0.3,from=3,to=6",
            "isolate:random:9,from=2,to=7",
            "infect:top:4,at=11",
        ],
    },
    "idle": {"gamma": 0.9, "beta": 0.01, "intervene": "infect:random:2,at=9"},
}


@pytest.fixture(params=ENGINES)
def base(request):
    return BASE | ENGINES[request.param]


def assert_same(one, other):
    assert one.summary == other.summary
    for name in one.tables:
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), check_exact=True)


def assert_same_law(one, other):
    assert list(one.runs.columns)[:5] == list(other.runs.columns)[:5]
    for name in one.runs.columns.intersection(other.runs.columns).drop("run"):
        a, b = one.runs[name], other.runs[name]
        error = math.sqrt(a.var() / len(a) + b.var() / len(b))
        assert abs(a.mean() - b.mean()) <= 4.5 * error + 1e-9, name


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_bytes_do_not_depend_on_how_time_is_cut(base, problem):
    options = base | PROBLEMS[problem]
    whole = ns.start(NETWORK, **options)
    whole.advance(to=14)
    cut = ns.start(NETWORK, **options, threads=1)
    for time in [0, 1, 2, 5, 6, 7, 11, 13] if "engine" in base else [0, 0.3, 2, 3, 5.5, 9, 13.9]:
        cut.advance(to=time)
        cut.result()
        cut.move(np.zeros(60, bool), to="S")
        cut = cut.copy()
    cut.advance(to=14)
    assert_same(cut.result(), whole.result())


@pytest.mark.parametrize("problem", PROBLEMS)
def test_advancing_and_copying_keep_the_law_of_simulate(base, problem):
    options = base | PROBLEMS[problem] | {"runs": 3000}
    sim = ns.start(NETWORK, **options)
    while sim.time < 14:
        sim.advance(2)
        sim = sim.copy(seed=1)
        sim.set(beta=options["beta"])
    assert_same_law(sim.result(), ns.simulate(NETWORK, **options, until=14, run_seed=2))


def test_a_copy_with_a_seed_goes_its_own_way(base):
    sim = ns.start(NETWORK, **base, gamma=0.1)
    sim.advance(3)
    copies = [sim.copy(seed=2), sim.copy(seed=2), sim.copy(seed=3), copy.deepcopy(sim)]
    assert all(each.counts.equals(sim.counts) for each in copies)
    for each in [sim, *copies]:
        each.advance(5)
    two, two_again, three, same = (each.is_in("S") for each in copies)
    assert (two == two_again).all()
    assert (same == sim.is_in("S")).all()
    assert (two != three).any(axis=1).mean() > 0.9
    assert (two != same).any(axis=1).mean() > 0.9


def test_copies_are_independent_given_their_past(base):
    sim = ns.start("complete:n=2", **base | {"beta": 0, "infect": [0], "runs": 8000}, gamma=0.2)
    sim.advance(1)
    ill, other = sim.counts.I == 1, sim.copy(seed=5)
    sim.advance(3)
    other.advance(3)
    assert abs(np.corrcoef(sim.counts.I[ill], other.counts.I[ill])[0, 1]) < 0.05


def test_counts_and_masks_agree(base):
    sim = ns.start(NETWORK, **base, gamma=0.15, policy=BUSY, stop_when="R >= 8")
    sim.advance(7)
    assert list(sim.counts) == ["S", "I", "R", "off", "shut", "summer", "infected"]
    assert 0 < sim.result().summary["stopped"]["probability"] < 1
    for name in sim.counts:
        assert (sim.is_in(name).sum(axis=1) == sim.counts[name]).all(), name
    assert (sim.result().runs.R == sim.counts.R).all()
    assert np.allclose(sim.result().nodes.p_I, sim.is_in("I").mean(axis=0))


def test_acting_has_the_law_of_the_same_policies(base):
    options = base | {"model": "seir", "sigma": 0.5, "infectious_period": "uniform:2,7"}
    options["runs"] = 4000
    react = [{"on": "S", "who": "contacts", "status": "off", "for": 1}]
    sim = ns.start(NETWORK, **options, policy=OFF | {"policy": react})
    few = sim.nodes.index.isin([str(node) for node in range(20)])
    for time in range(1, 13):
        sim.advance(to=time)
        if time % 3 == 0:
            sim.give("off", sim.is_in("I"), lasting=2)
        if time in (4, 8):
            sim.move(sim.is_in("infected") & few, to="S")
        if time == 7:
            sim.lift("off", few)
    who = "nodes:" + ",".join(map(str, range(20)))
    acts = [
        {"every": 3, "from": 3, "if": ["I"], "status": "off", "for": 2},
        {"every": 4, "from": 4, "to": 9, "who": who, "move": {"E": "S", "I": "S"}},
        {"at": 7, "who": who, "lift": "off"},
    ]
    policy = OFF | {"policy": react + acts}
    assert_same_law(sim.result(), ns.simulate(NETWORK, **options, policy=policy, until=12))


def test_setting_has_the_law_of_a_scaling(base):
    options = base | {"model": "sis", "gamma": 0.2, "runs": 4000}
    sim = ns.start(NETWORK, **options)
    for time, values in [(3, {"beta": 0, "gamma": 0}), (6, {"beta": 0.1, "gamma": 0.4})]:
        sim.advance(to=time)
        sim.set(**values)
    sim.advance(to=10)
    scales = [f"scale:{name}=0,from=3,to=6" for name in ("beta", "gamma")]
    scales += ["scale:beta=0.5,at=6", "scale:gamma=2,at=6"]
    assert_same_law(sim.result(), ns.simulate(NETWORK, **options, intervene=scales, until=10))


def test_a_rate_that_was_0_can_be_set(base):
    options = base | {"beta": 0, "infect": [0], "runs": 4000}
    sim = ns.start("complete:n=2", **options, gamma=0)
    sim.advance(50)
    sim.set(beta=0.5, gamma=0.5)
    sim.advance(100)
    chance = 2 / 3 if "engine" in base else 1 / 2
    assert sim.counts.R.mean() == pytest.approx(1 + chance, abs=0.035)


def test_delayed_attempts_wait_for_what_the_caller_does():
    options = {"time": "continuous", "transmission_delay": "fixed:2", "model": "si", "runs": 1}
    sim = ns.start("complete:n=2", **options, beta=0, infect=[0], immune=[1])
    sim.advance(5)
    sim.move(sim.is_in("R"), to="S")
    sim.set(beta=1)
    sim.advance(to=5.9)
    assert sim.counts.I[0] == 1
    sim.advance(to=6)
    assert sim.counts.I[0] == 2


def test_a_case_that_is_moved_to_s_infects_nobody(base):
    sim = ns.start(NETWORK, **base, infectious_period="fixed:6")
    sim.advance(2)
    cases = sim.counts.I
    sim.move(sim.is_in("I"), to="S")
    sim.advance(20)
    assert (sim.counts.S == 60).all()
    runs = sim.result().runs
    assert (runs.ever_infected == cases).all()
    assert (runs.end_time == 2).all()


def test_one_who_is_made_susceptible_meets_the_present_cases(base):
    options = base | {"beta": 0.3, "infect": [0], "immune": [1], "runs": 4000}
    sim = ns.start("complete:n=2", **options, infectious_period="fixed:5")
    sim.advance(3)
    sim.move(sim.is_in("R"), to="S")
    sim.advance(20)
    chance = 1 - (0.7**2 if "engine" in base else math.exp(-0.6))
    assert sim.counts.R.mean() == pytest.approx(1 + chance, abs=0.035)


def test_one_who_is_moved_there_and_back_starts_afresh(base):
    options = base | {"beta": 0.5, "infect": [0], "runs": 4000}
    sim = ns.start("complete:n=2", **options, infectious_period="fixed:1")
    first = np.array([True, False])
    for state in "RISI":
        sim.move(first, to=state)
    sim.advance(5)
    chance = 0.5 if "engine" in base else 1 - math.exp(-0.5)
    assert sim.counts.R.mean() == pytest.approx(1 + chance, abs=0.035)


def test_a_run_that_was_over_can_be_woken(base):
    sim = ns.start(NETWORK, **base | {"beta": 0}, infectious_period="fixed:2", policy=OFF)
    sim.advance(100)
    some = np.arange(300) % 2 == 0
    sim.move(pd.Series(some, index=sim.counts.index)[::-1], to="I")
    sim.give("off", pd.Series(True, index=sim.nodes.index), lasting=3)
    sim.advance(10)
    runs = sim.result().runs
    assert (runs.end_time == np.where(some, 102, 2)).all()
    assert (runs.peak == np.where(some, 60, 3)).all()
    assert (runs.time_in_off == 180).all()


def test_times_add_up_as_on_paper():
    sim = ns.start(NETWORK, **BASE, gamma=0.2, time="continuous", until=1)
    for _ in range(10):
        sim.advance(0.1)
    assert sim.time == 1


def test_the_result_is_saved_and_compared_like_any_other(tmp_path):
    sim = ns.start(NETWORK, **BASE, gamma=0.2)
    sim.advance(4)
    other = sim.copy()
    other.move(other.is_in("S"), to="R")
    for each in sim, other:
        each.advance(30)
    assert ns.compare(sim.result(), other.result()).summary["interval"][0] > 5
    other.result().save(tmp_path / "out")
    assert ns.load(tmp_path / "out").series.time.max() == 34
    with pytest.raises(ns.InputError, match="network"):
        ns.run(tmp_path / "out" / "scenario.toml")


def test_ctrl_c_leaves_runs_that_can_go_on(answering_ctrl_c):
    options = BASE | {"model": "sis", "gamma": 0.05, "runs": 8, "engine": "lanes"}
    sim = ns.start(NETWORK, **options)
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        sim.advance(10**9)
    whole = ns.start(NETWORK, **options)
    whole.advance(sim.time + 3)
    sim.advance(3)
    assert (sim.is_in("I") == whole.is_in("I")).all()


TIMED = {"policy": [{"at": "day", "status": "off"}], "parameters": {"day": 9}}


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda sim: sim.advance(0.5), "whole number of steps"),
        (lambda sim: sim.advance(-1), "from 0 to"),
        (lambda sim: sim.advance(math.nan), "from 0 to"),
        (lambda sim: sim.advance(to=1), "can't go back"),
        (lambda sim: sim.advance(to=21), "raise .?until"),
        (lambda sim: sim.advance(), "say how far"),
        (lambda sim: sim.is_in("ill"), "not a state, total or status"),
        (lambda sim: sim.give("of", sim.is_in("I")), "off"),
        (lambda sim: sim.give("off", sim.is_in("I"), lasting=1.5), "whole number"),
        (lambda sim: sim.give("off", sim.is_in("I").T), "shape"),
        (lambda sim: sim.give("off", (sim.counts.I > 3)[:70]), "each run"),
        (lambda sim: sim.move(np.arange(60), to="S"), "True and False"),
        (lambda sim: sim.move(sim.is_in("I"), to="infected"), "infected"),
        (lambda sim: sim.set(beta=2), "above 1"),
        (lambda sim: sim.set(bta=0.1), "no parameter"),
        (lambda sim: sim.set(day=12), "have built on it"),
        (lambda sim: sim.copy(seed=-1), "whole number"),
    ],
)
def test_a_refusal_changes_nothing(act, message):
    sims = [ns.start(NETWORK, **BASE, gamma=0.2, until=20, policy=OFF | TIMED) for _ in range(2)]
    for sim in sims:
        sim.advance(2)
    with pytest.raises(ns.InputError, match=message):
        act(sims[0])
    for sim in sims:
        sim.advance(to=20)
    assert_same(sims[0].result(), sims[1].result())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "linear-threshold"}, "stepping can't serve the model linear-threshold"),
        ({"beta": 0.1, "gamma": 0.1, "infect": "each"}, "stepping can't serve .?infect"),
        ({"fitted": "somewhere"}, "stepping can't serve .?fitted"),
        ({"beta": 0.1, "gamma": 0.1, "runs": 10**8}, "fewer runs"),
    ],
)
def test_what_stepping_does_not_serve_is_refused(options, message):
    with pytest.raises(ns.InputError, match=message):
        ns.start(NETWORK if "runs" not in options else "regular:n=100000,degree=2", **options)


def test_a_status_that_nobody_ends_is_lifelong(base):
    policy = {
        "status": {"safe": {"susceptibility": 0}},
        "policy": [{"at": 0, "status": "safe", "if": ["S"]}],
    }
    options = base | {"model": "si", "policy": policy}
    sim = ns.start(NETWORK, **options)
    sim.advance(9)
    for result in sim.result(), ns.simulate(NETWORK, **options, until=9):
        assert result.summary["time_lost"]["mean"] == 0
        assert result.summary["persistence"]["probability"] == 0
    sim.lift("safe", np.arange(60) == 0)
    assert sim.result().summary["time_lost"]["mean"] == 57 * 9


def test_cases_that_are_brought_in_make_no_major_outbreak(base):
    sim = ns.start(NETWORK, **base | {"beta": 0}, gamma=0.2, susceptibility=0.5)
    sim.move(np.arange(60) < 20, to="I")
    sim.set(beta=0.5, susceptibility=0)
    sim.advance(50)
    assert sim.result().summary["major_outbreak"]["probability"] == 0
