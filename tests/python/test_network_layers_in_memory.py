"""Layers from dicts, graphs and frames."""

import pickle

import igraph
import netspread as ns
import networkx as nx
import numpy as np
import pandas as pd
import pytest


def edges(network, **options):
    layers = ns.info(network, **options).summary["network"]["layers"]
    return {name: layer["edges"] for name, layer in layers.items()}


def test_a_dict_takes_any_kind_of_network(tmp_path):
    (tmp_path / "file.csv").write_text("source,target\n0,3\n")
    network = ns.Network(
        {
            "graph": nx.path_graph(4),
            "frame": pd.DataFrame({"source": [3, 2], "target": [1, 0]}),
            "array": np.array([[0, 1], [0, 2], [0, 3]]),
            "file": tmp_path / "file.csv",
            "made": "complete:n=4",
        }
    )
    assert sorted(network.nodes.index) == [0, 1, 2, 3]
    assert network.layers == ["array", "file", "frame", "graph", "made"]
    assert edges(network) == {"array": 3, "file": 1, "frame": 2, "graph": 3, "made": 6}


def test_layers_are_added_and_connected():
    grid = nx.grid_2d_graph(2, 2)
    nx.set_node_attributes(grid, {node: node[0] for node in grid}, "row")
    network = ns.Network(grid, add_layer={"far": [((0, 0), (1, 1))]}, connect="row")
    assert (list(network.nodes.index), edges(network)) == (
        list(grid),
        {"base": 4, "far": 1, "row": 2},
    )
    assert edges("complete:n=3", add_layer={"a": nx.path_graph(3)}) == {"a": 2, "base": 3}
    people = pd.DataFrame({"node": list("abcd"), "flat": [1, 1, None, None], "job": list("xxxy")})
    assert edges("empty", nodes=people, connect=["flat", "job"]) == {"flat": 1, "job": 3}


ROWS = [(0, 1, {"kind": "home"}), (0, 1, {"kind": "work"}), (1, 2, {"kind": "work"})]
GRAPH = nx.MultiGraph(ROWS)


@pytest.mark.parametrize(
    "source", [ROWS, GRAPH, nx.to_pandas_edgelist(GRAPH), igraph.Graph.from_networkx(GRAPH)]
)
def test_an_attribute_names_layers(source):
    assert edges(source, layer="kind") == {"home": 1, "work": 2}


def test_mistakes_are_refused():
    with pytest.raises(ns.InputError, match="has no layer"):
        ns.Network(nx.MultiGraph([*ROWS, (2, 3, {})]), layer="kind")
    with pytest.raises(ns.InputError, match="no column 'knd'"):
        ns.Network(GRAPH, layer="knd")
    with pytest.raises(ns.InputError, match="'a' already"):
        ns.Network({"a": "complete:n=3"}, add_layer={"a": [(0, 1)]})
    with pytest.raises(ns.InputError, match="give a dict"):
        ns.Network(GRAPH, add_layer=GRAPH)


def test_a_pickle_keeps_the_layers():
    network = ns.Network("town:n=300", seed=1)
    assert ns.info(pickle.loads(pickle.dumps(network))).summary == ns.info(network).summary
