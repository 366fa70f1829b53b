"""Runs that go forward when told to."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._core import InputError
from ._feedback import warn, watching
from ._network import Network
from ._options import is_plain, plain_text
from ._per_node import in_node_order
from ._result import Result


def _time(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name}: give a number, not {value!r}")
    return float(value)


def _name(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"give the name of a state, total or status, not a {type(value).__name__}")
    return value


class Simulation:
    """Runs that can be looked at, acted on and copied between steps. start() makes one.

    A mask has True or False for each run and node, as is_in() gives it; or for each node alone,
    which serves all runs. Arrays follow the order of `nodes`, and a Series or dict goes by label.
    A Series from `counts`, such as `sim.counts.I > 100`, chooses all nodes of some runs.
    """

    def __init__(self, core: _core.Simulation, network: Network, progress: bool | None) -> None:
        self._core = core
        self._network = network
        self._progress = progress
        self._rows = pd.RangeIndex(core.runs, name="run")
        self._columns = pd.Index(core.quantities())
        self._lock = threading.Lock()  # The library works without the interpreter's.

    @contextmanager
    def _working(self) -> Iterator[Callable[[str, float], None]]:
        with self._lock, watching(self._progress) as show:
            yield show

    @property
    def time(self) -> float:
        """The time that all runs are at. In discrete time it is an int."""
        with self._lock:
            return int(self._core.time) if self._core.in_steps else self._core.time

    @property
    def nodes(self) -> pd.DataFrame:
        """The nodes' attributes, indexed by label, in the order of a mask's columns."""
        return self._network.nodes

    @property
    def counts(self) -> pd.DataFrame:
        """A row for each run, and a column for each state, total and status."""
        with self._working():
            counts = self._core.counts().T
        return pd.DataFrame(counts, self._rows.copy(), self._columns.copy(), copy=False)

    def advance(self, length: float | None = None, *, to: float | None = None) -> None:
        """Takes all runs forward by a length of time, or to a time.

        After Ctrl-C they are all at some earlier time, and can go on from there.
        """
        if (length is None) == (to is None):
            raise InputError("say how far, with either advance(1) or advance(to=30)")
        time = _time("advance", to if length is None else length)
        with self._working() as show:
            self._core.advance(time, to is None, show)

    def is_in(self, name: str) -> NDArray[np.bool_]:
        """Which nodes are in a state, total or status: a row for each run."""
        with self._working():
            mask = np.empty((self._core.runs, len(self._network)), dtype=np.bool_)
            self._core.mark(_name(name), mask.reshape(-1).view(np.uint8))
        return mask

    def give(self, status: str, mask: Any, *, lasting: float | None = None) -> None:
        """Gives a status that `policy` declares; by default for ever."""
        self._act("give", status, mask, None if lasting is None else _time("lasting", lasting))

    def lift(self, status: str, mask: Any) -> None:
        """Takes a status away, whoever gave it."""
        self._act("lift", status, mask, None)

    def move(self, mask: Any, *, to: str) -> None:
        """Moves nodes to a state at once, from whichever they are in."""
        self._act("move", to, mask, None)

    def set(self, **values: float | str) -> None:
        """Gives parameters of the model or its policies new values from now on, in all runs."""
        for name, value in values.items():
            if value is None or not is_plain(value):
                raise InputError(f"set: give {name} a number, or text such as 'column:NAME'")
        with self._working():
            told = self._core.warnings
            self._core.set([(name, plain_text(value)) for name, value in values.items()])
            notes = self._core.warnings[len(told) :]
        warn(notes)

    def copy(self, seed: int | None = None) -> "Simulation":
        """Runs with the same past. With a seed they go their own way, and without one the same."""
        is_whole = isinstance(seed, Integral) and not isinstance(seed, bool)
        if seed is not None and not (is_whole and 0 <= seed < 2**63):
            raise InputError(f"seed: give a whole number from 0 to 2**63 - 1, not {seed!r}")
        with self._working():
            core = self._core.copy(None if seed is None else int(seed))
        return Simulation(core, self._network, self._progress)

    def result(self) -> Result:
        """What simulate() gives, up to the present time. The runs can go on afterwards."""
        with self._working() as show:
            result = Result(self._core.result(show), self._network._labels)
            told = self._core.warnings
        warn(line for line in result.summary["warnings"] if line not in told)
        return result

    def _act(self, verb: str, name: str, mask: Any, lasting: float | None) -> None:
        flags = self._flags(verb, mask)
        with self._working():
            self._core.act(verb, _name(name), flags, lasting)

    def _flags(self, verb: str, mask: Any) -> NDArray[np.uint8]:
        if isinstance(mask, pd.DataFrame):
            raise InputError(f"{verb}: give the mask as an array, with frame.to_numpy()")
        runs, nodes = self._core.runs, len(self._network)
        if isinstance(mask, pd.Series) and mask.index.name == "run":  # as from `counts`
            if sorted(mask.index) != list(range(runs)):
                raise InputError(f"{verb}: a mask of runs needs one value for each run")
            mask = mask.sort_index().to_numpy()[:, None]
        elif isinstance(mask, Mapping | pd.Series):
            mask = in_node_order(verb, mask, self._network)
        if np.ma.is_masked(mask):
            raise InputError(f"{verb}: the mask has a missing value; make each True or False")
        array = np.asarray(mask)
        if array.dtype != np.bool_:
            raise InputError(
                f"{verb}: a mask has only True and False; to name nodes, use"
                " sim.nodes.index.isin(labels)"
            )
        if array.shape == (runs, 1):  # whole runs
            array = np.broadcast_to(array, (runs, nodes))
        if array.shape not in ((nodes,), (1, nodes), (runs, nodes)):
            raise InputError(
                f"{verb}: the mask's shape is {array.shape}; give {(runs, nodes)} for runs and"
                f" nodes, {(nodes,)} for nodes, or {(runs, 1)} for runs"
            )
        return np.ascontiguousarray(array).reshape(-1).view(np.uint8)

    def __copy__(self) -> "Simulation":
        return self.copy()

    def __deepcopy__(self, memo: dict[int, Any]) -> "Simulation":
        return self.copy()

    def __reduce__(self) -> str:
        raise TypeError("a Simulation can't be pickled; its result() can")

    def __repr__(self) -> str:
        runs = "1 run" if self._core.runs == 1 else f"{self._core.runs:,} runs"
        return f"<netspread.Simulation of {runs} at time {self.time:g}>"
