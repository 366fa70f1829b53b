"""A table means the same as a file, a sheet and a frame of any library."""

import datetime
import io
import random
import warnings

import netspread as ns
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::netspread.NetspreadWarning")
CERTAIN = {"model": "si", "beta": 1, "runs": 1, "seed": 1}


def frame_of(rows):
    return pd.read_csv(io.StringIO(rows.replace(" / ", "\n")))


def random_table(rng):
    size = rng.randint(3, 30)
    label = rng.choice([lambda n: n, lambda n: f"p{n}", lambda n: 10**12 + n, lambda n: f"é {n}"])
    ends = rng.choice(
        [("source", "target"), ("from_id", "to_id"), ("id1", "id2"), ("ego", "alter")]
    )
    columns = {name: [label(rng.randrange(12)) for _ in range(size)] for name in ends}
    start = datetime.datetime(2024, 2, 27)
    extras = {
        "weight": lambda: rng.choice([0, 0.5, 2, 1250.5]),
        "time": lambda: start + datetime.timedelta(hours=rng.randrange(100)),
        "Type": lambda: rng.choice(["Directed", "Undirected"]),
        "place": lambda: rng.choice(["home", "work, late"]),
    }
    for name in rng.sample(list(extras), rng.randint(0, 4)):
        columns[name] = [extras[name]() for _ in range(size)]
    names = rng.sample(list(columns), len(columns))
    options = {"weight": "weight"} if "weight" in names and "time" not in names else {}
    if "time" in names:
        options["temporal"] = "once:resolution=6h,unit=6h"
    if "place" in names and rng.random() < 0.5:
        options["where"] = "place = home"
    return pd.DataFrame({name: columns[name] for name in names}), options


def outcome(source, options):
    try:
        result = ns.simulate(source, beta=0.4, gamma=0.2, runs=20, seed=1, **options)
    except ns.InputError:
        return "refused"
    risks = result.nodes.p_ever_infected
    return result.summary["network"], list(map(str, risks.index)), list(risks)


@pytest.mark.parametrize("seed", range(40))
def test_every_form_of_a_table_gives_the_same_network(seed, tmp_path):
    frame, options = random_table(random.Random(seed))
    frame.to_csv(tmp_path / "table.csv", index=False)
    frame.to_excel(tmp_path / "table.xlsx", index=False)
    frame.to_parquet(tmp_path / "table.parquet")
    wanted = outcome(tmp_path / "table.csv", options)
    assert wanted != "refused"
    for source in (
        tmp_path / "table.xlsx",
        frame,
        frame.astype("category"),
        frame.astype(object),
        pl.read_parquet(tmp_path / "table.parquet"),
        pd.read_parquet(tmp_path / "table.parquet", dtype_backend="pyarrow"),
        pa.Table.from_pandas(frame),
    ):
        assert outcome(source, options) == wanted, type(source)


def test_columns_are_found_as_in_a_file():
    turned = frame_of("target_id,source_id / 2,1 / 3,2")
    assert ns.simulate(turned, directed=True, infect=1, **CERTAIN).runs.ever_infected[0] == 3
    diary = frame_of("contact_time,day,id1,id2 / 0,22,71,81 / 40,22,81,9 / 60,23,9,4")
    assert list(ns.Network(diary).nodes.index) == [71, 81, 9, 4]
    assert list(ns.Network(frame_of("time,a,b / 20,1,2")).nodes.index) == [1, 2]
    mixed = ns.Network(frame_of("source,target / 1,2 / 2,3 / 3,4 / 4,x9"))
    assert list(mixed.nodes.index) == ["1", "2", "3", "4", "x9"]
    assert ns.Network(frame_of("Source,Target,Type / a,b,Directed")).directed
    counts = frame_of("source,target / a,b / a,b / b,c").value_counts().to_frame()
    assert ns.info(counts, weight="count").summary["weight"]["total"] == 3


@pytest.mark.parametrize("convert", [lambda frame: frame, pl.from_pandas, pa.Table.from_pandas])
def test_a_frame_of_nodes_joins_by_its_own_labels(convert):
    people = convert(frame_of("uid,age / 1,10 / 2,40 / 3,80"))
    ages = ns.Network([(1, 2), (2, 3)], nodes=people).nodes.age
    assert ages.to_dict() == {1: 10, 2: 40, 3: 80}


@pytest.mark.parametrize("kind", ["timedelta64[ms]", "duration[us][pyarrow]", "category", object])
def test_lengths_of_time_are_seconds_however_they_are_stored(kind):
    contacts = frame_of("source,target,time / a,b,0 / b,c,50 / c,d,1000")
    contacts["duration"] = pd.to_timedelta(pd.Series([60, 60, 60]), unit="s").astype(kind)
    result = ns.simulate(contacts, infect="d", temporal="once:unit=10", **CERTAIN)
    assert result.runs.ever_infected[0] == 2


def test_edges_may_come_in_columns():
    matrix = nx.to_numpy_array(nx.path_graph(5))
    for source in (np.nonzero(matrix), np.array(np.nonzero(matrix))):
        assert "5 nodes and 4 edges" in repr(ns.Network(source))


def test_a_view_of_edges_is_as_its_graph():
    assert ns.Network(nx.DiGraph([(0, 1)]).edges).directed
    assert ns.Network(nx.DiGraph([(0, 1)]).edges(data=True)).directed
    multi = nx.MultiGraph([(0, 1, {"weight": 3}), (0, 1, {"weight": 4}), (1, 2, {"weight": 5})])
    assert ns.info(multi.edges, weight="weight").summary["weight"]["total"] == 12
    with pytest.raises(ns.InputError, match="without their keys"):
        ns.Network(multi.edges(keys=True, data=True))


@pytest.mark.parametrize("labels", ["ab", "abcd", [7, 3, 5, 1]])
def test_an_adjacency_frame_is_read_by_its_labels(labels):
    with warnings.catch_warnings(action="error"):
        network = ns.Network(nx.to_pandas_adjacency(nx.path_graph(labels)))
    assert f"{len(labels)} nodes and {len(labels) - 1} edge" in repr(network)
    assert list(network.nodes.index) == list(labels)


def test_columns_rows_and_dates_are_chosen_as_in_a_file():
    diary = frame_of(
        'day,"who, first",met,far / 01/03/2024,a,b,1 / 02/03/2024,b,c,2 / 03/03/2024,c,d,9'
    )
    result = ns.simulate(
        diary,
        columns={"source": "who, first", "target": "met", "time": "day"},
        where=["far <= 4", "met != x"],
        dates="dmy",
        temporal="once:resolution=1d,unit=1d",
        infect="a",
        **CERTAIN,
    )
    assert result.nodes.p_ever_infected.to_dict() == {"a": 1, "b": 1, "c": 1, "d": 0}


def test_sheets_are_chosen_by_name(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        frame_of("source,target / x,y").to_excel(book, sheet_name="old", index=False)
        frame_of("source,target / a,b").to_excel(book, sheet_name="new", index=False)
        frame_of("id,age / a,5 / b,70").to_excel(book, sheet_name="people", index=False)
    network = ns.Network(tmp_path / "book.xlsx", sheet="new", nodes_sheet="people")
    assert network.nodes.age.to_dict() == {"a": 5, "b": 70}


@pytest.mark.parametrize("empty", [pd.DataFrame(), frame_of("source,target"), np.empty((0, 2))])
def test_an_empty_table_has_no_nodes(empty):
    with pytest.raises(ns.InputError, match="no nodes"):
        ns.Network(empty)


def test_a_long_frame_of_text_and_dates_gives_the_network_of_its_file(tmp_path):
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(rng.integers(300, size=(3000, 2)), columns=["source", "target"])
    frame = "p" + frame.astype(str)
    frame["time"] = pd.to_datetime(rng.integers(10**9, size=3000), unit="ms")
    frame.to_csv(tmp_path / "table.csv", index=False)
    options = {"temporal": "once:resolution=1d,unit=1d"}
    wanted = outcome(tmp_path / "table.csv", options)
    assert wanted != "refused"
    assert outcome(frame, options) == outcome(pl.from_pandas(frame), options) == wanted


def test_a_default_index_beside_ids_needs_no_note():
    with warnings.catch_warnings(action="error"):
        network = ns.Network([(1, 2)], nodes=frame_of("id,age / 1,10 / 2,40"))
    assert network.nodes.age.to_dict() == {1: 10, 2: 40}
