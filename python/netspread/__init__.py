"""Tells how a disease, rumour or product spreads over a network.

Each command of the program is a function of the same name:

    result = netspread.simulate(graph, model="sir", beta=0.1, gamma=0.2, infect="random:5")
    result.plot()
"""

from ._commands import (
    bounds,
    calibrate,
    compare,
    fit,
    generate,
    immunize,
    infer,
    influence,
    info,
    predict,
    segregate,
    simulate,
    start,
    threshold,
)
from ._core import InputError
from ._core import version as __version__
from ._feedback import NetspreadWarning
from ._network import Network
from ._result import ConvergenceError, Result
from ._run import run
from ._saved import load
from ._stepping import Simulation

__all__ = [
    "ConvergenceError",
    "InputError",
    "NetspreadWarning",
    "Network",
    "Result",
    "Simulation",
    "__version__",
    "bounds",
    "calibrate",
    "compare",
    "fit",
    "generate",
    "immunize",
    "infer",
    "influence",
    "info",
    "load",
    "predict",
    "run",
    "segregate",
    "simulate",
    "start",
    "threshold",
]
