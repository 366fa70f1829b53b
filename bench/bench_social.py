"""Cascades beside CyNetDiff, and the bit-string model beside its literal version."""

import subprocess
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from cynetdiff.utils import (
    networkx_to_ic_model,
    networkx_to_lt_model,
    set_activation_weighted_cascade,
)
from harness import ROOT, SCRATCH, Row, call, command, in_turns, require_close, speedup, timed
from networks import Edges, degrees, edges_of, enron_edges


def peer_model(edges: Edges, options: str) -> tuple[Any, dict[Any, int]]:
    graph = nx.Graph(edges.tolist()).to_directed()
    if "linear-threshold" in options:
        return networkx_to_lt_model(graph, rng=1)
    if "--beta" in options:
        return networkx_to_ic_model(graph, activation_prob=float(options.split()[-1]), rng=1)
    set_activation_weighted_cascade(graph)
    return networkx_to_ic_model(graph, rng=1)


def cascade(name: str, edges: Edges, options: str, starts: list[int], large: bool) -> Row:
    file = SCRATCH / "social.csv"
    np.savetxt(file, edges, fmt="%d", delimiter=",", header="source,target", comments="")
    runs, peer_runs = (8192, 300) if large else (200_000, 20_000)
    infect = "nodes:" + ",".join(map(str, starts))
    words = ["simulate", file, "--model", *options.split(), "--infect", infect, "--runs"]
    model, index = peer_model(edges, options)
    # This call keeps the peer's loop over runs out of Python.
    peer_loop = partial(
        model.compute_marginal_gains, [index[node] for node in starts], [], peer_runs
    )
    # Neither side's time includes loading the network.
    first, ours, peer = in_turns(
        command(*words, 1), command(*words, runs), call(lambda: peer_loop()[0]), rounds=3
    )
    reach = ours.summary["ever_infected"]
    require_close(name, reach["mean"], peer.summary["answer"], 5 * reach["sd"] / peer_runs**0.5)
    name += f", reaching {reach['mean']:,.0f}"
    seconds = (ours.cpu - first.cpu) / (runs - 1)
    return speedup(name, seconds, "CyNetDiff", peer.cpu / peer_runs, 10 if large else 1)


def bitstring(threshold: int) -> Row:
    network, runs = "watts-strogatz:n=4096,degree=4,rewire=0.1", 5
    slow = [ROOT / "build" / "tests" / "literal_bitstring", network, threshold, runs]
    words = ["simulate", network, "--model", "bitstring", "--set", f"threshold={threshold}"]
    words += ["--infect", "random:0", "--runs", "100"]
    ours, literal = in_turns(command(*words), partial(timed, slow), rounds=3)
    dead = ours.summary["final"]["D"]
    require_close("bit strings", dead["mean"], literal.summary["dead"], 5 * dead["sd"] / runs**0.5)
    name = f"Bit strings, 4,096-node small world, U = {threshold}"
    return speedup(name, ours.cpu / 100, "literal", literal.cpu / runs, 10)


def rows() -> list[Row]:
    edges = enron_edges()
    if edges is None:
        edges = edges_of("barabasi-albert:n=30000,m=5")
    by_degree = np.argsort(-degrees(edges), kind="stable").tolist()
    hubs, ordinary = by_degree[:50], by_degree[3000:3003]
    build = ["cmake", "--build", ROOT / "build", "--target", "literal_bitstring"]
    subprocess.run([str(word) for word in build], check=True, capture_output=True)
    return [
        cascade("Independent cascade", edges, "cascade --beta 0.1", hubs, large=True),
        cascade("Weighted cascade", edges, "cascade", hubs, large=True),
        cascade("Linear threshold", edges, "linear-threshold", hubs, large=True),
        cascade("Independent cascade", edges, "cascade --beta 0.005", ordinary, large=False),
        cascade("Weighted cascade", edges, "cascade", ordinary, large=False),
        cascade("Linear threshold", edges, "linear-threshold", ordinary, large=False),
        *map(bitstring, (12, 15, 18)),
    ]
