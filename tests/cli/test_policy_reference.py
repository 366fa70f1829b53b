"""Random scenarios that mix everything, on each engine and on the reference simulator.

NETSPREAD_SCENARIOS=300 tries that many.
"""

import math
import os
import random
from collections import Counter

import pytest
from random_scenarios import LAYERS, STATUSES, Maker
from reference_simulator import Run
from studies import rows_of

SCENARIOS = int(os.environ.get("NETSPREAD_SCENARIOS", 16))
ENGINE_RUNS = 4096


def figures_of_engine(netspread, maker, engine):
    """The mean and variance of each figure."""
    maker.write(netspread.folder)
    words = ["--engine", engine, "--runs", ENGINE_RUNS, "--seed", 1, "--threads", 1, "--out", "out"]
    if not maker.scenario.continuous and maker.draws_waits():
        words += ["--rounding", "nearest"]  # as the reference does
    summary = netspread.json("simulate", *maker.words, *words)
    spreads = {"ever_infected": summary["ever_infected"]}
    for kind in ("final", "entered", "time_in"):
        spreads |= {f"{kind}.{name}": spread for name, spread in summary[kind].items()}
    for kind, key in (("layers", "infections"), ("policies", "fired")):
        spreads |= {f"{kind}.{name}.{key}": each[key] for name, each in summary[kind].items()}
    for row in rows_of(netspread.folder / "out" / "incidence.csv"):
        spreads[f"incidence.{row['state']}.{row['time']}"] = row
    figures = {key: (float(each["mean"]), float(each["sd"]) ** 2) for key, each in spreads.items()}
    if "stopped" in summary:
        share = summary["stopped"]["probability"]
        figures["stopped"] = (share, share * (1 - share))
    assert {f"layers.{layer}.infections" for layer in LAYERS} <= set(figures)
    assert {f"time_in.{status}" for status in STATUSES} <= set(figures)
    return figures


def figures_of_reference(scenario, runs):
    stream, sums, squares = random.Random(runs), Counter(), Counter()
    for _ in range(runs):
        for key, value in Run(scenario, stream).play().items():
            sums[key] += value
            squares[key] += value**2
    return {key: (sums[key] / runs, squares[key] / runs - (sums[key] / runs) ** 2) for key in sums}


def gaps(engine, reference, runs, errors):
    """The figures whose means are more than so many standard errors apart."""
    found = {}
    for key in engine.keys() | reference.keys():
        (one, variance), (other, own) = engine.get(key, (0, 0)), reference.get(key, (0, 0))
        # The larger variance, as few runs may miss a rare event altogether.
        error = math.sqrt(max(variance, own) * (1 / runs + 1 / ENGINE_RUNS))
        if abs(one - other) > errors * error + 1e-4:
            found[key] = (one, other)
    return found


def disagreements(scenario, engines):
    """Hundreds of figures are compared, so a doubt is settled by more and fresh runs."""
    reference = figures_of_reference(scenario, 250)
    doubts = {name: gaps(each, reference, 250, 3.3) for name, each in engines.items()}
    if not any(doubts.values()):
        return {}
    reference = figures_of_reference(scenario, 1500)
    return {
        f"{name} {key}": means
        for name, each in engines.items()
        for key, means in sorted(gaps(each, reference, 1500, 4.5).items())
    }


def engines_on(netspread, maker):
    names = ["events"] if maker.scenario.continuous else ["lanes", "frontier"]
    return {name: figures_of_engine(netspread, maker, name) for name in names}


@pytest.mark.parametrize("seed", range(SCENARIOS))
def test_the_engines_agree_with_the_reference(netspread, seed):
    maker = Maker(seed)
    found = disagreements(maker.scenario, engines_on(netspread, maker))
    assert not found, f"{found}\n{' '.join(maker.words)}\n{maker.measures}"


def weaken_contacts(scenario):
    scenario.scalings.append((0, math.inf, None, 0.8))


def lengthen_statuses(scenario):
    for policy in scenario.policies:
        policy.lasts = lambda values, random, lasts=policy.lasts: lasts(values, random) + 1


@pytest.mark.parametrize(("seed", "spoil"), [(0, weaken_contacts), (1, lengthen_statuses)])
def test_a_spoilt_reference_disagrees(netspread, seed, spoil):
    maker = Maker(seed)
    spoil(maker.scenario)
    assert disagreements(maker.scenario, engines_on(netspread, maker))
