"""A function for each command. Their options come from the library's table."""

import os
import tempfile
from typing import Any

from ._call import call, call_on
from ._result import Result
from ._saved import folder_of
from ._table import COMMANDS, takes
from ._types import Path, Source


@takes(COMMANDS["simulate"])
def simulate(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """What happens, and how sure is that? Runs a model many times.

    `network` is a Network, or whatever Network() takes. The result has the tables `series`, `runs`
    and `nodes`.
    """
    return call_on("simulate", network, options, progress)


@takes(COMMANDS["info"])
def info(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """What was read, and what is its structure?

    The table `nodes` has each node's attributes, and a column for each of `measures`.
    """
    return call_on("info", network, options, progress)


@takes(COMMANDS["generate"])
def generate(spec: str, output: Path, *, progress: bool | None = None, **options: Any) -> Result:
    """Writes a generated network to the file `output`. To use one at once, call Network(spec)."""
    return call("generate", [("network", spec), ("output", os.fspath(output))], options, progress)


@takes(COMMANDS["predict"])
def predict(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """Mean-field curves and the stationary state, in tables laid out like those of simulate()."""
    return call_on("predict", network, options, progress)


@takes(COMMANDS["compare"])
def compare(
    first: Result | Path, second: Result | Path, *, progress: bool | None = None, **options: Any
) -> Result:
    """Do two results of simulate() differ? Each may be a Result, or a folder that holds one."""
    with tempfile.TemporaryDirectory() as scratch:
        sides = {"first": first, "second": second}
        folders = [(name, folder_of(side, f"{scratch}/{name}")) for name, side in sides.items()]
        return call("compare", folders, options, progress)
