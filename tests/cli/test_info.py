"""Structure and measures, against NetworkX and igraph."""

import random

import igraph
import networkx as nx
import pandas as pd
import pytest
from pytest import approx

MEASURES = "degree,strength,betweenness,eigenvector,pagerank,k-core"


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weight", [None, "weight"])
def test_measures_and_structure_match_the_peers(netspread, tmp_path, directed, weight):
    graph = nx.gnm_random_graph(150, 400, seed=3, directed=directed)
    graph.add_edges_from([(150, 151), (0, 152)])
    graph.add_node(153)
    draw = random.Random(1)
    nx.set_edge_attributes(graph, {edge: draw.uniform(0.5, 3) for edge in graph.edges}, "weight")
    nx.write_graphml(graph, tmp_path / "g")
    options = ["--weight", weight] if weight else []
    summary = netspread.json("info", "g", *options, "--measures", MEASURES, "--out", "r")
    nodes = pd.read_csv(tmp_path / "r/nodes.csv", index_col="node")

    degree = graph.out_degree if directed else graph.degree
    peer = igraph.Graph.from_networkx(graph)
    expected = {
        "degree": dict(degree),
        "strength": dict(degree(weight=weight)),
        "betweenness": dict(enumerate(peer.betweenness())),
        "eigenvector": nx.eigenvector_centrality(graph, 5000, 1e-13, weight=weight),
        "pagerank": dict(enumerate(peer.pagerank(weights=weight))),
        "k-core": nx.core_number(graph),
    }
    for name, values in expected.items():
        assert nodes[name].to_dict() == approx(values, abs=1e-8), name

    plain = nx.Graph(graph)
    assert summary["components"] == nx.number_connected_components(plain)
    assert summary["isolated_nodes"] == nx.number_of_isolates(plain)
    assert summary["clustering"] == approx(nx.average_clustering(plain))
    assert summary["transitivity"] == approx(nx.transitivity(plain))
    assert summary["assortativity"] == approx(nx.degree_assortativity_coefficient(graph))
    assert summary["degree"]["sd"] == approx(nodes["degree"].std(ddof=0))
    assert summary["degree"]["mean_square"] == approx((nodes["degree"] ** 2).mean())
    assert summary["degree"]["max"] == nodes["degree"].max()
    assert pd.read_csv(tmp_path / "r/degrees.csv")["nodes"].sum() == len(graph)


def test_enron_has_its_known_moments(netspread, data):
    degree = netspread.json("info", data / "email-Enron.txt.gz", "--largest-component")["degree"]
    assert degree["mean"] == approx(10.731897)
    assert degree["mean_square"] / degree["mean"] == approx(142.364192)


def test_a_network_without_edges_is_described(netspread):
    summary = netspread.json("info", "complete:n=1", "--measures", MEASURES)
    assert (summary["clustering"], summary["assortativity"]) == (0, None)
    assert summary["degree_tail"] == "undecided"
    assert summary["measures"]["pagerank"]["max"] == 1


def test_sampled_betweenness_states_its_error(netspread, tmp_path):
    name = "sampled-betweenness:50"
    done = netspread("info", "lattice:width=20,height=20", "--measures", name, "--out", "r")
    assert "standard error" in done.stderr
    assert list(pd.read_csv(tmp_path / "r/nodes.csv")) == ["node", name, name + "_se"]


def test_an_unknown_measure_is_refused(netspread):
    assert "pagerank" in netspread.refusal("info", "complete:n=3", "--measures", "closeness")


@pytest.mark.parametrize("name", [*MEASURES.split(","), "sampled-betweenness:20"])
def test_every_measure_serves_in_scale_top_and_typical(netspread, name):
    summary = netspread.json(
        *["simulate", "barabasi-albert:n=100,m=3", "--model", "sir", "--gamma", 0.2, "--runs", 5],
        *["--infectivity", f"scale:{name},0.05,0.45", "--until", 0],
        *["--infect", f"typical:{name}", "--immune", f"top:3,by={name}"],
    )
    assert (summary["final"]["I"]["mean"], summary["final"]["R"]["mean"]) == (1, 3)


def test_top_goes_by_the_real_degree_whatever_the_columns(netspread, tmp_path):
    (tmp_path / "edges").write_text("a b\nb c\n")
    (tmp_path / "nodes").write_text("id,Degree\na,9\nb,0\nc,1\n")
    words = ["simulate", "edges", "--nodes", "nodes", "--model", "si", "--beta", 1, "--until", 1]
    assert netspread.json(*words, "--infect", "top:1")["ever_infected"]["mean"] == 3
    named = netspread.json(*words, "--infect", "top:1,by=degree")
    assert named["ever_infected"]["mean"] == 2
    assert "own column" in named["warnings"][0]
