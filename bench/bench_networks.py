"""Betweenness and the reading of edge lists, against igraph."""

import csv
from collections.abc import Iterator
from pathlib import Path

import igraph
from harness import SCRATCH, Row, Timed, cpu_time, duration, netspread, require_close, speedup

# No command only reads, so the time of this shortest simulation counts as reading.
NO_STEPS = ["--model", "si", "--beta", 0, "--until", 0, "--runs", 1]


def generated(spec: str) -> Path:
    path = SCRATCH / "generated.txt"
    netspread("generate", spec, "-o", path, "--largest-component", repeats=1)
    return path


def betweenness(spec: str, target: float | None) -> Row:
    path = generated(spec)
    folder = SCRATCH / "betweenness"
    ours = netspread("info", path, "--measures", "betweenness", "--out", folder)
    peer, values = cpu_time(igraph.Graph.Read_Edgelist(str(path), directed=False).betweenness)
    with open(folder / "nodes.csv") as table:
        for row in csv.DictReader(table):
            expected = values[int(row["node"])]
            require_close("betweenness", float(row["betweenness"]), expected, 1e-9 * (1 + expected))
    return speedup(f"exact betweenness, `{spec}`", ours.cpu, "igraph", peer, target)


def reading(nodes: int) -> tuple[Timed, float]:
    """A regular graph is listed in the order of its nodes, with the other ends all over."""
    path = generated(f"regular:n={nodes},degree=20")
    ours = netspread("simulate", path, *NO_STEPS, repeats=2)
    peer, graph = cpu_time(lambda: igraph.Graph.Read_Edgelist(str(path), directed=False))
    require_close("nodes", ours.summary["network"]["nodes"], graph.vcount(), 0)
    require_close("edges", ours.summary["network"]["edges"], graph.ecount(), 0)
    path.unlink()
    return ours, peer


def rows() -> Iterator[Row]:
    yield betweenness("barabasi-albert:n=5000,m=5", 3)
    yield betweenness("lattice:width=70,height=70", None)
    yield betweenness("erdos-renyi:n=1000,degree=200", None)
    small, _ = reading(250_000)
    large, peer = reading(1_000_000)
    yield speedup("reading 10 million edges", large.cpu, "igraph", peer, 4)
    yield Row(
        "reading 10 million edges, beside 2.5 million",
        f"{duration(large.cpu)}, {large.peak_bytes / 1e6:.0f} MB",
        f"{duration(small.cpu)}, {small.peak_bytes / 1e6:.0f} MB",
        f"{large.cpu / small.cpu:.1f}x the time, "
        f"{large.peak_bytes / small.peak_bytes:.1f}x the memory",
    )
