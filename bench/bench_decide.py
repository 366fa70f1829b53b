"""influence against lazy greedy on CyNetDiff; immunize on Enron; both on a million nodes."""

import heapq
import statistics
from typing import Any

import networkx as nx
from cynetdiff.utils import networkx_to_ic_model
from harness import (
    SCRATCH,
    Row,
    cpu_time,
    data_file,
    duration,
    memory,
    netspread,
    require_close,
    speedup,
)

BUDGET = 20
GREEDY_RUNS = 1000  # The literature's 10,000 would make the peer ten times slower.
CHECK_RUNS = 20_000
MILLION = "barabasi-albert:n=1000000,m=3"


def lazy_greedy(model: Any, nodes: int) -> list[int]:
    """CELF: a node's gain is simulated again only when it comes to the top of the queue."""

    def gain(chosen: list[int], node: int) -> float:
        return float(model.compute_marginal_gains(chosen, [node], GREEDY_RUNS)[1])

    chosen: list[int] = []
    queue = sorted((-gain(chosen, node), node, 0) for node in range(nodes))
    while len(chosen) < BUDGET:
        _, node, age = heapq.heappop(queue)
        if age == len(chosen):
            chosen.append(node)
        else:
            heapq.heappush(queue, (-gain(chosen, node), node, len(chosen)))
    return chosen


def peer_reach(model: Any, starts: list[int]) -> tuple[float, float]:
    """The mean reach and its standard error, by the peer's own simulation."""
    model.set_seeds(starts)
    sizes = []
    for _ in range(CHECK_RUNS):
        model.reset_model()
        model.advance_until_completion()
        sizes.append(model.get_num_activated_nodes())
    return statistics.fmean(sizes), statistics.stdev(sizes) / CHECK_RUNS**0.5


def against_lazy_greedy(name: str, graph: Any) -> list[Row]:
    path = SCRATCH / "influence.txt"
    nx.write_edgelist(graph, path, data=False)
    arcs = graph.to_directed()
    for _, target, values in arcs.edges(data=True):
        values["activation_prob"] = 1 / graph.degree(target)
    model, place = networkx_to_ic_model(arcs, rng=1)
    peer_time, peer_choice = cpu_time(lambda: lazy_greedy(model, len(graph)))
    ours = netspread("influence", path, "--model", "cascade", "--budget", BUDGET)

    reach, error = peer_reach(model, [place[int(label)] for label in ours.summary["nodes"]])
    peer, peer_error = peer_reach(model, peer_choice)
    measured = ours.summary["ever_infected"]
    require_close("our reach", measured["mean"], reach, 4.5 * (measured["se"] + error))
    margin = 2 * (error**2 + peer_error**2) ** 0.5
    peer_name = "lazy greedy on CyNetDiff"
    return [
        speedup(f"influence, {BUDGET} cascade starts, {name}", ours.cpu, peer_name, peer_time, 20),
        Row(
            "the reach of those starts",
            f"{reach:.1f}",
            f"{peer_name} {peer:.1f}",
            f"{reach - peer:+.1f} ± {margin:.1f}",
            "no lower",
            reach >= peer - margin,
        ),
    ]


def enron_rows() -> list[Row]:
    path = data_file("email-Enron.txt.gz")
    if path is None:
        return []
    model = ["--largest-component", "--beta", 0.05, "--gamma", 0.5]
    by_r0 = ["--objective", "r0", "--rules", "degree"]
    run = netspread("immunize", path, *model, "--budget", 200, *by_r0, repeats=1)
    radius = 10 * run.summary["r0"]["after"]
    by_degree = 10 * run.summary["rules"]["degree"]["r0"]
    require_close("the radius by degree", by_degree, 48.89, 0.05)  # Ties move it a little.
    usual = netspread("immunize", path, *model, "--budget", 100, repeats=1)
    return [
        Row(
            "immunize 100 on Enron, with all rules: cases left",
            duration(usual.cpu),
            f"degree: {usual.summary['rules']['degree']['ever_infected']['mean']:,.0f}",
            f"{usual.summary['ever_infected']['mean']:,.0f}",
        ),
        Row(
            "immunize 200 on Enron, `--objective r0`: spectral radius left",
            duration(run.cpu),
            f"highest degree {by_degree:.2f}",
            f"{radius:.2f}",
            "45.24",
            radius <= 45.24,
        ),
    ]


def million_rows() -> list[Row]:
    def row(command: str, *model: Any) -> Row:
        words = ["--budget", 100, "--rules", "degree", "--runs", 32]
        run = netspread(command, MILLION, *model, *words, repeats=1)
        return memory(f"{command} 100 of a million nodes, beside degree, 32 runs", run, 4)

    return [row("influence", "--model", "cascade"), row("immunize", "--beta", 0.05, "--gamma", 0.5)]


def rows() -> list[Row]:
    found = against_lazy_greedy("1,000 scale-free nodes", nx.barabasi_albert_graph(1000, 3, seed=1))
    return found + enron_rows() + million_rows()
