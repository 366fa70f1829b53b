"""Reading real files, packed files, and what other programs write."""

import bz2
import csv
import gzip
import io
import lzma
import resource
import tarfile
import zipfile

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

EDGES = "".join(f"{i} {i * 7 % 501}\n" for i in range(1, 500)).encode()


def counts(summary):
    return summary["network"]["nodes"], summary["network"]["edges"]


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(content):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        member = tarfile.TarInfo("data/out.example")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


def zstd_frame(content):
    """A frame with a 128 KB window and one stored block."""
    return b"\x28\xb5\x2f\xfd\x00\x38" + (len(content) << 3 | 1).to_bytes(3, "little") + content


def test_real_networks_give_their_counts(netspread, data):
    with open(data / "counts.tsv") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert rows
    for row in rows:
        options = ["--undirected"]
        if row["file"].startswith(("primaryschool", "hospital")):
            assert "--columns" in netspread.refusal("info", data / row["file"])
            options += ["--columns", "time,source,target"]
        expected = int(row["nodes"]), int(row["edges"]), int(row["largest_component"])
        named = netspread.json("info", data / row["file"], *options)
        assert (*counts(named), named["largest_component"]) == expected, row["file"]
        with open(data / row["file"]) as stream:
            assert counts(netspread.json("info", "-", *options, stdin=stream)) == expected[:2]


def test_stray_rows_in_a_real_node_table_get_a_note(netspread, data):
    table = data / "salathe2010_roles.txt"
    summary = netspread.json("info", data / "salathe2010_edges.txt", "--nodes", table)
    assert counts(summary) == (789, 118291)
    assert any("'0'" in note for note in summary["warnings"])
    assert any("'548'" in note for note in summary["warnings"])


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lzma.compress,
        bz2.compress,
        zstd_frame,
        tarred,
        lambda e: zipped(README="hi", e=e),
    ],
)
def test_packed_files_are_read_whole_or_refused(netspread, tmp_path, pack):
    packed = pack(EDGES)
    (tmp_path / "plain").write_bytes(EDGES)
    (tmp_path / "packed").write_bytes(packed)
    assert counts(netspread.json("info", "packed")) == counts(netspread.json("info", "plain"))
    for size in (len(packed) // 2, len(packed) - 3):
        (tmp_path / "short").write_bytes(packed[:size])
        assert "short is cut short" in netspread.refusal("info", "short")


def test_workbooks_and_archives_of_several_files_are_explained(netspread, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(zipped(**{"[Content_Types].xml": "<Types/>"}))
    assert "CSV" in netspread.refusal("info", "book.xlsx")
    (tmp_path / "two.zip").write_bytes(zipped(a=EDGES, b=EDGES))
    assert "several files" in netspread.refusal("info", "two.zip")


WRITERS = {
    "edgelist": nx.write_edgelist,
    "weighted": nx.write_weighted_edgelist,
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "gml": nx.write_gml,
    "pajek": nx.write_pajek,
    "frame": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path),
    "adjacency": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
    "savetxt": lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)),
    "mmwrite": lambda graph, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
    "igraph-graphml": lambda graph, path: igraph.Graph.from_networkx(graph).write_graphml(path),
    "igraph-pajek": lambda graph, path: igraph.Graph.from_networkx(graph).write_pajek(path),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_what_other_programs_write_keeps_its_weights(netspread, tmp_path, writer):
    graph = nx.les_miserables_graph()
    path = tmp_path / ("graph.mtx" if writer == "mmwrite" else "graph")
    WRITERS[writer](graph, str(path))
    summary = netspread.json(
        "info", path, "--weight", "weight", "--measures", "strength", "--out", "r"
    )
    assert summary["network"] == {"nodes": 77, "edges": 254, "directed": False}
    strengths = pd.read_csv(tmp_path / "r/nodes.csv")["strength"]
    assert sorted(strengths) == sorted(s for _, s in graph.degree(weight="weight"))


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (nx.write_multiline_adjlist, "adjacency list"),
        (lambda g, path: igraph.Graph.from_networkx(g, "name").write_lgl(path), "adjacency list"),
        (lambda g, path: igraph.Graph.from_networkx(g).write_dot(path), "Graphviz"),
    ],
)
def test_other_formats_are_named_whatever_the_file_is_called(netspread, tmp_path, write, cause):
    write(nx.les_miserables_graph(), str(tmp_path / "graph.txt"))
    assert cause in netspread.refusal("info", "graph.txt")


@pytest.mark.parametrize("attributes", [True, False])
def test_labels_that_spaces_cut_apart_are_refused(netspread, tmp_path, attributes):
    nx.write_edgelist(nx.davis_southern_women_graph(), tmp_path / "graph.txt", data=attributes)
    assert "--separator" in netspread.refusal("info", "graph.txt")


def test_a_cross_table_loses_its_totals_or_is_explained(netspread, tmp_path):
    graph = nx.karate_club_graph()
    arcs = nx.to_pandas_edgelist(graph.to_directed())
    pd.crosstab(arcs.source, arcs.target, margins=True).to_csv(tmp_path / "whole.csv")
    assert counts(netspread.json("info", "whole.csv")) == (34, 78)
    edges = nx.to_pandas_edgelist(graph)
    pd.crosstab(edges.source, edges.target).to_csv(tmp_path / "part.csv")
    assert "cross-table" in netspread.refusal("info", "part.csv")


def test_a_star_with_a_million_leaves_loads(netspread, tmp_path):
    (tmp_path / "star").write_text("".join(f"0 {leaf}\n" for leaf in range(10**6, 0, -1)))
    assert netspread.json("info", "star")["degree"]["max"] == 10**6


def test_a_large_file_keeps_only_the_columns_that_options_name(netspread):
    rows = "source,target,a,b\n" + "x,y,1,2\n" * 5_000_001
    summary = netspread.json("info", "-", "--weight", "b", input=rows)
    assert summary["edge_columns"] == ["b"]
    assert summary["weight"]["total"] == 10_000_002
    assert any("'a' was left out" in note for note in summary["warnings"])


def test_formulas_stay_text_and_survive_our_own_readers(netspread, tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\n=SUM(A1),<script>\n")
    netspread("info", "edges.csv", "--measures", "degree", "--out", "r")
    assert (tmp_path / "r/nodes.csv").read_text() == "node,degree\n'=SUM(A1),1\n<script>,1\n"
    assert counts(netspread.json("info", "edges.csv", "--nodes", "r/nodes.csv")) == (2, 1)


def tar_header(size, layout=tarfile.GNU_FORMAT):
    member = tarfile.TarInfo("edges.txt")
    member.size = size
    return member.tobuf(layout)


def little_memory():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


@pytest.mark.parametrize(
    ("start", "limit"),
    [
        (tar_header(100), "over 4 GB"),
        (b"PK\3\4", "over 4 GB"),
        (b"<graphml>" + b" " * 300_000, "more than 2000 MB"),
        (b"graph [" + b" " * 300_000, "more than 2000 MB"),
    ],
    ids=["tar", "zip", "graphml", "gml"],
)
def test_a_file_over_its_limit_is_refused_unread(netspread, tmp_path, start, limit):
    with open(tmp_path / "large", "wb") as sparse:
        sparse.write(start)
        sparse.truncate(5 << 30)
    assert limit in netspread.refusal("info", "large", preexec_fn=little_memory)


@pytest.mark.parametrize("size", [5 << 30, 9 << 30])
def test_a_packed_tar_is_refused_by_its_headers(netspread, tmp_path, size):
    (tmp_path / "large").write_bytes(gzip.compress(tar_header(3) + bytes(512) + tar_header(size)))
    assert "over 4 GB" in netspread.refusal("info", "large")


@pytest.mark.parametrize(
    ("start", "limit"), [(b"PK\3\4", "over 4 GB"), (b"<graphml>", "more than 2000 MB")]
)
@pytest.mark.slow
def test_a_stream_gets_its_limit_though_memory_ends_first(netspread, tmp_path, start, limit):
    (tmp_path / "large").write_bytes(gzip.compress(start) + gzip.compress(b" " * (1 << 24)) * 257)
    assert limit in netspread.refusal("info", "large", preexec_fn=little_memory)
