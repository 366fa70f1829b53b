"""Values that could pass for something else, above all where the nodes are numbers."""

import netspread as ns
import networkx as nx
import numpy as np
import pandas as pd
import pytest

CERTAIN = {"model": "si", "beta": 1, "runs": 1, "seed": 1}
PATH = nx.path_graph(5)


def reached(network, **options):
    risk = ns.simulate(network, **CERTAIN, **options).nodes.p_ever_infected
    return sorted(risk.index[risk == 1])


def test_a_list_of_truth_values_is_a_mask():
    assert reached(PATH, infect=[4], immune=[node == 2 for node in PATH]) == [3, 4]
    with pytest.raises(ns.InputError, match="looks like a mask"):
        reached(PATH, infect=[4], immune=np.array([0, 0, 1, 0, 0]))
    with pytest.raises(ns.InputError, match="no labels"):
        reached(PATH, infect=True)


def test_a_series_of_numbers_is_no_choice_of_nodes():
    with pytest.raises(ns.InputError, match=r"series\.index"):
        reached(PATH, infect=pd.Series(dict(PATH.degree)).nlargest(1))
    assert reached([("a", "b"), ("c", "d")], infect=pd.Series(["c"])) == ["c", "d"]


def test_row_numbers_are_not_the_labels_of_a_table_that_has_its_own():
    table = pd.DataFrame({"id": [4, 3, 2, 1, 0], "s": [1, 0, 1, 1, 1]})
    options = {"infect": [0], "susceptibility": "column:s"}
    assert reached(PATH, nodes=table, **options) == [0, 1, 2]
    assert reached("lattice:width=5,height=1", nodes=table, **options) == ["0", "1", "2"]
    with pytest.warns(ns.NetspreadWarning, match="taken from the column 'person'"):
        assert reached(PATH, nodes=table.rename(columns={"id": "person"}), **options) == [0, 1, 2]


@pytest.mark.filterwarnings("ignore:the edge column")
def test_an_index_or_a_weight_is_not_an_end_of_an_edge():
    ends = {"a": [10, 11], "b": [11, 12]}
    for first in ("Unnamed: 0", "weight"):
        assert list(ns.Network(pd.DataFrame({first: [0, 1], **ends})).nodes.index) == [10, 11, 12]
    with pytest.warns(ns.NetspreadWarning, match="'a' as source, 'b' as target"):
        ns.Network(pd.DataFrame({**ends, "year": [1, 2]}))
    with pytest.warns(ns.NetspreadWarning, match="from 'i' to 'j', not from 'from' to 'to'"):
        ns.Network(pd.DataFrame({"i": [1], "j": [2], "from": [100], "to": [120]}))


def test_views_of_a_graph_mean_what_they_show():
    groups = ns.simulate(PATH, group_by=PATH.degree, **CERTAIN).summary["groups"]
    assert {name: group["nodes"] for name, group in groups.items()} == {"1": 2, "2": 3}
    assert len(ns.Network(PATH.edges)) == 5
    weighted = nx.Graph([(0, 1, {"weight": 1}), (1, 2, {"weight": 0})])
    assert reached(weighted.edges(data=True), weight="weight", infect=[0]) == [0, 1]


def test_an_array_is_questioned_where_numbered_nodes_are_out_of_order():
    edges, values = [(2, 1), (1, 0)], np.array([0, 1, 1])
    with pytest.warns(ns.NetspreadWarning, match="to go by label"):
        assert reached(edges, infect=[1], susceptibility=values) == [0, 1]
    assert reached(edges, infect=[1], susceptibility=pd.Series(values)) == [1, 2]
