"""The one way from a Python function to a command of the library."""

from collections.abc import Mapping
from typing import Any

from . import _core
from ._chosen import take_lists
from ._core import InputError
from ._feedback import warn, watching
from ._frames import is_frame
from ._labels import Labels
from ._memory import Memory
from ._network import Network, with_direction
from ._options import given, option_pairs, plain_text
from ._per_node import bind_per_node, is_per_node
from ._result import Result
from ._sources import names_a_source
from ._stepping import Simulation
from ._table import COMMANDS, NETWORK_OPTIONS, Options
from ._types import Source


def call(
    command: str, operands: dict[str, Any], options: dict[str, Any], progress: bool | None
) -> Result:
    """Runs a command that needs no network, or whose network the library reads by itself."""
    known, memory = COMMANDS[command], Memory()
    pairs = [(name, plain_text(value)) for name, value in memory.with_marks(operands).items()]
    pairs += option_pairs(memory.with_marks(given(command, options, known)), known, Labels())
    with watching(progress) as show:
        result = Result(_core.run(command, pairs, None, memory.for_core(), show), Labels())
    warn(result.summary["warnings"])
    return result


def call_on(command: str, source: Source, options: dict[str, Any], progress: bool | None) -> Result:
    """Runs a command on a Network, or on anything that one can be made of."""
    known = COMMANDS[command]
    options = given(command, options, known)
    take_lists(source, options)
    if not needs_network(source, options, known):
        return call(command, {"network": source}, with_direction(options), progress)

    network = _network_for(source, options, progress)
    options, core = bind_per_node(options, known, network)
    memory = Memory()
    pairs = option_pairs(memory.with_marks(options), known, network._labels)
    with watching(progress) as show:
        result = Result(_core.run(command, pairs, core, memory.for_core(), show), network._labels)
    told = core.warnings if network is source else []
    warn(line for line in result.summary["warnings"] if line not in told)
    return result


def start_on(source: Source, options: dict[str, Any], progress: bool | None) -> Simulation:
    known = COMMANDS["simulate"]
    options = given("start", options, known)
    if "fitted" in options:
        raise InputError("stepping can't serve `fitted`; use simulate")
    take_lists(source, options)
    network = _network_for(source, options, progress)
    options, core = bind_per_node(options, known, network)
    pairs = option_pairs(options, known, network._labels)
    with watching(progress) as show:
        started = _core.Simulation.start(pairs, core, show)
    told = core.warnings if network is source else []
    warn(line for line in started.warnings if line not in told)
    return Simulation(started, network, progress)


def needs_network(source: Source, options: Mapping[str, Any], known: Options) -> bool:
    """Whether some of the network, or of its nodes' values, is in memory."""
    return (
        not names_a_source(source)
        or is_frame(options.get("nodes"))
        or isinstance(options.get("add_layer"), Mapping)
        or any(is_per_node(known[name], value) for name, value in options.items())
    )


def _network_for(source: Source, options: dict[str, Any], progress: bool | None) -> Network:
    """Takes the options that shape the network out of `options`."""
    shared = ("seed", "threads")
    shaping = [name for name in options if name in NETWORK_OPTIONS and name not in shared]
    if isinstance(source, Network):
        if shaping:
            raise InputError(f"this Network is made already; give `{shaping[0]}` to Network()")
        return source
    own = {name: options.pop(name) for name in shaping}
    own |= {name: options[name] for name in shared if name in options}
    network = Network.__new__(Network)
    # Its notes come with those of the result.
    network._make(source, own, progress, options.get("fitted"))
    if network._core.seed is not None:  # One seed repeats the whole call.
        options["seed"] = network._core.seed
    return network
