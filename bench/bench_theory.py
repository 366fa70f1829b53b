"""Thresholds beside SciPy, curves beside EoN, and the cost of bounds."""

import resource
import subprocess
from pathlib import Path
from typing import Any

import EoN
import networkx as nx
import numpy as np
import pandas as pd
from harness import (
    PROGRAM,
    SCRATCH,
    Row,
    Timed,
    cpu_time,
    data_file,
    memory,
    netspread,
    require_close,
    speedup,
)
from networks import Edges, edges_of, enron_edges
from scipy import sparse

TOLERANCE = 1e-10  # of the residual, relative to the eigenvalue, as in netspread
ENRON_RATES = ["--largest-component", "--beta", 0.05, "--gamma", 0.5]


def written(edges: Edges) -> Path:
    file = SCRATCH / "theory-edges.csv"
    pd.DataFrame(edges, columns=["source", "target"]).to_csv(file, index=False)
    return file


def least_cpu(*words: Any, repeats: int) -> Timed:
    return min((netspread(*words, repeats=1) for _ in range(repeats)), key=lambda run: run.cpu)


def loading_time(file: Path) -> float:
    """Without --beta, the command stops as soon as it has the network."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([PROGRAM, "threshold", file, "--threads", "1"], capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if b"needs beta" not in done.stderr:
        raise RuntimeError(f"loading {file} failed: {done.stderr.decode()}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def spectral(name: str, edges: Edges, repeats: int) -> Row:
    """Our time is that of the whole command, less that of loading the network."""
    file = written(edges)
    job = ["threshold", file, "--beta", 0.05, "--gamma", 0.5, "--spectral-only"]
    job += ["--verdict", "mean-field"]
    ours = least_cpu(*job, repeats=repeats)
    loading = min(loading_time(file) for _ in range(repeats))
    arcs = np.vstack([edges, edges[:, ::-1]]).astype(np.int32)
    matrix = sparse.csr_array((np.ones(len(arcs)), arcs.T))
    start = np.ones(matrix.shape[0])
    peer, (values, _) = cpu_time(
        lambda: sparse.linalg.eigsh(matrix, k=1, which="LA", tol=TOLERANCE, v0=start), repeats
    )
    require_close(name, ours.summary["spectral_radius"], values[0], 1e-8 * values[0])
    return speedup(f"Spectral threshold, {name}", ours.cpu - loading, "`eigsh`", peer, 1)


def individual_sis() -> Row:
    edges = edges_of("barabasi-albert:n=1000,m=5")
    job = ["predict", written(edges), "--model", "sis", "--time", "continuous", "--beta", 0.1]
    job += ["--gamma", 1, "--infect", "random:5%", "--until", 20, "--every", 0.2]
    job += ["--method", "individual"]
    ours = least_cpu(*job, repeats=5)
    graph = nx.Graph(edges.tolist())
    peer, (_, _, infected) = cpu_time(
        lambda: EoN.SIS_individual_based(
            graph, 0.1, 1, rho=0.05, nodelist=list(graph), tmax=20, tcount=101
        )
    )
    require_close("individual-based SIS", ours.summary["final"]["I"]["mean"], infected[-1], 1e-3)
    return speedup("Individual-based SIS, 1,000 nodes", ours.cpu, "EoN", peer, 20)


def enron_bounds(file: Path) -> Row:
    ours = least_cpu("bounds", file, *ENRON_RATES, "--hops", 2, repeats=2)
    require_close("2-hop lower bound", ours.summary["hops"][1]["lower"], 0.13061, 5e-6)
    job = ["simulate", file, *ENRON_RATES, "--model", "sis", "--infect", "top:1685"]
    runs = least_cpu(*job, "--until", 200, "--runs", 1024, repeats=2)
    return speedup("2-hop bounds for all of Enron", ours.cpu, "1,024 SIS runs", runs.cpu, 1)


def ten_million_edges() -> Row:
    job = ["threshold", "erdos-renyi:n=2e6,degree=10", "--beta", 0.05, "--gamma", 0.5]
    run = netspread(*job, repeats=1)
    require_close("non-backtracking r0", run.summary["r0"]["non_backtracking"], 10 / 10.5, 0.01)
    return memory("`threshold` with every estimate and its trial runs, 10 million edges", run, 1)


def rows() -> list[Row]:
    found = [
        spectral("200 x 200 lattice", edges_of("lattice:width=200,height=200"), 3),
        spectral("scale-free, a million edges", edges_of("barabasi-albert:n=200000,m=5"), 3),
        individual_sis(),
        ten_million_edges(),
    ]
    edges, file = enron_edges(), data_file("email-Enron.txt.gz")
    if edges is None or file is None:
        return found
    return [spectral("Enron", edges, 15), *found, enron_bounds(file)]
