"""A network that is read once and used many times."""

import os
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._feedback import warn, watching
from ._frames import Frame, is_frame, node_frame
from ._labels import Labels
from ._options import given, option_pairs, plain_text
from ._sources import Edges, edges_of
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


class Network:
    """A network, converted once for any number of calls. It never changes."""

    @takes(NETWORK_OPTIONS)
    def __init__(self, source: Source, *, progress: bool | None = None, **options: Any) -> None:
        """Reads, generates or converts a network.

        `source` is a path; a generator such as "erdos-renyi:n=500,degree=6"; a NetworkX or igraph
        graph; a SciPy sparse matrix, whose entry (i, j) lets i infect j; or edges in an array, a
        list or a pandas, Polars or Arrow frame. `nodes` may be such a frame of attributes.
        """
        self._make(source, options, progress)
        warn(self._core.warnings)

    def _make(self, source: Source, options: dict[str, Any], progress: bool | None) -> None:
        options = with_direction(given("Network", options, NETWORK_OPTIONS))
        nodes = options.pop("nodes") if is_frame(options.get("nodes")) else None
        edges = None if names_a_source(source) else edges_of(source, options)
        self._labels = Labels(edges.labels if isinstance(edges, Edges) else ())
        node_table = None if nodes is None else node_frame(nodes, self._labels)
        pairs = option_pairs(options, NETWORK_OPTIONS, self._labels)
        table = None if node_table is None else node_table.core
        with watching(progress) as show:
            if edges is None:
                named = [("network", plain_text(source)), *pairs]
                self._core = _core.Network.load(named, None, table, show)
                return
            if isinstance(edges, Frame):
                self._core = _core.Network.load(pairs, edges.core, table, show)
            else:
                if options.get("directed") and edges.directed is False:
                    edges.make_mutual()
                self._core = _core.Network.from_arrays(
                    self._labels.texts,
                    np.ascontiguousarray(edges.rows, dtype=np.uint32),
                    bool(edges.directed),
                    edges.node_columns,
                    {name: np.ascontiguousarray(v) for name, v in edges.edge_columns.items()},
                    table,
                    pairs,
                    show,
                )
        for frame in (edges, node_table):
            if isinstance(frame, Frame):
                frame.extend_labels(self._labels)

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
