"""The theory commands against EoN, NetworkX and the papers' figures."""

import EoN
import networkx as nx
import numpy as np
import pandas as pd
import pytest

ENRON_SIS = ["--largest-component", "--beta", 0.05, "--gamma", 0.5]
TOP_FIVE_PERCENT = ["--infect", "top:5%,ties=all"]


@pytest.fixture
def graph(tmp_path):
    made = nx.barabasi_albert_graph(20, 2, seed=1)
    nx.write_edgelist(made, tmp_path / "edges.txt", data=False)
    return made


@pytest.mark.parametrize(
    ("model", "method", "solver"),
    [
        ("sis", "individual", "SIS_individual_based"),
        ("sir", "individual", "SIR_individual_based"),
        ("sis", "pair", "SIS_pair_based"),
        ("sir", "pair", "SIR_pair_based"),
        ("sir", "message-passing", "SIR_pair_based"),
        ("sis", "degree", "SIS_heterogeneous_meanfield_from_graph"),
        ("sir", "degree", "SIR_heterogeneous_meanfield_from_graph"),
        ("sis", "well-mixed", "SIS_homogeneous_meanfield_from_graph"),
        ("sir", "well-mixed", "SIR_homogeneous_meanfield_from_graph"),
    ],
)
def test_curves_agree_with_eon(netspread, tmp_path, graph, model, method, solver):
    words = ["--model", model, "--method", method, "--time", "continuous", "--beta", 0.6]
    words += ["--gamma", 1, "--infect", "random:10%", "--until", 5, "--every", 0.5]
    netspread("predict", "edges.txt", *words, "--out", "ours")
    ours = pd.read_csv(tmp_path / "ours/series.csv").query("state == 'I'")
    start = {"rho": 0.1}
    if "based" in solver:
        start = {"nodelist": list(graph), "Y0": np.full(20, 0.1)}
    elif method == "well-mixed":
        start = {"initial_infecteds": [0, 1]}
    times, _, infected, *_ = getattr(EoN, solver)(graph, 0.6, 1, tmax=5, tcount=11, **start)
    np.testing.assert_allclose(ours["time"], times)
    # EoN integrates the SIS pairs with a step error of 1e-6.
    np.testing.assert_allclose(ours["mean"], infected, rtol=5e-6)


def test_tables_have_the_layout_of_a_simulation(netspread, tmp_path):
    words = ["barabasi-albert:n=60,m=1", "--beta", 0.3, "--gamma", 0.2, "--infect", "top:1"]
    words += ["--split", "side:A=0.5,B=0.5", "--group-by", "side", "--until", 8, "--seed", 1]
    netspread("simulate", *words, "--runs", 20000, "--out", "runs")
    netspread("predict", *words, "--method", "message-passing", "--out", "theory")
    for name, column, margin in [("series", "mean", 0.3), ("nodes", "p_ever_infected", 0.02)]:
        runs, theory = (pd.read_csv(tmp_path / side / f"{name}.csv") for side in ("runs", "theory"))
        assert [c for c in runs.columns if c != "mean_infection_time"] == list(theory.columns)
        np.testing.assert_allclose(runs[column], theory[column], atol=margin)


def test_enron_lower_bounds(netspread, data):
    hops = netspread.json("bounds", data / "email-Enron.txt.gz", *ENRON_SIS, "--hops", 2)["hops"]
    assert [hop["lower"] for hop in hops] == pytest.approx([0.00476, 0.13061], abs=5e-6)


def test_kocarevs_table_of_neighbourhoods(netspread, data):
    words = [*ENRON_SIS, "--hops", 4, "--upper-only"]
    hops = netspread.json("bounds", data / "email-Enron.txt.gz", *words)["hops"]
    assert [int(hop["arcs"]) for hop in hops] == [10, 1538, 45067, 207496]
    assert hops[3]["arcs"] == pytest.approx(207496.2, abs=0.05)


def halves(data, a, b):
    words = [data / "email-Enron.txt.gz", "--model", "sis", "--split", "profile:A=0.5,B=0.5"]
    words += ["--susceptibility", f"by:profile,A={a[0]},B={b[0]}", "--seed", 1]
    return [*words, "--gamma", f"by:profile,A={a[1]},B={b[1]}"]


def test_raptis_weak_virus_dies_out(netspread, data):
    words = halves(data, (0.0009, 0.5), (0.0005, 0.7))
    assert netspread.json("threshold", *words)["r0"]["spectral"] == pytest.approx(0.15, abs=0.015)
    runs = netspread.json("simulate", *words, *TOP_FIVE_PERCENT, "--runs", 64)
    assert runs["end_time"]["q05"] <= 13 <= runs["end_time"]["q95"]


@pytest.mark.parametrize(("b", "share_of_b"), [((0.006, 0.0001), 0.91), ((0.009, 0.1), 0.23)])
def test_raptis_profiles_settle(netspread, data, b, share_of_b):
    words = [*halves(data, (0.006, 0.0001), b), *TOP_FIVE_PERCENT, "--group-by", "profile"]
    summary = netspread.json("predict", *words, "--until", 0, "--method", "individual")
    assert summary["final"]["I"]["mean"] == 1866
    shares = [
        group["stationary"]["I"]["mean"] / group["nodes"] for group in summary["groups"].values()
    ]
    assert shares == pytest.approx([0.91, share_of_b], abs=0.015)


def test_segregation_of_a_school(netspread, tmp_path, data):
    school = data / "salathe2010_edges.txt"
    words = ["--split", "class:A=0.5,B=0.5", "--susceptibility", "by:class,A=0.0005,B=0.002"]
    words += ["--gamma", 0.5]
    # Which class takes the dense core is a matter of chance, and decides how far r0 moves.
    runs = [netspread.json("segregate", school, *words, "--seed", seed) for seed in range(1, 6)]
    assert max(run["end"]["r0"] / run["start"]["r0"] for run in runs) > 1.15
    assert min(run["end"]["q"] for run in runs) > 0.2
    summary = netspread.json("segregate", school, *words, "--seed", 1, "--out", "out")
    nodes = pd.read_csv(tmp_path / "out/nodes.csv", index_col="node")["susceptibility"]
    graph = nx.read_edgelist(school, nodetype=int, data=False)
    nx.set_node_attributes(graph, nodes.to_dict(), "class")
    assert summary["end"]["q"] == pytest.approx(
        nx.attribute_assortativity_coefficient(graph, "class")
    )
    words = [
        "--nodes",
        "out/nodes.csv",
        "--susceptibility",
        "column:susceptibility",
        "--gamma",
        0.5,
    ]
    again = netspread.json("threshold", school, *words, "--spectral-only")
    assert again["r0"]["spectral"] == pytest.approx(summary["end"]["r0"])


def test_calibrate_prints_the_option_to_use(netspread):
    words = [
        "barabasi-albert:n=300,m=3",
        "--split",
        "profile:A=0.5,B=0.5",
        "--gamma",
        0.1,
        "--seed",
        1,
    ]
    option = (
        netspread("calibrate", *words, "--target", "A=0.1,B=0.6")
        .stdout.splitlines()[0]
        .split()[-2:]
    )
    groups = netspread.json(
        "predict",
        *words,
        *option,
        "--model",
        "sis",
        "--group-by",
        "profile",
        "--method",
        "individual",
    )["groups"]
    assert [group["stationary"]["I"]["mean"] for group in groups.values()] == pytest.approx(
        [15, 90]
    )


@pytest.mark.parametrize("command", ["threshold", "predict", "bounds"])
def test_threads_change_nothing(netspread, command):
    words = [
        command,
        "erdos-renyi:n=3000,degree=200",
        "--beta",
        0.002,
        "--gamma",
        "uniform:0.2,0.3",
    ]
    words += {"predict": ["--until", 5], "bounds": ["--hops", 1]}.get(command, ["--spectral-only"])
    one, three = (netspread.json(*words, "--seed", 1, "--threads", count) for count in (1, 3))
    assert one == three


def test_options_that_only_a_simulation_needs_are_all_named(netspread):
    words = ["complete:n=5", "--beta", 0.1, "--gamma", 0.2, "--infect", "random:1", "--runs=10"]
    assert "leave out --runs\n" in netspread.refusal("predict", *words)
    assert "leave out --infect, --runs\n" in netspread.refusal("threshold", *words)
