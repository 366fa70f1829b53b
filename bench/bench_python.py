"""What Python and the report add to the main benchmark."""

import importlib
import sys
import time
import warnings
from functools import partial
from typing import Any

import EoN
import networkx as nx
import numpy as np
import pandas as pd
from harness import ROOT, SCRATCH, Row, cpu_time, duration, netspread, require_close, speedup
from networks import enron_edges

sys.path.insert(0, str(ROOT / "build" / "python"))
ns = importlib.import_module("netspread")

SIS = {"model": "sis", "beta": 0.05, "gamma": 0.5, "infect": "top:1685", "until": 200, "runs": 1024}


def share(workload: str, part: float, whole: float, target: float) -> Row:
    beside = f"the command {duration(whole)}"
    met = part < target * whole
    return Row(workload, duration(part), beside, f"{part / whole:.1%}", f"{target:.0%}", met)


def conversion(graph: Any) -> Row:
    ours, network = cpu_time(lambda: ns.Network(graph), 3)
    starts = sorted(graph, key=graph.degree, reverse=True)[:10]
    rng = np.random.default_rng(1)
    peer, curves = cpu_time(lambda: EoN.fast_SIR(graph, 0.3, 1, initial_infecteds=starts, rng=rng))
    result = ns.simulate(network, time="continuous", beta=0.3, gamma=1, infect=starts, runs=64)
    size = result.summary["ever_infected"]
    require_close("the outbreak", size["mean"], curves[3][-1], 5 * size["sd"])
    return speedup("Converting Enron from NetworkX", ours, "one EoN run", peer, 1)


def frame_conversion() -> Row:
    ends = np.random.default_rng(1).integers(10**6, size=(2, 10**7))
    frame = pd.DataFrame({"source": ends[0], "target": ends[1]})
    file = SCRATCH / "python-frame.csv"
    frame.to_csv(file, index=False)
    with warnings.catch_warnings(action="ignore"):
        ours, converted = cpu_time(lambda: ns.Network(frame), 3)
        peer, read = cpu_time(lambda: ns.Network(file), 3)
    file.unlink()
    require_close("nodes", len(converted), len(read), 0)
    return speedup("Converting a frame of 10 million edges", ours, "reading its CSV", peer, 1)


def call_overhead(network: Any) -> tuple[float, Any]:
    """The work runs on a thread of its own, so the caller's CPU time is what Python adds."""
    start = time.thread_time()
    result = ns.simulate(network, seed=1, threads=1, **SIS)
    for table in result.tables:
        getattr(result, table)
    return time.thread_time() - start, result


def stepping(workload: str, limit: float, **more: Any) -> Row:
    town = ns.Network("town:n=20000,seed=1")
    flu = {"model": "seir", "beta": 0.03, "sigma": 0.3, "gamma": 0.2, "infect": "random:20"}
    options = flu | {"seed": 1, "threads": 1} | more

    def by_days() -> Any:
        sim, peak = ns.start(town, **options), 0
        while sim.time < 90:
            sim.advance(1)
            peak = max(peak, sim.counts["I"].max())
        return sim.result()

    with warnings.catch_warnings(action="ignore"):
        ours, stepped = cpu_time(by_days, 3)
        whole, plain = cpu_time(lambda: ns.simulate(town, until=90, **options), 3)
    one, other = (result.summary["ever_infected"] for result in (stepped, plain))
    require_close(workload, one["mean"], other["mean"], 6 * other["se"])
    beside, ratio = f"`simulate` {duration(whole)}", ours / whole
    return Row(
        workload, duration(ours), beside, f"{ratio:.2f}x the time", f"{limit}x", ratio <= limit
    )


def rows() -> list[Row]:
    edges = enron_edges()
    if edges is None:
        return []
    file = SCRATCH / "python-edges.txt"
    np.savetxt(file, edges, fmt="%d")
    graph = nx.Graph(edges.tolist())
    command = netspread("simulate", file, *(f"--{name}={value}" for name, value in SIS.items()))
    network = ns.Network(graph)
    calls = [call_overhead(network) for _ in range(3)]
    for _, result in calls:
        require_close("Python", result.runs.I.mean(), command.summary["final"]["I"]["mean"], 1e-6)
    pages = [cpu_time(partial(getattr, result, "_page")) for _, result in calls]
    megabytes = len(pages[0][1].encode()) / 1e6
    return [
        conversion(graph),
        frame_conversion(),
        stepping("Stepping a town of 20,000 for 90 days, 256 runs", 1.5, runs=256),
        stepping("That town in continuous time, 32 runs", 1.5, runs=32, time="continuous"),
        share(
            "Enron SIS from Python, with its DataFrames",
            min(c[0] for c in calls),
            command.cpu,
            0.05,
        ),
        share("Enron SIS, making report.html", min(pages)[0], command.cpu, 0.1),
        Row("Enron SIS, size of report.html", f"{megabytes:.2f} MB", "", "", "2 MB", megabytes < 2),
    ]
