"""Layered networks, as they are read, added, connected and generated."""

import json

import networkx as nx
import pandas as pd
import pytest

FILES = {
    "e.csv": "source,target,kind,w,time\na,b,work,,5\na,b,home,2,\nb,c,work,,6\nx,y,home,1,\n",
    "more.csv": "source,target\nc,x\nc,b\nc,new\n",
    "people.csv": "node,flat\na,1\nb,1\nc,\nx,NA\ny,2\nz,2\nq,2\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


def edges(summary):
    return {name: layer["edges"] for name, layer in summary["network"]["layers"].items()}


def test_a_pair_stays_apart_in_each_layer(netspread):
    summary = netspread.json("info", "e.csv", "--layer", "kind", "--weight", "w")
    assert list(edges(summary).items()) == [("home", 2), ("work", 2)]
    assert (summary["network"]["edges"], summary["repeats_merged"]) == (3, 0)
    home, work = summary["network"]["layers"].values()
    assert (home["weighted"], home["timed"]) == (True, False)
    assert (work["weighted"], work["timed"]) == (False, True)


@pytest.mark.parametrize("ending", ["graphml", "gml", "gexf", "json"])
@pytest.mark.parametrize("names", [("home", "work"), (2, 10)])
def test_attributes_name_layers(netspread, tmp_path, ending, names):
    graph = nx.MultiGraph([("a", "b", {"kind": name}) for name in names])
    graph.add_edge("b", "c", kind=names[1])
    path = tmp_path / f"g.{ending}"
    if ending == "json":
        path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))
    else:
        getattr(nx, f"write_{ending}")(graph, path)
    found = edges(netspread.json("info", path, "--layer", "kind"))
    assert list(found.items()) == [(str(names[0]), 1), (str(names[1]), 2)]


def test_added_layers_match_by_label(netspread):
    summary = netspread.json("info", "e.csv", "--add-layer", "more=more.csv")
    assert edges(summary) == {"base": 3, "more": 3}
    assert (summary["network"]["nodes"], summary["network"]["edges"]) == (6, 5)
    assert "shares none" in netspread("info", "e.csv", "--add-layer", "k=complete:n=3").stderr


def test_an_undirected_layer_goes_both_ways(netspread):
    words = [
        "--directed",
        "--add-layer",
        "k=complete:n=3",
        "--nodes",
        "people.csv",
        "--connect",
        "flat",
    ]
    assert edges(netspread.json("info", "more.csv", *words)) == {"base": 3, "flat": 8, "k": 6}


def test_generators_of_layers_draw_apart(netspread):
    spec = "regular:n=1000,degree=2"
    summary = netspread.json("info", spec, "--add-layer", f"a={spec}", "--add-layer", f"b={spec}")
    assert summary["network"]["edges"] > 2950
    assert set(summary["drawn_once"]) == {"network", "layer a", "layer b"}


def test_connect_joins_groups_but_no_blanks(netspread):
    summary = netspread.json("info", "empty", "--nodes", "people.csv", "--connect", "flat")
    assert (edges(summary), summary["isolated_nodes"]) == ({"flat": 4}, 2)
    words = ["--split", "half:a=0.5,b=0.5", "--connect", "half"]
    summary = netspread.json("info", "regular:n=10,degree=2", *words)
    assert edges(summary) == {"base": 10, "half": 20}


def test_the_largest_component_goes_by_all_layers(netspread):
    words = ["--layer", "kind", "--nodes", "people.csv", "--connect", "flat", "--largest-component"]
    summary = netspread.json("info", "e.csv", *words)
    assert (summary["network"]["nodes"], edges(summary)) == (4, {"flat": 3, "home": 1, "work": 0})


def test_a_result_finds_its_layers_again(netspread, tmp_path):
    words = ["--add-layer", "more=more.csv", "--add-layer", "k=complete:n=3"]
    first = netspread.json("info", "e.csv", *words, "--out", "first")
    assert "more=../more.csv" in (tmp_path / "first/scenario.toml").read_text()
    assert netspread.json("run", "first/scenario.toml")["network"] == first["network"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("e.csv --layer w", "line 2: the column 'w' is blank"),
        ("e.csv --layer knd", "it has 'kind'"),
        ("many.csv --layer kind", "line 34"),
        ("e.csv --layer kind --weight v", "no layer has"),
        ("e.csv --layer kind --add-layer home=more.csv", "a layer 'home' already"),
        ("e.csv --add-layer base=more.csv", "a layer 'base' already"),
        ("e.csv --nodes people.csv --connect flat --connect flat", "a layer 'flat' already"),
        ("e.csv --add-layer more.csv", "NAME=NETWORK"),
        ("e.csv --add-layer complete:n=3", "NAME=NETWORK"),
        ("e.csv --add-layer t=town:n=9", "layers of its own"),
        ("town:n=9 --layer layer", "leave it out"),
        ("empty", "--nodes"),
        ("regular:n=100000,degree=0 --split g:a=0.9,b=0.1 --connect g", "'a', has 90,000 nodes"),
    ],
)
def test_refusals(netspread, tmp_path, words, cause):
    rows = "".join(f"a,b,k{number}\n" for number in range(99))
    (tmp_path / "many.csv").write_text("source,target,kind\n" + rows)
    assert cause in netspread.refusal("info", *words.split())


@pytest.mark.parametrize("name", ["t.csv", "t.txt", "t.graphml"])
def test_a_town_reads_back(netspread, name):
    netspread("generate", "town:n=2000,seed=1", "-o", name)
    read = netspread.json("info", name, "--layer", "layer")
    assert read["network"] == netspread.json("info", "town:n=2000,seed=1")["network"]


def test_the_town_is_as_the_manual_says(netspread, tmp_path):
    netspread("generate", "town:n=20000", "-o", "t.csv", "--out", "t", "--seed", 1)
    people, rows = pd.read_csv(tmp_path / "t/nodes.csv"), pd.read_csv(tmp_path / "t.csv").dropna()
    households = people.groupby("household").age
    assert set(households.size()) == {1, 2, 3, 4, 5, 6}
    assert households.max().min() >= 18
    assert people.age.between(0, 90).all()
    assert 0.18 < (people.age < 18).mean() < 0.3
    assert 0.1 < (people.age >= 65).mean() < 0.2
    assert people["class"].notna().equals(people.age.between(5, 17))
    assert people.groupby("class").age.nunique().max() == 1
    assert people.groupby("class").size().between(22, 28).all()
    assert people.dropna(subset="workplace").age.between(18, 64).all()
    for layer, column in [("home", "household"), ("school", "class"), ("work", "workplace")]:
        ends = rows[rows.layer == layer][["source", "target"]].astype(int)
        assert (people[column][ends.source].to_numpy() == people[column][ends.target]).all()
    assert ends.stack().value_counts().max() == 10
