"""Takes a dict of networks apart, for the library to join as layers."""

import os
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, TypeAlias

from ._core import InputError
from ._frames import Frame
from ._labels import Labels
from ._options import is_plain, plain_text
from ._sources import Edges, edges_of, names_a_source
from ._types import Source

Part: TypeAlias = Edges | Frame | str


def take_layers(source: Source, options: dict[str, Any]) -> tuple[Source, dict[str, Part]]:
    """The main network, and the layers that text can't name. The others stay in `add_layer`."""
    added = options.pop("add_layer", [])
    named = list(added.items()) if isinstance(added, Mapping) else []
    texts = [] if isinstance(added, Mapping) else [added] if is_plain(added) else list(added)
    if not all(isinstance(text, str) for text in texts):
        raise InputError("add_layer: give a dict from each layer's name to its network")
    is_dict = isinstance(source, Mapping) and not hasattr(source, "tocsr")  # as a dok_array is
    if is_dict and source and all(isinstance(name, str) for name in source):
        named += source.items()
        source = [] if os.path.exists("empty") else "empty"  # A file of that name would be read.
    layers: dict[str, Part] = {}
    for name, network in named:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"add_layer: {name!r} can't name a layer; use a word")
        if names_a_source(network) and "=" not in name:
            texts.append(f"{name}={plain_text(network)}")
        elif name in layers:
            raise InputError(f"add_layer: there is a layer {name!r} already; rename one")
        else:
            layers[name] = _part(network, options)
    if texts:
        options["add_layer"] = texts
    return source, layers


def _part(network: Source, options: dict[str, Any]) -> Part:
    if names_a_source(network):
        return plain_text(network)
    own: dict[str, Any] = {key: options[key] for key in ("weight", "undirected") if key in options}
    edges = edges_of(network, own)
    if isinstance(edges, Edges) and own.get("directed"):  # a view of a directed graph's edges
        edges.directed = True
    return edges


def shared_labels(parts: Sequence[Part]) -> Labels:
    """Equal labels get one text, in whichever layers they are."""
    lists = [part.labels for part in parts if isinstance(part, Edges)]
    return Labels(lists[0] if len(lists) == 1 else list(dict.fromkeys(chain(*lists))))
