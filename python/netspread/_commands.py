"""A function for each command. Their options come from the library's table."""

import os
from typing import Any

from ._call import call, call_on, start_on
from ._chosen import remembered
from ._result import Result, if_converged
from ._stepping import Simulation
from ._table import COMMANDS, takes
from ._types import Path, Source


@takes(COMMANDS["simulate"])
def simulate(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """What happens, and how sure is that? Runs a model many times.

    `network` is a Network, or whatever Network() takes. The result has the tables `series`, `runs`
    and `nodes`. `fitted` may be the Result of fit().
    """
    return call_on("simulate", network, options, progress)


@takes(COMMANDS["simulate"])
def start(network: Source, *, progress: bool | None = None, **options: Any) -> Simulation:
    """Starts the runs of simulate(), and leaves it to the caller to advance them and act on them.

    They stop at no time by default.
    """
    return start_on(network, options, progress)


@takes(COMMANDS["info"])
def info(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """What was read, and what is its structure?

    The table `nodes` has each node's attributes, and a column for each of `measures`.
    """
    return call_on("info", network, options, progress)


@takes(COMMANDS["generate"])
def generate(spec: str, output: Path, *, progress: bool | None = None, **options: Any) -> Result:
    """Writes a generated network to the file `output`. To use one at once, call Network(spec)."""
    return call("generate", {"network": spec, "output": os.fspath(output)}, options, progress)


@takes(COMMANDS["threshold"])
def threshold(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """Will it take off? See summary["takes_off"], and for r0 summary["r0"].

    The table `estimates` has r0 from partial knowledge, and `nodes` the leading eigenvector.
    """
    return call_on("threshold", network, options, progress)


@takes(COMMANDS["predict"])
def predict(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """Expected curves and the stationary state, in tables laid out like those of simulate()."""
    return call_on("predict", network, options, progress)


@takes(COMMANDS["bounds"])
def bounds(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """What does local structure say of each node's risk?

    The table `nodes` has each node's bounds or degree window, and `hops` the mean bounds.
    """
    return call_on("bounds", network, options, progress)


@takes(COMMANDS["calibrate"])
def calibrate(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """Which susceptibility gives each group a share such as target={"A": 0.1, "B": 0.6}?

    The tables are `groups` and `nodes`. With `r0` in place of `target`, it finds beta.
    """
    return call_on("calibrate", network, options, progress)


@takes(COMMANDS["segregate"])
def segregate(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """What does clustering of the susceptible do to r0?

    The table `path` has q and r0 along the way, and `nodes` the susceptibilities at the end.
    """
    return call_on("segregate", network, options, progress)


@takes(COMMANDS["immunize"])
def immunize(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """Whom to protect? Chooses the `budget` nodes whose immunity leaves the fewest cases.

    summary["nodes"] lists them, best first, and can be given to simulate() as `immune`. The tables
    are `nodes`, `budgets` and, if r0 can be brought below 1, `containment`.
    """
    return remembered(call_on("immunize", network, options, progress))


@takes(COMMANDS["influence"])
def influence(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """Where to start? Chooses the `budget` starts that reach the most.

    summary["nodes"] lists them, best first, and can be given to simulate() as `infect`. The tables
    are `nodes` and `budgets`.
    """
    return remembered(call_on("influence", network, options, progress))


@takes(COMMANDS["fit"])
def fit(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """Which parameters explain the data? Fits each of unknown={"beta": (0, 0.2)}.

    `cases`, `events` or `observed` is a file or a frame. The tables are `samples` and `fitted`.
    Look at summary["fits"] first. Chains that don't converge raise a ConvergenceError.
    """
    return if_converged(call_on("fit", network, options, progress))


@takes(COMMANDS["infer"])
def infer(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """Where did it start, and who is infected? `observed` is a file or a data frame.

    The table `nodes` has each node's chances. Chains that don't converge raise a ConvergenceError.
    """
    return if_converged(call_on("infer", network, options, progress))


@takes(COMMANDS["compare"])
def compare(
    first: Result | Path, second: Result | Path, *, progress: bool | None = None, **options: Any
) -> Result:
    """Do two results of simulate() differ? Each may be a Result, or a folder that holds one."""
    return call("compare", {"first": first, "second": second}, options, progress)
