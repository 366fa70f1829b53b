"""A function for each command. Their options come from the library's table."""

from typing import Any

from ._call import call_on
from ._result import Result
from ._table import COMMANDS, takes
from ._types import Source


@takes(COMMANDS["simulate"])
def simulate(network: Source, *, progress: bool | None = None, **options: Any) -> Result:
    """What happens, and how sure is that? Runs a model many times.

    `network` is a Network, or whatever Network() takes. The result has the tables `series`, `runs`
    and `nodes`.
    """
    return call_on("simulate", network, options, progress)
