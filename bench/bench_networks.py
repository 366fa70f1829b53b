"""Betweenness and the reading of edge lists, against igraph."""

import csv
import subprocess
from collections.abc import Iterator
from pathlib import Path

import igraph
from harness import SCRATCH, Row, Timed, cpu_time, duration, netspread, require_close, speedup

# No command only reads, so the time of this shortest simulation counts as reading.
NO_STEPS = ["--model", "si", "--beta", 0, "--until", 0, "--runs", 1]
SHAPES = [
    "barabasi-albert:n=5000,m=5",
    "lattice:width=70,height=70",
    "erdos-renyi:n=1000,degree=200",
]


def generated(spec: str) -> Path:
    path = SCRATCH / "generated.txt"
    netspread("generate", spec, "-o", path, "--largest-component", repeats=1)
    return path


def hep_th() -> Path:
    """Newman's collaborations in high-energy theory, which come with graph-tool."""
    path = SCRATCH / "hep-th.txt"
    script = (
        "import sys, numpy, graph_tool.collection as c;"
        "numpy.savetxt(sys.argv[1], c.data['hep-th'].get_edges(), fmt='%d')"
    )
    subprocess.run(["/usr/bin/python3", "-c", script, path], check=True, capture_output=True)
    return path


def betweenness(name: str, path: Path) -> Row:
    folder = SCRATCH / "betweenness"
    ours = netspread("info", path, "--measures", "betweenness", "--out", folder)
    peer, values = cpu_time(igraph.Graph.Read_Edgelist(str(path), directed=False).betweenness)
    with open(folder / "nodes.csv") as table:
        for row in csv.DictReader(table):
            expected = values[int(row["node"])]
            require_close("betweenness", float(row["betweenness"]), expected, 1e-9 * (1 + expected))
    return speedup(f"exact betweenness, {name}", ours.cpu, "igraph", peer, 3)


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
    for spec in SHAPES:
        yield betweenness(f"`{spec}`", generated(spec))
    yield betweenness("hep-th", hep_th())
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
