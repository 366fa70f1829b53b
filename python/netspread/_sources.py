"""Turns graphs, matrices and lists of edges in memory into arrays or tables for the library."""

import os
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
from ._frames import (
    Frame,
    edge_frame,
    is_foreign_column,
    is_frame,
    is_instance,
    plain_values,
)
from ._labels import cell_texts


@dataclass
class Edges:
    labels: list[Hashable]
    rows: NDArray[Any]  # the places in `labels` of each source and target
    directed: bool | None  # None if the source doesn't say
    edge_columns: dict[str, NDArray[Any]] = field(default_factory=dict)  # floats or times
    node_columns: dict[str, list[str]] = field(default_factory=dict)
    layers: list[str] | None = None  # of each row

    def make_mutual(self) -> None:
        """Makes each edge an arc each way."""
        self.rows = np.concatenate([self.rows, self.rows[:, ::-1]])
        self.edge_columns = {name: np.tile(v, 2) for name, v in self.edge_columns.items()}
        self.layers = self.layers and self.layers * 2


def names_a_source(source: Any) -> bool:
    """Whether it is a path or a generator, which the library reads by itself."""
    return isinstance(source, str | os.PathLike)


def edges_of(source: Any, options: dict[str, Any]) -> Edges | Frame:
    """A view of a directed graph's edges adds its direction to the options."""
    if is_frame(source):
        return edge_frame(source)
    if is_instance(source, "networkx", "Graph"):
        return _from_networkx(source, options.get("layer"))
    if is_instance(source, "igraph", "Graph"):
        return _from_igraph(source, options.get("layer"))
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(source):
        return _from_sparse(source)
    if type(source).__module__ == "networkx.classes.reportviews":
        source = _rows_of_view(source, options)
    if not isinstance(source, Iterable) or isinstance(source, Mapping | bytes):
        raise TypeError(
            f"a network can't be made of {type(source).__name__}; give a path, a generator, a"
            " NetworkX or igraph graph, a SciPy sparse matrix, edges in an array or DataFrame,"
            " or a dict of those by the name of their layer"
        )
    if isinstance(source, tuple) and len(source) == 2 and all(map(_is_vector, source)):
        if len(source[0]) != len(source[1]):
            raise InputError(f"there are {len(source[0])} sources for {len(source[1])} targets")
        ends = (pd.Series(plain_values(part)).reset_index(drop=True) for part in source)
        return edge_frame(pd.DataFrame(dict(zip(("source", "target"), ends, strict=True))))
    if isinstance(source, np.ndarray):
        return _from_array(source, bool({"columns", "weight", "layer"} & set(options)))
    return _from_rows(list(source), bool({"columns", "where", "layer"} & set(options)))


def _is_vector(part: Any) -> bool:
    kinds = np.ndarray | pd.Series | pd.Index | pd.api.extensions.ExtensionArray
    return is_foreign_column(part) or (isinstance(part, kinds) and part.ndim == 1)


def _rows_of_view(view: Any, options: dict[str, Any]) -> Any:
    if "Edge" not in type(view).__name__ or getattr(view, "keys", False) is True:
        raise InputError("give the graph itself, or a view of its edges without their keys")
    if not options.get("undirected") and getattr(view, "_viewer", view)._graph.is_directed():
        options["directed"] = True
    return view(data=True) if callable(view) else view


def _from_array(array: NDArray[Any], rows_are_edges: bool) -> Frame:
    if array.ndim != 2:
        raise InputError(f"an array of edges needs a row for each, not shape {array.shape}")
    if len(array) == 2 < array.shape[1] and not rows_are_edges:
        if array.shape[1] == 3:
            warn(
                ["the array was read as three edges, one in each column; `columns` says otherwise"]
            )
        array = array.T
    return edge_frame(pd.DataFrame(array, copy=False))


def _from_rows(rows: list[Any], is_table: bool) -> Edges | Frame:
    """Pairs, perhaps with a dict each, keep any hashable labels apart, as a graph does."""
    if any(isinstance(row, str) or not isinstance(row, Iterable) for row in rows):
        raise InputError("each edge must be a pair of labels, such as ('alice', 'bob')")
    rows = [tuple(row) for row in rows]
    if all(len(row) == 3 and isinstance(row[2], Mapping) for row in rows):
        attributes = [row[2] for row in rows]
    elif all(len(row) == 2 for row in rows) and not is_table:
        attributes = []
    else:
        return edge_frame(pd.DataFrame(rows, dtype=object))
    if is_table:
        ends = pd.DataFrame([row[:2] for row in rows], columns=["source", "target"], dtype=object)
        return edge_frame(pd.concat([ends, pd.DataFrame(attributes)], axis=1))
    ends_in_order = pd.Series([end for row in rows for end in row[:2]], dtype=object)
    codes, labels = pd.factorize(ends_in_order)
    if len(codes) > 0 and codes.min() < 0:
        raise InputError(f"row {int(codes.argmin()) // 2} of the edges lacks a label")
    return Edges(list(labels), codes.reshape(-1, 2), None, _numeric_columns(_by_key(attributes)))


def _numbers_in(column: "pd.Series[Any]") -> NDArray[Any]:
    if column.dtype.kind == "M" or pd.api.types.infer_dtype(column) in ("date", "datetime"):
        return pd.DatetimeIndex(pd.to_datetime(column, utc=True)).tz_convert(None).to_numpy()
    if column.dtype.kind == "m":
        return column.to_numpy()
    return column.to_numpy(np.float64, na_value=np.nan)


def _numeric_columns(columns: Iterable[tuple[Any, Any]]) -> dict[str, NDArray[Any]]:
    """Those that hold only gaps, and numbers, dates or lengths of time."""
    numeric = {}
    for name, values in columns:
        try:
            numeric[str(name)] = _numbers_in(pd.Series(values))
        except (TypeError, ValueError):
            continue
    return numeric


def _text_columns(columns: Iterable[tuple[Any, Sequence[Any]]]) -> dict[str, list[str]]:
    return {str(name): cell_texts(values) for name, values in columns}


def _by_key(attributes: Sequence[Mapping[Any, Any]]) -> Iterable[tuple[Any, list[Any]]]:
    for key in dict.fromkeys(chain.from_iterable(attributes)):
        yield key, [each.get(key) for each in attributes]


def _layer_names(values: Sequence[Any]) -> list[str] | None:
    return cell_texts(values) if any(value is not None for value in values) else None


def _from_networkx(graph: Any, layer: str | None) -> Edges:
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
        None if layer is None else _layer_names([each.get(layer) for each in attributes]),
    )


def _from_igraph(graph: Any, layer: str | None) -> Edges:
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
        _layer_names(graph.es[layer]) if layer in graph.es.attributes() else None,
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
