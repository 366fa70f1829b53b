"""Continuous time: the events engine beside EoN, and its cost as networks and runs grow."""

import gzip
import math
import random
from collections.abc import Callable
from pathlib import Path
from typing import Any

import EoN
import networkx as nx
import numpy as np
from harness import (
    SCRATCH,
    Row,
    Timed,
    call,
    command,
    data_file,
    duration,
    in_turns,
    netspread,
    require_close,
    speedup,
)

CONTINUOUS = ["--time", "continuous"]


def one_and_more(words: list[Any], runs: int) -> list[Callable[[], Timed]]:
    """The difference between these two leaves out reading the network."""
    return [command("simulate", *words, *CONTINUOUS, "--runs", count) for count in (1, 1 + runs)]


def beside_eon(
    workload: str,
    words: list[Any],
    runs: int,
    peer_run: Callable[[], float],
    target: float | None = None,
) -> Row:
    """Each turn of the peer is a single run, and `runs` of ours take about as long."""
    first, more, peer = in_turns(*one_and_more(words, runs), call(peer_run))
    outcome = more.summary["final"]["I"] if "sis" in words else more.summary["ever_infected"]
    margin = 4.5 * math.hypot(outcome["se"], outcome["sd"])
    require_close(workload, outcome["mean"], peer.summary["answer"], margin)
    return speedup(workload, (more.cpu - first.cpu) / runs, "EoN", peer.cpu, target)


def read_graph(path: Path) -> nx.Graph:
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as lines:
        graph = nx.parse_edgelist(lines, nodetype=int, data=False)
    return graph.subgraph(max(nx.connected_components(graph), key=len)).copy()


def top_nodes(graph: nx.Graph, count: int) -> list[int]:
    return sorted(graph, key=lambda node: -graph.degree[node])[:count]


def sir_row(name: str, path: Path, graph: nx.Graph, beta: float, target: float | None) -> Row:
    starts = top_nodes(graph, 10)
    infect = "nodes:" + ",".join(map(str, starts))
    words = [path, "--largest-component", "--beta", beta, "--gamma", 1, "--infect", infect]
    return beside_eon(
        f"Continuous SIR, {name}",
        words,
        200,
        lambda: EoN.fast_SIR(graph, beta, 1, initial_infecteds=starts)[3][-1],
        target,
    )


def sis_row(path: Path, graph: nx.Graph) -> Row:
    words = [path, "--largest-component", "--model", "sis", "--beta", 0.1, "--gamma", 1]
    starts = top_nodes(graph, 1685)
    return beside_eon(
        "Continuous SIS, Enron",
        [*words, "--infect", "top:1685", "--until", 20],
        300,
        lambda: EoN.fast_SIS(graph, 0.1, 1, initial_infecteds=starts, tmax=20)[2][-1],
        200,
    )


def gamma_row(path: Path, graph: nx.Graph, shape: float) -> Row:
    words = [path, "--largest-component", "--infect", "top:10"]
    words += ["--transmission-delay", f"gamma:shape={shape},mean=2"]
    words += ["--infectious-period", "gamma:shape=3,mean=1"]
    starts = top_nodes(graph, 10)
    return beside_eon(
        f"SIR with gamma periods and delays of shape {shape}, Enron",
        words,
        200,
        lambda: EoN.fast_nonMarkov_SIR(
            graph,
            trans_time_fxn=lambda source, target: random.gammavariate(shape, 2 / shape),
            rec_time_fxn=lambda node: random.gammavariate(3, 1 / 3),
            initial_infecteds=starts,
        )[3][-1],
        200,
    )


def lattice_row() -> Row:
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(150, 150, periodic=True))
    path = SCRATCH / "continuous_lattice.txt"
    nx.write_edgelist(graph, path, data=False)
    return sir_row("a lattice of 22,500", path, graph, 3, None)


def scaling_row(model: str, starts: list[Any]) -> Row:
    def words(nodes: int) -> list[Any]:
        network = f"erdos-renyi:n={nodes},degree=6"
        return [network, "--model", model, "--beta", 0.4, "--gamma", 1, *starts]

    small, large = 100_000, 10_000_000
    logged = netspread(
        "simulate", *words(small), *CONTINUOUS, "--runs", 1, "--log-runs", 1, repeats=1
    )
    events_per_node = logged.summary["log"]["events"] / small
    costs, shares = [], []
    for nodes, runs in ((small, 200), (large, 2)):
        first, more = in_turns(*one_and_more(words(nodes), runs), rounds=3)
        costs.append((more.cpu - first.cpu) / (runs * events_per_node * nodes))
        shares.append(more.summary["ever_infected"]["mean"] / nodes)
    require_close(f"{model} at both sizes", shares[0], shares[1], 0.01)
    ratio = costs[1] / costs[0]
    return Row(
        f"An event of {model.upper()} among 10 million nodes",
        duration(costs[1]),
        f"among 100,000: {duration(costs[0])}",
        f"{ratio:.2g}x the cost",
        "at most 3x",
        ratio <= 3,
    )


def memory_row() -> Row:
    words = ["barabasi-albert:n=20000,m=3", "--model", "sis", "--beta", 0.3, "--gamma", 1]
    words += ["--infect", "random:10%", "--runs", 1, *CONTINUOUS]
    brief, long = (
        netspread("simulate", *words, "--until", until, repeats=1).peak_bytes
        for until in (10, 1000)
    )
    return Row(
        "Memory of SIS over 100 times as long",
        f"{long / 1e6:.1f} MB",
        f"{brief / 1e6:.1f} MB",
        f"{long / brief:.2f}x",
        "no growth",
        long <= 1.05 * brief,
    )


def rows() -> list[Row]:
    random.seed(1)
    np.random.seed(1)
    found = []
    if enron := data_file("email-Enron.txt.gz"):
        graph = read_graph(enron)
        found += [sir_row("Enron", enron, graph, 0.3, 200), sis_row(enron, graph)]
        found += [gamma_row(enron, graph, shape) for shape in (2, 2.5)]
    if school := data_file("salathe2010_edges.txt"):
        found.append(sir_row("a dense school", school, read_graph(school), 0.01, None))
    found.append(lattice_row())
    found.append(scaling_row("sir", ["--infect", "random:1%"]))
    found.append(scaling_row("sis", ["--infect", "random:50%", "--until", 2]))
    return [*found, memory_row()]
