"""Generated files, as we and other programs read them."""

import gzip

import networkx as nx
import pandas as pd
import pytest

SPARSE = "erdos-renyi:n=300,degree=1"


@pytest.mark.parametrize("name", ["g.csv", "g.tsv", "g.txt", "g.csv.gz", "g.graphml"])
def test_a_file_describes_like_its_generator(netspread, name):
    written = netspread.json("generate", SPARSE, "-o", name, "--seed", 4)
    direct, read = netspread.json("info", SPARSE, "--seed", 4), netspread.json("info", name)
    assert direct["isolated_nodes"] > 50
    assert written["network"] == direct["network"]
    for key in ("network", "isolated_nodes", "largest_component", "degree"):
        assert read[key] == direct[key]


def test_other_programs_read_the_files(netspread, tmp_path):
    spec = "blocks:sizes=6000/4000,within=3,between=1,seed=1"
    edges = netspread.json("generate", spec, "-o", "g.graphml")["network"]["edges"]
    graph = nx.read_graphml(tmp_path / "g.graphml")
    assert (len(graph), graph.size(), graph.nodes["9999"]) == (10000, edges, {"block": "2"})
    assert "'block'" in netspread("generate", spec, "-o", "g.txt.gz").stderr
    with gzip.open(tmp_path / "g.txt.gz") as packed:
        assert nx.utils.edges_equal(nx.read_edgelist(packed).edges, graph.edges)
    netspread("generate", spec, "-o", "g.csv")
    assert len(pd.read_csv(tmp_path / "g.csv").dropna()) == edges


def test_the_reported_seed_repeats_the_file(netspread, tmp_path):
    seed = netspread.json("generate", SPARSE, "-o", "a.csv")["seed"]
    netspread("generate", SPARSE, "-o", "b.csv", "--seed", seed)
    assert (tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()


def test_a_complete_graph_of_2000_is_ordinary(netspread):
    netspread("generate", "complete:n=2000", "-o", "k.txt")
    summary = netspread.json("info", "k.txt")
    assert (summary["network"]["edges"], summary["clustering"]) == (1999000, 1)


def test_a_link_is_written_through(netspread, tmp_path):
    (tmp_path / "real.txt").write_text("old")
    (tmp_path / "link.txt").symlink_to("real.txt")
    netspread("generate", "complete:n=2", "-o", "link.txt", "--overwrite")
    assert (tmp_path / "real.txt").read_text() == "0 1\n"


def test_bad_requests_leave_an_earlier_file_whole(netspread, tmp_path):
    (tmp_path / "g.csv").write_text("old")
    assert "degree is missing" in netspread.refusal("generate", "regular:n=5", "-o", "g.csv")
    assert ".graphml" in netspread.refusal("generate", SPARSE, "-o", "g.gexf")
    assert "--output" in netspread.refusal("generate", SPARSE)
    assert "nowhere" in netspread.refusal("generate", SPARSE, "-o", "nowhere/g.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
