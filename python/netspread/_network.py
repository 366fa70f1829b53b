"""A network that is read once and used many times."""

import os
import tempfile
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._core import InputError
from ._feedback import warn, watching
from ._labels import Labels, cell_texts
from ._options import given, option_pairs, plain_text
from ._sources import edges_of
from ._table import NETWORK_OPTIONS, takes
from ._types import Source


def names_a_source(source: Source) -> bool:
    """Whether it is a path or a generator, which the library reads by itself."""
    return isinstance(source, str | os.PathLike)


def with_direction(options: dict[str, Any]) -> dict[str, Any]:
    """In Python, directed=False overrides the source as undirected=True does."""
    if options.get("directed") in (False,) and "undirected" not in options:
        return {**options, "undirected": True}
    return options


def _by_label(table: pd.DataFrame) -> pd.DataFrame:
    """The row numbers that read_csv() leaves as the index would pass for numbered nodes."""
    numbered = table.index.name is None and isinstance(table.index, pd.RangeIndex)
    named = [name for name in table if str(name).lower() in ("node", "id", "node_id", "unnamed: 0")]
    if numbered and named:
        table = table.set_index(named[0])
    elif numbered and table.shape[1] > 1 and _could_be_labels(table.iloc[:, 0]):
        line = (
            "nodes: the labels were taken from the index, which only numbers the rows; if they are"
            f" in the column {table.columns[0]!r}, use set_index()"
        )
        warn([line])
    if not table.index.is_unique:
        twice = table.index[table.index.duplicated()][0]
        raise InputError(f"nodes: the label {twice!r} has two rows; keep one")
    return table


def _could_be_labels(column: "pd.Series[Any]") -> bool:
    whole = pd.api.types.is_integer_dtype(column.dtype)
    return whole and column.is_unique and list(column) != list(column.index)


class Network:
    """A network, converted once for any number of calls. It never changes."""

    @takes(NETWORK_OPTIONS)
    def __init__(self, source: Source, *, progress: bool | None = None, **options: Any) -> None:
        """Reads, generates or converts a network.

        `source` is a path; a generator such as "erdos-renyi:n=500,degree=6"; a NetworkX or igraph
        graph; a SciPy sparse matrix, whose entry (i, j) lets i infect j; or edges in an array, a
        list or a DataFrame. `nodes` may be a DataFrame of attributes, indexed by label.
        """
        self._make(source, options, progress)
        warn(self._core.warnings)

    def _make(self, source: Source, options: dict[str, Any], progress: bool | None) -> None:
        options = with_direction(given("Network", options, NETWORK_OPTIONS))
        in_memory = isinstance(options.get("nodes"), pd.DataFrame)
        table = _by_label(options.pop("nodes")) if in_memory else None
        self._labels = Labels()
        with watching(progress) as show:
            if names_a_source(source):
                self._core = _read(source, table, options, show)
            else:
                self._core = self._convert(source, table, options, show)

    def _convert(
        self,
        source: Source,
        table: pd.DataFrame | None,
        options: dict[str, Any],
        show: Callable[[str, float], None],
    ) -> _core.Network:
        columns = options.pop("columns", None)
        if isinstance(columns, str):
            columns = [name.strip() for name in columns.split(",")]
        edges = edges_of(source, columns, options.get("weight") == "weight")
        if options.get("directed") and edges.directed is False:
            edges.make_mutual()
        if table is not None:
            edges.add_node_table(table)
        self._labels = Labels(edges.labels)
        return _core.Network.from_arrays(
            self._labels.texts,
            np.ascontiguousarray(edges.rows, dtype=np.uint32),
            bool(edges.directed),
            edges.node_columns,
            {name: np.ascontiguousarray(v) for name, v in edges.edge_columns.items()},
            option_pairs(options, NETWORK_OPTIONS, self._labels),
            show,
        )

    @property
    def directed(self) -> bool:
        return self._core.directed

    @property
    def nodes(self) -> pd.DataFrame:
        """The attributes as text, indexed by label. Arrays of per-node values follow this order."""
        index = self._labels.index(self._core.labels())
        return pd.DataFrame(self._core.node_columns(), index=index).replace("", np.nan)

    def __len__(self) -> int:
        return self._core.node_count

    def __repr__(self) -> str:
        return f"<netspread.Network of {self._core.description}>"


def _read(
    source: Source,
    table: pd.DataFrame | None,
    options: dict[str, Any],
    show: Callable[[str, float], None],
) -> _core.Network:
    pairs = [("network", plain_text(source)), *option_pairs(options, NETWORK_OPTIONS, Labels())]
    if table is None:
        return _core.Network.load(pairs, show)
    # A node table joins a file's network while that is read, before splits and bins.
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "nodes.csv")
        columns = {str(name): cell_texts(values) for name, values in table.items()}
        pd.DataFrame(columns, index=cell_texts(table.index)).to_csv(path, index_label="node")
        return _core.Network.load([*pairs, ("nodes", path)], show).without_table_file()
