"""Turns graphs, matrices and tables in memory into the arrays that the library builds on."""

import numbers
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._core import InputError
from ._feedback import warn
from ._labels import cell_texts

END_NAMES = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("i", "j"),
    ("u", "v"),
    ("row", "col"),
]
TIME_NAMES = {"t", "time", "timestamp", "date"}
NEVER_ENDS = {"unnamed: 0", "index", "weight", "count", "duration"}


@dataclass
class Edges:
    labels: list[Hashable]
    rows: NDArray[Any]  # the places in `labels` of each source and target
    directed: bool | None  # None if the source doesn't say
    edge_columns: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    node_columns: dict[str, list[str]] = field(default_factory=dict)

    def make_mutual(self) -> None:
        """Makes each edge an arc each way."""
        self.rows = np.concatenate([self.rows, self.rows[:, ::-1]])
        self.edge_columns = {name: np.tile(v, 2) for name, v in self.edge_columns.items()}

    def add_node_table(self, table: pd.DataFrame) -> None:
        """As with a file, nodes found only in the table are isolated nodes."""
        known = set(self.labels)
        added = [label for label in table.index if label not in known]
        if known and len(added) == len(table) > 0:
            raise InputError(
                f"nodes: the table's index holds none of the labels, such as {self.labels[0]!r};"
                " use set_index() on the column that does"
            )
        self.labels += added
        for texts in self.node_columns.values():
            texts += [""] * len(added)
        for name, values in table.items():
            by_label = dict(zip(table.index, cell_texts(values), strict=True))
            self.node_columns[str(name)] = [by_label.get(label, "") for label in self.labels]


def _is(source: Any, module: str, name: str) -> bool:
    """A library that was never imported can't have made the source, so none is imported here."""
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], name))


def edges_of(source: Any, columns: Sequence[str] | None, weighted: bool) -> Edges:
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, columns)
    if _is(source, "networkx", "Graph"):
        edges = _from_networkx(source)
    elif _is(source, "igraph", "Graph"):
        edges = _from_igraph(source)
    elif "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(source):
        edges = _from_sparse(source)
    elif type(source).__module__.startswith("networkx.") and isinstance(source, Mapping):
        return edges_of(list(source), columns, weighted)  # G.edges
    elif isinstance(source, Iterable) and not isinstance(source, Mapping | bytes):
        return _from_frame(_frame_of_rows(source, columns is not None, weighted), columns)
    else:
        raise TypeError(
            f"a network can't be made of {type(source).__name__}; give a path, a generator, a"
            " NetworkX or igraph graph, a SciPy sparse matrix, or edges in an array or DataFrame"
        )
    if columns is not None:
        raise InputError("`columns` has no effect on a graph or a matrix; leave it out")
    return edges


def _in_seconds(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """As plain numbers, times would be in whichever unit pandas happens to store them."""
    if pd.api.types.is_datetime64_any_dtype(column):
        column = pd.to_datetime(column, utc=True) - pd.Timestamp(0, tz="UTC")
    if pd.api.types.is_timedelta64_dtype(column):
        return pd.Series(pd.TimedeltaIndex(column).total_seconds())
    return column


def _numeric_columns(columns: Iterable[tuple[Any, Any]]) -> dict[str, NDArray[np.float64]]:
    """Those that hold only numbers and gaps. Dates and spans of time become seconds."""
    numeric = {}
    for name, values in columns:
        try:
            numeric[str(name)] = _in_seconds(pd.Series(values)).to_numpy(
                np.float64, na_value=np.nan
            )
        except (TypeError, ValueError):
            continue
    return numeric


def _text_columns(columns: Iterable[tuple[Any, Sequence[Any]]]) -> dict[str, list[str]]:
    return {str(name): cell_texts(values) for name, values in columns}


def _by_key(attributes: Sequence[Mapping[Any, Any]]) -> Iterable[tuple[Any, list[Any]]]:
    for key in dict.fromkeys(chain.from_iterable(attributes)):
        yield key, [each.get(key) for each in attributes]


def _from_networkx(graph: Any) -> Edges:
    place = {label: number for number, label in enumerate(graph)}
    ends: list[int] = []
    attributes = []
    for source, target, data in graph.edges(data=True):
        ends += place[source], place[target]
        attributes.append(data)
    return Edges(
        list(place),
        np.array(ends, dtype=np.uint32).reshape(-1, 2),
        graph.is_directed(),
        _numeric_columns(_by_key(attributes)),
        _text_columns(_by_key([data for _, data in graph.nodes(data=True)])),
    )


def _from_igraph(graph: Any) -> Edges:
    named = "name" in graph.vs.attributes()
    labels = graph.vs["name"] if named else list(range(graph.vcount()))
    if len(set(labels)) < len(labels):
        raise InputError("two vertices have the same name; rename one, or delete the attribute")
    return Edges(
        labels,
        np.array(graph.get_edgelist(), dtype=np.uint32).reshape(-1, 2),
        graph.is_directed(),
        _numeric_columns((name, graph.es[name]) for name in graph.es.attributes()),
        _text_columns((name, graph.vs[name]) for name in graph.vs.attributes() if name != "name"),
    )


def _from_sparse(matrix: Any) -> Edges:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, and this one is {matrix.shape}")
    matrix = matrix.tocsr().astype(np.float64)  # a copy
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    directed = (matrix != matrix.T).nnz > 0
    entries = matrix.tocoo()
    kept = slice(None) if directed else entries.row <= entries.col
    rows = np.column_stack([entries.row[kept], entries.col[kept]])
    return Edges(list(range(matrix.shape[0])), rows, directed, {"weight": entries.data[kept]})


def _frame_of_rows(source: Iterable[Any], named: bool, weighted: bool) -> pd.DataFrame:
    if isinstance(source, np.ndarray):
        if source.ndim != 2:
            raise InputError(f"an array of edges needs a row for each, not shape {source.shape}")
        frame = pd.DataFrame(source)
    else:
        rows = list(source)
        if any(isinstance(row, str) or not isinstance(row, Iterable) for row in rows):
            raise InputError("each edge must be a pair of labels, such as ('alice', 'bob')")
        rows = [tuple(row) for row in rows]
        if rows and all(len(row) == 3 and isinstance(row[2], Mapping) for row in rows):
            ends = pd.DataFrame([row[:2] for row in rows], columns=END_NAMES[0], dtype=object)
            return pd.concat([ends, pd.DataFrame([row[2] for row in rows])], axis=1)
        frame = pd.DataFrame(rows, dtype=object)
    if not named and weighted and frame.shape[1] == 3 and not _looks_like_matrix(frame):
        frame.columns = pd.Index(["source", "target", "weight"])
    return frame


def _looks_like_matrix(frame: pd.DataFrame) -> bool:
    if len(frame) < 2 or frame.shape[0] != frame.shape[1]:
        return False
    if isinstance(frame.columns, pd.RangeIndex):
        return len(frame) > 3 or (len(frame) == 3 and all(frame.iat[i, i] == 0 for i in range(3)))
    return frame.index.equals(frame.columns)


def _end_columns(frame: pd.DataFrame) -> tuple[int, int]:
    names = [str(name).lower() for name in frame.columns]
    pairs = [pair for pair in END_NAMES if set(pair) <= set(names)]
    if len(pairs) > 1 and pairs[0] != END_NAMES[0]:
        raise InputError(
            f"both {pairs[0]} and {pairs[1]} could be the ends of the edges; rename the right"
            " columns to source and target"
        )
    if pairs:
        return names.index(pairs[0][0]), names.index(pairs[0][1])
    if _looks_like_matrix(frame):
        raise InputError(
            "this looks like an adjacency matrix; pass scipy.sparse.csr_array(matrix), or if it"
            " is a list of edges, name its columns with `columns`"
        )
    unnamed = all(isinstance(name, numbers.Integral) for name in frame.columns)
    places = [place for place, name in enumerate(names) if name not in NEVER_ENDS]
    first = [names[place] for place in places[:2]]
    if len(places) < 2 or (len(names) > 2 and (unnamed or TIME_NAMES & set(first))):
        raise InputError(
            f"can't tell which of the {len(names)} columns hold the ends of the edges; give a row"
            " for each edge, and name the columns like columns=['source', 'target', 'weight']"
        )
    if len(places) > 2:
        warn([f"the ends of the edges were taken from the columns {first[0]!r} and {first[1]!r}"])
    return places[0], places[1]


def _from_frame(frame: pd.DataFrame, columns: Sequence[str] | None) -> Edges:
    if frame.empty:
        return Edges([], np.empty((0, 2)), None)
    if columns is not None:
        if len(columns) > frame.shape[1] or not {"source", "target"} <= set(columns):
            raise InputError(f"columns: name up to {frame.shape[1]}, with source and target")
        frame = frame.iloc[:, : len(columns)].set_axis(list(columns), axis=1)
    places = _end_columns(frame)
    sources, targets = (frame.iloc[:, place].to_numpy() for place in places)
    ends = np.empty(
        2 * len(frame), dtype=sources.dtype if sources.dtype == targets.dtype else object
    )
    ends[0::2], ends[1::2] = sources, targets  # Row by row, which is the order of a file's nodes.
    codes, labels = pd.factorize(ends)
    if codes.min() < 0:
        raise InputError(f"row {frame.index[int(codes.argmin()) // 2]} of the edges lacks a label")
    if labels.dtype.kind == "f" and np.all((labels == np.round(labels)) & (abs(labels) < 2**53)):
        labels = labels.astype(np.int64)  # An array with weights makes floats of whole numbers.
    others = (column for place, column in enumerate(frame.items()) if place not in places)
    return Edges(labels.tolist(), codes.reshape(-1, 2), None, _numeric_columns(others))
