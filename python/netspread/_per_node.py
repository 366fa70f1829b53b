"""Options that give something for each node: arrays, dicts, Series and masks."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._core import InputError
from ._feedback import warn
from ._frames import plain_values
from ._labels import cell_texts
from ._network import Network
from ._options import is_plain
from ._table import OptionInfo, Options


def _is_mask(value: Any) -> bool:
    value = plain_values(value)
    if isinstance(value, list | tuple):
        return len(value) > 0 and all(isinstance(item, bool | np.bool_) for item in value)
    kinds = np.ndarray | pd.Series | pd.api.extensions.ExtensionArray
    return isinstance(value, kinds) and pd.api.types.infer_dtype(value) == "boolean"


def is_per_node(info: OptionInfo, value: Any) -> bool:
    """Whether the value can't be written out before the network's nodes are known."""
    if info.name == "set":
        return isinstance(value, Mapping) and not all(map(is_plain, value.values()))
    if info.chooses_nodes:
        return _is_mask(value)
    return (info.per_node or info.name == "group_by") and not is_plain(value)


def _note_shuffled_numbers(name: str, labels: list[str]) -> None:
    numbers = list(map(str, range(len(labels))))
    if labels != numbers and set(labels) == set(numbers):
        line = (
            f"{name}: an array follows the order of Network.nodes, which here is not 0, 1, 2, ...;"
            " to go by label, give pd.Series(array)"
        )
        warn([line])


def in_node_order(name: str, values: Any, network: Network) -> list[Any]:
    values = plain_values(values)
    if type(values).__module__.startswith("networkx."):  # Views such as G.degree hold pairs.
        values = dict(values)
    if not isinstance(values, Mapping | pd.Series):
        if getattr(values, "ndim", 1) != 1 or isinstance(values, set | frozenset):
            raise InputError(f"{name}: give a flat array, or a dict or Series by label")
        ordered = list(values)
        if len(ordered) != len(network):
            raise InputError(f"{name}: there are {len(ordered)} values for {len(network)} nodes")
        _note_shuffled_numbers(name, network._core.labels())
        return ordered
    by_text = {network._labels.text(label): value for label, value in values.items()}
    if len(by_text) < len(values):
        raise InputError(f"{name}: a label has two values; keep one")
    try:
        return [by_text[text] for text in network._core.labels()]
    except KeyError as error:
        label = network._labels.restored([error.args[0]])[0]
        raise InputError(f"{name}: the node {label!r} has no value; give it one") from None


def bind_per_node(
    options: dict[str, Any], known: Options, network: Network
) -> tuple[dict[str, Any], _core.Network]:
    """Moves per-node values into columns of a copy of the network, which the options then name."""
    columns: dict[str, list[str]] = {}

    def column(name: str, values: Any) -> str:
        columns[f"given {name}"] = cell_texts(in_node_order(name, values, network))
        return f"given {name}"

    def bound(name: str, value: Any) -> Any:
        if not is_per_node(known[name], value):
            return value
        if name == "set":
            return {k: v if is_plain(v) else f"column:{column(k, v)}" for k, v in value.items()}
        if name == "group_by":
            return column("groups", value)
        if known[name].chooses_nodes:
            flags = in_node_order(name, value, network)
            if any(pd.isna(flag) for flag in flags):
                raise InputError(f"{name}: the mask has a missing value; make each True or False")
            mask = np.array(flags, dtype=bool)
            return list(network._labels.index(network._core.labels())[mask])
        return f"column:{column(name, value)}"

    options = {name: bound(name, value) for name, value in options.items()}
    return options, network._core.with_node_columns(columns) if columns else network._core
