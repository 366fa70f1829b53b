"""Discrete-time epidemics beside graph-tool, and how they scale."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from harness import (
    ROOT,
    SCRATCH,
    Row,
    command,
    duration,
    in_turns,
    memory,
    netspread,
    require_close,
    speedup,
    timed,
)
from networks import Edges, degrees, edges_of, enron_edges


@dataclass
class Workload:
    name: str
    edges: Edges
    model: str
    beta: float
    gamma: float
    starts: int
    target: float | None = None
    differs: str = ""  # "susceptibility" (with recovery), "infectivity" or "weight"
    runs: int = 1024
    engine: str = "auto"


def write_inputs(work: Workload) -> tuple[list[Any], dict[str, Any]]:
    """The options for netspread, and the same problem as arrays for the peer."""
    random = np.random.default_rng(1)
    degree = degrees(work.edges)
    starts = np.argsort(-degree, kind="stable")[: work.starts]
    edges = pd.DataFrame(work.edges, columns=["source", "target"])
    files = {name: SCRATCH / f"discrete-{name}.csv" for name in ("edges", "nodes", "starts")}
    options: list[Any] = [
        files["edges"],
        "--beta",
        work.beta,
        "--infect",
        f"file:{files['starts']}",
    ]
    arrays: dict[str, Any] = {"edges": work.edges, "starts": starts}
    gamma: Any = work.gamma
    if work.differs == "weight":
        edges["weight"] = random.uniform(0.5, 1.5, len(edges))
        options += ["--weight", "weight"]
        arrays["betas"] = 1 - (1 - work.beta) ** edges["weight"].to_numpy()
    elif work.differs:
        factors, recovery = random.uniform(0.5, 1.5, (2, len(degree)))
        nodes = pd.DataFrame({"factor": factors, "gamma": work.gamma * recovery})
        nodes.to_csv(files["nodes"], index_label="id")
        options += ["--nodes", files["nodes"], f"--{work.differs}", "column:factor"]
        arcs = arrays["edges"] = np.vstack([work.edges, work.edges[:, ::-1]])
        arrays["betas"] = work.beta * factors[arcs[:, 0 if work.differs == "infectivity" else 1]]
        if work.differs == "susceptibility":
            gamma, arrays["gammas"] = "column:gamma", nodes["gamma"].to_numpy()
    edges.to_csv(files["edges"], index=False)
    pd.DataFrame({"node": starts}).to_csv(files["starts"], index=False)
    return [*options, "--gamma", gamma], arrays


def side_by_side(work: Workload) -> Row:
    options, arrays = write_inputs(work)
    sis = work.model == "sis"
    options += ["--model", work.model, "--runs", work.runs, "--engine", work.engine]
    options += ["--until", 200] if sis else []
    job = {
        "model": work.model,
        "beta": work.beta,
        "gamma": work.gamma,
        "until": 200 if sis else 10**6,
        "directed": len(arrays["edges"]) > len(work.edges),
    }
    stored: Path = SCRATCH / "discrete.npz"
    np.savez(stored, **arrays)
    script = ROOT / "bench" / "peer_graph_tool.py"
    theirs = ["/usr/bin/python3", script, json.dumps(job), stored]
    # In turns, as a shared machine's speed drifts.
    turns = [(netspread("simulate", *options, repeats=1), timed(theirs).summary) for _ in range(3)]
    ours = min((run for run, _ in turns), key=lambda run: run.cpu)
    peer = min((found for _, found in turns), key=lambda found: found["seconds"])
    answer = ours.summary["final"]["I"] if sis else ours.summary["ever_infected"]
    margin = 4.5 * answer["sd"] * (1 / peer["runs"] + 1 / work.runs) ** 0.5
    require_close(work.name, answer["mean"], peer["mean"], margin)
    return speedup(work.name, ours.cpu / work.runs, "graph-tool", peer["seconds"], work.target)


def workloads() -> list[Workload]:
    lattice = edges_of("lattice:width=200,height=200")
    dense = edges_of("erdos-renyi:n=800,degree=300")
    others = [
        Workload("SIS, 200 x 200 lattice", lattice, "sis", 0.2, 0.3, 2000, runs=512),
        Workload("SIS, 800 nodes of degree 300", dense, "sis", 0.003, 0.5, 40),
    ]
    enron = enron_edges()
    if enron is None:
        return others
    sis = Workload("SIS, Enron", enron, "sis", 0.05, 0.5, 1685, 400)
    sir = Workload("SIR, Enron", enron, "sir", 0.1, 0.2, 10, 150, runs=4096)
    return [
        sis,
        sir,
        replace(
            sis,
            name="SIS, per-node susceptibility and recovery",
            differs="susceptibility",
            target=100,
        ),
        replace(sis, name="SIS, per-node infectivity", differs="infectivity", target=15, runs=256),
        replace(sis, name="SIS, edge weights", differs="weight", target=15, runs=256),
        replace(sis, name="SIS on `frontier`", engine="frontier", target=3, runs=20),
        replace(sir, name="SIR on `frontier`", engine="frontier", target=3, runs=200),
        *others,
    ]


def small_outbreak() -> Row:
    """Set-up is taken out by subtracting the time of a single run."""
    seconds = []
    for nodes in (10**6, 10**3):
        job = [
            "simulate",
            f"regular:n={nodes},degree=4",
            "--beta",
            0.23,
            "--gamma",
            1,
            "--infect",
            "top:3",
            "--engine",
            "frontier",
        ]
        many = netspread(*job, "--runs", 2 * 10**6, repeats=5)
        require_close("small outbreak", many.summary["ever_infected"]["mean"], 10, 2.5)
        seconds.append((many.cpu - netspread(*job, "--runs", 1).cpu) / (2 * 10**6))
    large, small = seconds
    return Row(
        "12-node outbreak among a million nodes",
        duration(large),
        f"among a thousand {duration(small)}",
        f"{large / small:.2f}x the time",
        "the same",
        large < 1.25 * small,
    )


def two_threads() -> Row:
    job = [
        "simulate",
        "barabasi-albert:n=30000,m=5",
        "--model",
        "sis",
        "--beta",
        0.05,
        "--gamma",
        0.5,
        "--infect",
        "top:5%",
        "--until",
        200,
        "--runs",
        1024,
    ]
    one, two = (run.wall for run in in_turns(command(*job), command(*job, threads=2)))
    return speedup("SIS, 1,024 runs on two threads, wall time", two, "one thread", one, 1.8)


def huge_network() -> Row:
    file = SCRATCH / "huge.txt"
    netspread("generate", "erdos-renyi:n=1e7,degree=10", "-o", file, repeats=1)
    run = netspread(
        "simulate",
        file,
        "--beta",
        0.1,
        "--gamma",
        0.2,
        "--infect",
        "random:10",
        "--runs",
        1,
        repeats=1,
    )
    file.unlink()
    return memory("One SIR run on a file of 10 million nodes and 50 million edges", run, 2)


def rows() -> list[Row]:
    return [*map(side_by_side, workloads()), small_outbreak(), two_threads(), huge_network()]
