"""Columns of NumPy, pandas, Polars and Arrow mean the same, going in and coming out."""

import netspread as ns
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

EDGES = [("a", "b"), ("b", "c")]
CERTAIN = {"beta": 1, "gamma": 1, "runs": 2}
COLUMNS = [
    np.array,
    pd.Series,
    pd.Index,
    pd.array,
    pl.Series,
    pa.array,
    lambda v: pa.chunked_array([v]),
]


def test_a_column_of_numbers_is_numbers():
    people = pd.DataFrame(
        {
            "age": [9, 70, 100],
            "zip": ["007", "7", "8"],
            "code": ["1.1", "1.10", "2"],
            "size": [1.5, None, 2],
        },
        index=["a", "b", "c"],
    )
    network = ns.Network(EDGES, nodes=people)
    for nodes in (network.nodes, ns.info(network).nodes):
        assert nodes.age.max() == 100
        assert nodes["size"].sum() == 3.5
        assert nodes.zip.tolist() == ["007", "7", "8"]
        assert nodes.code.tolist() == ["1.1", "1.10", "2"]
    assert 70 < ns.Network("town:n=2000", seed=1).nodes.age.max() < 120


@pytest.mark.parametrize("column", COLUMNS)
@pytest.mark.parametrize("labels", ["abc", [10, 20, 30]])
def test_a_pair_of_columns_is_sources_and_targets(column, labels):
    network = ns.Network((column(list(labels[:2])), column(list(labels[1:]))))
    assert ns.info(network, measures=["degree"]).nodes.degree.to_dict() == dict(
        zip(labels, [1, 2, 1], strict=True)
    )


@pytest.mark.parametrize("column", [pd.array, pl.Series, pa.array])
def test_a_null_is_a_missing_value(column):
    with pytest.raises(ns.InputError, match="'b' has no value"):
        ns.simulate(EDGES, **CERTAIN, group_by=column(["x", None, "y"]))
    found = ns.simulate(EDGES, **CERTAIN, infect="a", immune=column([False, False, True]))
    assert found.summary["ever_infected"]["mean"] == 2
    with pytest.raises(ns.InputError, match="missing value"):
        ns.simulate(EDGES, **CERTAIN, infect=column([True, None, False]))


def test_an_arrow_table_keeps_its_index():
    people = pd.DataFrame({"age": [3, 2, 1]}, index=["c", "b", "a"])
    assert ns.Network(EDGES, nodes=pa.table(people)).nodes.age.to_dict() == {"a": 1, "b": 2, "c": 3}


def test_rare_kinds_of_column_and_matrix():
    frame = pl.DataFrame(
        {
            "source": pl.Series([1, 2], dtype=pl.Int128),
            "target": pl.Series([2, 3], dtype=pl.Int128),
            "place": [{"x": 1}, {"x": 2}],
            "pair": pl.Series([[1, 2], [3, 4]], dtype=pl.Array(pl.Int64, 2)),
        }
    )
    assert list(ns.Network(frame).nodes.index) == [1, 2, 3]
    assert len(ns.Network(sparse.dok_array(np.array([[0, 1], [1, 0]])))) == 2


def test_data_may_be_an_arrow_table():
    rows = {"node": ["a", "b", "c"], "time": [1, 1, 1], "state": ["R", "I", "S"]}
    found = ns.infer(EDGES, beta=0.5, gamma=0.5, observed=pa.table(rows), seed=1)
    assert found.nodes.p_source["a"] == 1


def test_a_case_of_a_sweep_may_hold_a_policy():
    cut = {"status": {"off": {"contacts": 0}}, "policy": [{"at": 0, "status": "off"}]}
    cases = [{"name": "free"}, {"name": "cut", "policy": cut}]
    found = ns.run({"network": "complete:n=5", **CERTAIN, "sweep": {"plan": cases}}).sweep
    assert found.filter(like="ever_infected").iloc[:, 0].tolist() == [5, 1]
