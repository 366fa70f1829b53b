"""Takes what is in memory out of a study's options, and leaves marks in its place."""

import copy
from collections.abc import Mapping
from typing import Any

from ._call import _network_for, needs_network
from ._core import InputError
from ._labels import Labels
from ._memory import Memory, is_in_memory
from ._network import Network
from ._per_node import bind_per_node
from ._sources import names_a_source
from ._table import NETWORK_OPTIONS, Options

SHAPING = set(NETWORK_OPTIONS) - {"seed", "threads"}


def _needs_network(source: Any, options: Mapping[str, Any], known: Options) -> bool:
    """Layers that files or generators give stay in the scenario, which can then be repeated."""
    layers = options.get("add_layer")
    if isinstance(layers, Mapping) and all(map(names_a_source, layers.values())):
        options = {name: value for name, value in options.items() if name != "add_layer"}
    return needs_network(source, options, known)


def _is_case(axis: str, value: Any, known: Options) -> bool:
    """A dict may also be the value itself: layers by name, or columns of data."""
    if not isinstance(value, Mapping):
        return False
    if axis == "network" or is_in_memory(axis, value):
        return axis in value
    return axis not in known or set(value) <= {"name", *known}


def _swept_names(sweep: Mapping[str, Any], known: Options) -> set[str]:
    names = set(sweep)
    for axis, values in sweep.items():
        for value in values if isinstance(values, list | tuple) else ():
            names |= set(value) if _is_case(axis, value, known) else set()
    return names


def _marked(name: str, value: Any, known: Options, memory: Memory) -> Any:
    """One value in a sweep."""
    if name not in known or value is None:
        return value
    if name == "network" and not names_a_source(value):
        return memory.hold(name, (value if isinstance(value, Network) else Network(value))._core)
    if name != "network" and _needs_network("", {name: value}, known):
        raise InputError(
            f"`{name}` can't be swept over values in memory; sweep `network` over Networks that"
            " hold them, or sweep the names of their node columns, as in 'column:age'"
        )
    return memory.marked(name, value)


def _marked_axis(axis: str, values: Any, known: Options, memory: Memory) -> Any:
    """Values in memory have no text to be called by, so they become numbered cases."""
    if not isinstance(values, list | tuple):
        return values
    if all(_is_case(axis, value, known) for value in values):
        return [{key: _marked(key, v, known, memory) for key, v in case.items()} for case in values]
    marks = [_marked(axis, value, known, memory) for value in values]
    if all(mark is value for mark, value in zip(marks, values, strict=True)):
        return values
    return [{axis: [] if mark is None else mark} for mark in marks]


def _hold_network(
    tables: list[dict[str, Any]], known: Options, memory: Memory, progress: bool | None
) -> Labels:
    """Makes the network once, if any of it is in memory. The last of `tables` overrides."""
    merged = {k: v for table in tables for k, v in table.items() if k in known and v is not None}
    source = merged.pop("network", "")
    if not _needs_network(source, merged, known):
        return Labels()
    sweep = tables[0].get("sweep")
    swept = _swept_names(sweep, known) if isinstance(sweep, Mapping) else set()
    if clashes := sorted(swept & SHAPING):
        raise InputError(
            f"`{clashes[0]}` can't be swept, as the network and all values for its nodes that are"
            " in memory are made into one network. Sweep `network` over Networks that have those"
            " values as columns, and name them as 'column:NAME'"
        )
    if isinstance(source, str) and not source:
        raise InputError("values in memory need their network; give it as `network`")
    network = copy.copy(_network_for(source, merged, progress))
    if network._core.seed is not None and not isinstance(source, Network):
        if "seed" in swept:
            raise InputError(
                "`seed` can't be swept, as values in memory are for one draw of the network;"
                " sweep `run_seed`"
            )
        tables[-1]["seed"] = network._core.seed
    for table in tables:
        for name in SHAPING:
            table.pop(name, None)
        own = {k: v for k, v in table.items() if k in merged and v is not None}
        bound, network._core = bind_per_node(own, known, network)
        table.update(bound)
    tables[-1]["network"] = memory.hold("network", network._core)
    return network._labels


def hold_study(
    scenario: dict[str, Any],
    overrides: dict[str, Any],
    known: Options,
    memory: Memory,
    progress: bool | None,
) -> Labels:
    """Changes both dicts. Returns the labels of the network, if that is in memory."""
    labels = _hold_network([scenario, overrides], known, memory, progress)
    for table in scenario, overrides:
        table.update(memory.with_marks(table))
    if isinstance(scenario.get("sweep"), Mapping):
        axes = scenario["sweep"].items()
        scenario["sweep"] = {axis: _marked_axis(axis, v, known, memory) for axis, v in axes}
    return labels
