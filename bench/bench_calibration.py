"""Whether the 90% intervals of `fit` hold the truth, when that is drawn from the prior."""

import csv
import json
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from harness import PROGRAM, SCRATCH, Row, duration

DATA_SETS = 200
RESIDENTS, SWABBED = 48, 12
REPORTED, SENSITIVITY, SPECIFICITY = 0.8, 0.9, 0.95
HOUSES = [(i, j) for i in range(RESIDENTS) for j in range(i) if i // 4 == j // 4]
Events = list[tuple[int, float, str]]
Table = Iterator[tuple[Any, ...]]


def ring(nodes: int) -> list[tuple[int, int]]:
    return [(i, (i + step) % nodes) for i in range(nodes) for step in (1, 5)]


def state_at(events: Events, node: int, when: float) -> str:
    return ["S", *(to for who, at, to in events if who == node and at <= when)][-1]


def every_event(events: Events, random: np.random.Generator) -> Table:
    yield "node", "time", "to"
    yield from events


def outcomes(events: Events, random: np.random.Generator) -> Table:
    yield "node", "time", "state"
    for node in range(RESIDENTS):
        yield node, "end", state_at(events, node, np.inf)


def curve(events: Events, random: np.random.Generator) -> Table:
    yield "time", "count"
    for day in (2, 4, 6):
        cases = sum(to == "I" and day - 2 < at <= day for _, at, to in events)
        yield day, random.poisson(REPORTED * cases)


def swabs(events: Events, random: np.random.Generator) -> Table:
    yield "node", "time", "state"
    for node in range(SWABBED):
        day = 2 + node % 3
        chance = SENSITIVITY if state_at(events, node, day) == "I" else 1 - SPECIFICITY
        yield node, day, "positive" if random.random() < chance else "negative"


@dataclass
class Problem:
    edges: list[tuple[int, int]]
    priors: dict[str, tuple[float, float]]
    observe: Callable[[Events, np.random.Generator], Table]
    both: str
    fit: str
    simulate: str = ""


PROBLEMS = {
    "event times": Problem(
        ring(24),
        {"beta": (0.1, 1), "gamma": (0.2, 1)},
        every_event,
        "--time continuous --until 4",
        fit="--events",
        simulate="--infect random:2",
    ),
    "final size": Problem(
        HOUSES,
        {"beta": (0.02, 0.5), "outside": (0.05, 0.4)},
        outcomes,
        "--time continuous --infectious-period gamma:shape=2,mean=2 --infect chance:outside",
        fit="--observed",
    ),
    "particle filter": Problem(
        ring(24),
        {"beta": (0.02, 0.4)},
        curve,
        "--gamma 0.3 --infect random:2",
        fit=f"--reported {REPORTED} --cases",
    ),
    "histories": Problem(
        ring(SWABBED),
        {"beta": (0.02, 0.5)},
        swabs,
        "--gamma 0.25 --infect random:2 --until 4",
        fit=f"--test sensitivity={SENSITIVITY},specificity={SPECIFICITY} --observed",
    ),
}


def write(path: Path, table: Iterable[tuple[Any, ...]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(table)


def trials(
    method: str, count: int, program: Path | str, folder: Path, threads: int = 1
) -> Iterator[tuple[dict[str, float], dict[str, Any]]]:
    """The true parameters of each data set, and the summary of its fit."""
    problem, random = PROBLEMS[method], np.random.default_rng(1)
    write(folder / "network.csv", [("source", "target"), *problem.edges])

    def run(command: str, words: str) -> Any:
        line = f"{command} network.csv {problem.both} {words} --threads {threads} --json".split()
        done = subprocess.run([program, *line], cwd=folder, capture_output=True, text=True)
        if done.returncode != 0:
            raise RuntimeError(f"{' '.join(line)} failed: {done.stderr}")
        return json.loads(done.stdout)

    unknowns = " ".join(f"--unknown {name}={a}:{b}" for name, (a, b) in problem.priors.items())
    for index in range(count):
        truth = {name: random.uniform(*prior) for name, prior in problem.priors.items()}
        values = " ".join(f"--set {name}={value}" for name, value in truth.items())
        one_run = f"--runs 1 --log-runs 1 --seed {2 * index} --out truth"
        run("simulate", f"{problem.simulate} {values} {one_run}")
        with (folder / "truth" / "events.csv").open(newline="") as file:
            events = [(int(e["node"]), float(e["time"]), e["to"]) for e in csv.DictReader(file)]
        write(folder / "data.csv", problem.observe(events, random))
        summary = run("fit", f"{unknowns} {problem.fit} data.csv --seed {2 * index + 1}")
        if summary["method"] != method:
            raise RuntimeError(f"{summary['method']} was used in place of {method}")
        yield truth, summary


def covers(posterior: dict[str, float], truth: float) -> bool:
    return posterior["q05"] <= truth <= posterior["q95"]


def rows() -> Iterator[Row]:
    folder = SCRATCH / "calibration"
    folder.mkdir(exist_ok=True)
    for method, problem in PROBLEMS.items():
        start = time.perf_counter()
        fits = list(trials(method, DATA_SETS, PROGRAM, folder))
        each = duration((time.perf_counter() - start) / DATA_SETS)
        converged = sum(summary["converged"] for _, summary in fits)
        for name in problem.priors:
            held = sum(covers(fit["parameters"][name], truth[name]) for truth, fit in fits)
            yield Row(
                f"90% intervals of {name} from {method}, {DATA_SETS} data sets",
                f"{each} each, {converged} converged",
                "",
                f"{held / DATA_SETS:.1%} cover",
                "85 to 95%",
                0.85 <= held / DATA_SETS <= 0.95,
            )
