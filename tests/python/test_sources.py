"""Every way to give a network gives the same one."""

import igraph
import netspread as ns
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

ROWS = [(0, 1, 2.0), (1, 2, 0.5), (0, 2, 1.0), (2, 3, 3.0), (3, 4, 1.0)]
FLU = {"beta": 0.3, "gamma": 0.4, "infect": [1], "runs": 200, "seed": 3}


def sources(directed):
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_weighted_edges_from(ROWS)
    told = {"directed": directed}
    return [
        (graph, {}),
        (igraph.Graph.from_networkx(graph), {}),
        (nx.to_scipy_sparse_array(graph), {}),
        (sparse.coo_matrix(nx.to_numpy_array(graph)), {}),
        (ROWS, told),
        (np.array(ROWS), told),
        (nx.to_pandas_edgelist(graph).iloc[:, ::-1], told),
        (pd.DataFrame(ROWS, columns=["a", "b", "weight"]), told),
        ([(w, s, t) for s, t, w in ROWS], told | {"columns": "weight,source,target"}),
    ]


@pytest.mark.filterwarnings("ignore:the table of edges. read")
@pytest.mark.parametrize("directed", [False, True])
def test_each_source_gives_the_numbers_of_the_file(directed, tmp_path):
    path = tmp_path / "edges.csv"
    pd.DataFrame(ROWS, columns=["source", "target", "weight"]).to_csv(path, index=False)
    wanted = ns.simulate(path, directed=directed, weight="weight", **FLU)
    for source, options in sources(directed):
        result = ns.simulate(source, weight="weight", **options, **FLU)
        notes = [note for note in result.summary["warnings"] if "as source" not in note]
        assert result.summary | {"warnings": notes} == wanted.summary
        assert list(result.nodes.index) == [0, 1, 2, 3, 4]
        assert np.array_equal(result.nodes, wanted.nodes, equal_nan=True)


def test_any_hashable_labels_come_back_as_they_were():
    labels = [1, "1", 2.5, (0, 1), "", frozenset({3}), "Zoë", "1 (node 1)", b"x", 10**30]
    nodes = ns.simulate(nx.path_graph(labels), **FLU).nodes
    assert [(label, type(label)) for label in nodes.index] == [(x, type(x)) for x in labels]
    assert list(ns.Network(nx.grid_2d_graph(1, 2)).nodes.index) == [(0, 0), (0, 1)]
    assert list(ns.Network([((0, 0), (0, 1)), (1, "1")]).nodes.index) == [(0, 0), (0, 1), 1, "1"]
    assert list(ns.Network(igraph.Graph.Formula("b-a")).nodes.index) == ["b", "a"]


def test_labels_follow_their_nodes_into_the_largest_component():
    with pytest.warns(ns.NetspreadWarning, match="left out 2 nodes"):
        network = ns.Network([(9, 8), (1, 2), (2, 3)], largest_component=True)
    assert list(ns.simulate(network, **FLU).nodes.index) == [1, 2, 3]


def test_direction_can_be_overridden():
    assert "2 nodes and 2 arcs" in repr(ns.Network(nx.path_graph(2), directed=True))
    assert not ns.Network(nx.DiGraph([(0, 1)]), directed=False).directed


def test_attributes_come_along_and_the_graph_is_left_alone():
    graph = nx.path_graph(3)
    graph.add_node(0, age=10, role="pupil", pos=np.zeros(2))
    graph.add_node(1, age=40.0)
    graph.add_edge(0, 1, kind="family", chance=1)
    graph.add_edge(1, 2, chance=0)
    before = repr([graph.nodes(data=True), graph.edges(data=True)])
    assert ns.Network(graph).nodes.age.fillna(-1).tolist() == [10, 40, -1]
    result = ns.simulate(graph, beta="column:chance", gamma=1, infect=0)
    assert list(result.nodes.p_ever_infected) == [1, 1, 0]
    assert repr([graph.nodes(data=True), graph.edges(data=True)]) == before


@pytest.mark.filterwarnings("ignore:.*adds 1 node without edges")
def test_a_frame_of_attributes_joins_by_label(tmp_path):
    people = pd.DataFrame({"age": [70, 5, 30]}, index=["c", "b", "a"])
    (tmp_path / "edges.csv").write_text("source,target\na,b\n")
    for source in ([("a", "b")], tmp_path / "edges.csv"):
        nodes = ns.Network(source, nodes=people, bin={"age": [18, 65]}).nodes
        assert nodes.age.to_dict() == {"a": 30, "b": 5, "c": 70}
        assert nodes.age_band.nunique() == 3


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (np.ones((3, 3)) - np.eye(3), {"weight": "weight"}, "adjacency matrix"),
        (nx.to_numpy_array(nx.path_graph(5)), {}, "adjacency matrix"),
        ([(20, 1, 2), (40, 2, 3)], {}, "name the columns"),
        (np.arange(10), {}, "a row for each"),
        ([("a", "b"), ("b", None)], {}, "row 1 of the edges lacks a label"),
        (["ab", "bc"], {}, "pair of labels"),
        (sparse.csr_array((2, 3)), {}, "must be square"),
        (nx.Graph(), {}, "no nodes"),
        ([], {}, "no nodes"),
        ([("a", "b")], {"nodes": pd.DataFrame({"age": [5, 70]})}, "none of its labels"),
        ("no-such-file.csv", {}, "no-such-file.csv"),
    ],
)
def test_what_could_be_misread_is_refused(source, options, message):
    with pytest.raises(ns.InputError, match=message):
        ns.Network(source, **options)
