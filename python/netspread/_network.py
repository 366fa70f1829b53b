"""A network that is read once and used many times."""

from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._feedback import warn, watching
from ._frames import TIME_KINDS, Frame, is_frame, node_frame, plain_numbers
from ._labels import typed_column
from ._layers import Part, shared_labels, take_layers
from ._memory import Memory
from ._options import given, option_pairs, plain_text
from ._sources import Edges, edges_of, names_a_source
from ._table import NETWORK_OPTIONS, takes
from ._types import Source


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
        A dict of any of these, as `source` or `add_layer`, gives layers by name.
        """
        self._make(source, options, progress)
        warn(self._core.warnings)

    def _make(
        self, source: Source, options: dict[str, Any], progress: bool | None, fitted: Any = None
    ) -> None:
        options = with_direction(given("Network", options, NETWORK_OPTIONS))
        nodes = options.pop("nodes") if is_frame(options.get("nodes")) else None
        source, layers = take_layers(source, options)
        edges = plain_text(source) if names_a_source(source) else edges_of(source, options)
        parts = [edges, *layers.values()]
        self._labels = shared_labels(parts)
        node_table = None if nodes is None else node_frame(nodes, self._labels)
        pairs = option_pairs(options, NETWORK_OPTIONS, self._labels)
        memory = Memory()
        if fitted is not None and isinstance(edges, str):  # It may be the network of that fit.
            pairs.append(("fitted", plain_text(memory.marked("fitted", fitted))))
        main, *added = (self._for_core(part, bool(options.get("directed"))) for part in parts)
        with watching(progress) as show:
            self._core = _core.Network.load(
                [("network", main), *pairs] if isinstance(main, str) else pairs,
                None if isinstance(main, str) else main,
                None if node_table is None else node_table.core,
                dict(zip(layers, added, strict=True)),
                memory.for_core(),
                show,
            )
        # The labels of a file or a generator are text, however a table of nodes spells them.
        named_by_text = isinstance(edges, str) and edges != "empty"
        for frame in (*parts, None if named_by_text else node_table):
            if isinstance(frame, Frame):
                frame.extend_labels(self._labels)

    def _for_core(self, part: Part, directed: bool) -> _core.Rows | _core.Table | str:
        if not isinstance(part, Edges):
            return part if isinstance(part, str) else part.core
        if directed and part.directed is False:
            part.make_mutual()
        known, columns = self._labels, part.edge_columns.items()
        return _core.Rows(
            known.texts if part.labels == known.labels else list(map(known.text, part.labels)),
            np.ascontiguousarray(part.rows, dtype=np.uint32),
            bool(part.directed),
            part.node_columns,
            {name: plain_numbers(values) for name, values in columns},
            {name: TIME_KINDS[v.dtype.kind] for name, v in columns if v.dtype.kind in TIME_KINDS},
            part.layers,
        )

    @property
    def layers(self) -> list[str]:
        """The names of the layers, in order; empty if it has none."""
        return self._core.layer_names()

    @property
    def directed(self) -> bool:
        return self._core.directed

    @property
    def nodes(self) -> pd.DataFrame:
        """The attributes, indexed by label. Arrays of per-node values follow this order."""
        index = self._labels.index(self._core.labels())
        columns = self._core.node_columns().items()
        typed = {name: typed_column(pd.Series(texts)).array for name, texts in columns}
        return pd.DataFrame(typed, index=index)

    def __len__(self) -> int:
        return self._core.node_count

    def __repr__(self) -> str:
        return f"<netspread.Network of {self._core.description}>"
