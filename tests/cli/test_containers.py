"""Workbooks, node-link JSON, and archives of an edge table with its node table."""

import bz2
import csv
import datetime as dt
import json
import zipfile

import networkx as nx
import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

EDGES = [["source", "target", "weight"], ["a", "b", 2], ["b", "c", 0.5]]
NODES = [["id", "age"], ["a", 30], ["b", 40], ["c", 50], ["d", 60]]


def workbook(path, epoch=CALENDAR_WINDOWS_1900, **sheets):
    book = openpyxl.Workbook()  # Its first sheet stays empty.
    book.epoch = epoch
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def archive(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)


def bare_workbook(path, rows, strings=""):
    links = '<Relationship Id="a" Type="/worksheet" Target="s.xml"/>'
    links += '<Relationship Id="b" Type="/sharedStrings" Target="/xl/t.xml"/>'
    parts = {
        "xl/workbook.xml": '<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        "xl/s.xml": f"<x:worksheet><x:sheetData>{rows}</x:sheetData></x:worksheet>",
        "xl/t.xml": f"<sst>{strings}</sst>",
    }
    archive(path, parts)


def size(netspread, *words):
    network = netspread.json("info", *words)["network"]
    return network["nodes"], network["edges"]


def node_rows(netspread, *words):
    netspread("info", *words, "--out", "out")
    with open(netspread.folder / "out" / "nodes.csv", encoding="utf-8") as stream:
        return {row["node"]: row for row in csv.DictReader(stream)}


def test_a_sheet_holds_edges_a_matrix_or_a_node_list(netspread, tmp_path):
    workbook(tmp_path / "e.xlsx", Data=[[], *([None, *row] for row in EDGES)])
    assert netspread.json("info", "e.xlsx", "--weight", "weight")["weight"]["total"] == 2.5
    matrix = [[None, "a", "b", "c"], ["a", None, 1], ["b", 1, None, 1], ["c", None, 1]]
    workbook(tmp_path / "m.xlsx", Data=matrix)
    assert size(netspread, "m.xlsx") == (3, 2)
    workbook(tmp_path / "list.xlsx", Data=[["node"], ["nobody"]])
    words = ["--model", "si", "--beta", "0.5", "--infect", "file:list.xlsx"]
    assert "'nobody'" in netspread.refusal("simulate", "e.xlsx", *words)
    assert "--format" in netspread.refusal("info", "e.xlsx", "--format", "gml")


def test_sheets_are_chosen_by_name(netspread, tmp_path):
    workbook(tmp_path / "b.xlsx", May=EDGES, June=EDGES[:2], Staff=NODES)
    assert "'May', 'June', 'Staff'; choose one with --sheet" in netspread.refusal("info", "b.xlsx")
    assert "no sheet 'July'" in netspread.refusal("info", "b.xlsx", "--sheet", "July")
    assert size(netspread, "b.xlsx", "--sheet", "june") == (2, 1)
    assert size(netspread, "b.xlsx", "--sheet", "May", "--nodes-sheet", "Staff") == (4, 2)
    (tmp_path / "e.csv").write_text("a,b\n")
    assert "--nodes-sheet" in netspread.refusal("info", "e.csv", "--nodes", "b.xlsx")
    assert size(netspread, "e.csv", "--nodes", "b.xlsx", "--nodes-sheet", "Staff") == (4, 1)
    for option in ("--sheet", "--nodes-sheet"):
        assert "no effect" in netspread.refusal("info", "e.csv", option, "May")


def test_an_edge_sheet_brings_its_node_sheet(netspread, tmp_path):
    workbook(tmp_path / "b.xlsx", Nodes=NODES, Edges=EDGES)
    assert "the node table from 'Nodes'" in netspread("info", "b.xlsx").stderr
    assert node_rows(netspread, "b.xlsx")["d"]["age"] == "60"


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
def test_cells_are_read_by_their_number_formats(netspread, tmp_path, epoch):
    cells = {
        "2024-03-01T09:30:00": dt.datetime(2024, 3, 1, 9, 30),
        "2024-03-01T00:00:00": dt.datetime(2024, 3, 1),
        "2024-03-01": dt.date(2024, 3, 1),
        "09:30:00": dt.time(9, 30),
        "90s": dt.timedelta(seconds=90),
        "172800s": dt.timedelta(days=2),
        "TRUE": True,
        "#DIV/0!": "#DIV/0!",
        "007": "007",
        "0.1": 0.1,
        "12": 12.0,
    }
    names = [f"v{i}" for i in range(len(cells))]
    path = tmp_path / "b.xlsx"
    book = workbook(path, epoch, Edges=EDGES, Nodes=[["id", *names], ["a", *cells.values()]])
    book["Nodes"]["L2"].number_format = '[Red]0.0 "days"'
    book.save(path)
    row = node_rows(netspread, "b.xlsx")["a"]
    assert [row[name] for name in names] == list(cells)


def test_rich_text_and_formulas(netspread, tmp_path):
    runs = "<r><t>Ann</t></r><r><t> </t></r><r><t>L_x00E9_e</t></r><rPh><t>an</t></rPh>"
    first = '<c t="s"><v>0</v></c><c t="str"><f>X1</f><v>Bob</v></c>'
    second = '<c t="inlineStr"><is><t>Bob</t></is></c><c><f>3+4</f><v>7.0</v></c>'
    bare_workbook(tmp_path / "b.xlsx", f"<row>{first}</row><row>{second}</row>", f"<si>{runs}</si>")
    assert list(node_rows(netspread, "b.xlsx")) == ["Ann Lée", "Bob", "7"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ('<row><c r="A1"><f>1+1</f><v/></c></row>', "cell A1: the formula has no stored value"),
        ('<row><c t="s"><v>5</v></c></row>', "text is missing"),
        ('<row><c r="ZZZZ1"><v>1</v></c></row>', "16,384 columns"),
        ('<row><c r="XFD1"><v>1</v></c></row>' * 13000, "200,000,000 cells"),
        ("<row/>" * 1048576 + "<row><c><v>1</v></c></row>", "1,048,576 rows"),
    ],
    ids=["formula", "string", "columns", "cells", "rows"],
)
def test_faulty_and_huge_sheets_are_refused(netspread, tmp_path, rows, cause):
    bare_workbook(tmp_path / "b.xlsx", rows)
    assert cause in netspread.refusal("info", "b.xlsx")


def test_other_workbooks_are_refused_by_name(netspread, tmp_path):
    (tmp_path / "old").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    assert "old .xls" in netspread.refusal("info", "old")
    archive(tmp_path / "open", {"mimetype": "", "content.xml": ""})
    assert ".ods" in netspread.refusal("info", "open")


def test_a_zip_of_edges_and_nodes(netspread, tmp_path):
    members = {
        "edges.csv": "# source, target, weight\n0,1,2\n1,2,3\n",
        "nodes.csv": "# index, name\n0,Ann\n1,Bob\n2,Cy\n3,Di\n",
        "gprops.csv": "# prop_name, value\nname,x\n",
    }
    archive(tmp_path / "net.zip", members)
    assert "the node table from 'nodes.csv'" in netspread("info", "net.zip").stderr
    (tmp_path / "more.csv").write_text("node,age\n3,20\n")
    row = node_rows(netspread, "net.zip", "--nodes", "more.csv")["3"]
    assert (row["name"], row["age"]) == ("Di", "20")


def test_members_may_have_accents(netspread, tmp_path):
    archive(tmp_path / "a.zip", {"école.csv": "a,b\nb,c\n", "__MACOSX/._école.csv": "x"})
    assert size(netspread, "a.zip") == (3, 2)


def test_a_second_stream_is_read_whole_or_refused(netspread, tmp_path):
    first, second = bz2.compress(b"a,b\n"), bz2.compress(b"b,c\n")
    (tmp_path / "whole").write_bytes(first + second + bytes(20))
    assert size(netspread, "whole") == (3, 2)
    (tmp_path / "cut").write_bytes(first + second[:9])
    assert "cut short" in netspread.refusal("info", "cut")


def test_a_large_zstd_window_is_not_called_damage(netspread, tmp_path):
    (tmp_path / "long").write_bytes(b"\x28\xb5\x2f\xfd\x00\xa8\x21\x00\x00a,b\n")
    assert "--long" in netspread.refusal("info", "long")


@pytest.mark.parametrize(
    "write",
    [nx.node_link_data, lambda graph: nx.node_link_data(graph, edges="links"), nx.cytoscape_data],
)
@pytest.mark.parametrize("directed", [False, True])
def test_json_from_networkx(netspread, tmp_path, write, directed):
    graph = nx.les_miserables_graph()
    graph = graph.to_directed() if directed else graph
    graph.add_node("alone", age=float("nan"))
    (tmp_path / "g").write_text(json.dumps(write(graph)))
    summary = netspread.json("info", "g", "--weight", "weight")
    assert summary["network"]["directed"] == directed
    assert summary["weight"]["total"] == graph.size("weight")
    assert size(netspread, "g", "--format", "json") == (len(graph), graph.size())
