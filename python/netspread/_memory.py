"""Tables, results and networks that options name in place of files."""

import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from . import _core
from ._core import InputError
from ._frames import Frame, as_pandas, is_frame
from ._labels import cell_texts
from ._options import is_plain
from ._printable import printable
from ._result import Result
from ._saved import Saved

DATA_OPTIONS = ("cases", "events", "observed")
RESULT_OPTIONS = ("fitted", "first", "second")

Held: TypeAlias = pd.DataFrame | _core.Output | _core.Network


def _as_frame(name: str, value: Any) -> pd.DataFrame:
    if isinstance(value, pd.Series) and name == "cases":
        return pd.DataFrame({"time": value.index, "count": value.to_numpy()})
    if is_frame(value):
        frame = as_pandas(value)
        frame = frame.reset_index(drop=not any(frame.index.names))
    elif isinstance(value, Mapping):
        try:
            frame = pd.DataFrame(value)
        except ValueError:
            raise InputError(f"{name}: give each column as a list, all of one length") from None
    else:
        raise InputError(f"{name}: give a file, a data frame, or a dict of columns")
    if "node" in frame:
        frame["node"] = cell_texts(frame["node"].tolist())
    return frame


def _for_core(name: str, value: Held) -> _core.Table | _core.Output | _core.Network:
    return Frame(f"`{name}`", value.items()).core if isinstance(value, pd.DataFrame) else value


def _runs_of(saved: Saved) -> _core.Output:
    runs = saved.table("runs") if "runs" in saved.table_names() else {}
    numbers = {name: v.astype(np.float64) for name, v in runs.items() if isinstance(v, np.ndarray)}
    return _core.Output.of_runs(saved.summary(), numbers)


def _folder_of_fit(saved: Saved) -> str:
    summary = saved.folder / "summary.json"
    if summary.is_file() and summary.read_bytes() != saved.summary().encode():
        raise InputError(printable(f"fitted: {saved.folder} holds another result by now"))
    return os.fspath(saved.folder)


def is_in_memory(name: str, value: Any) -> bool:
    """Whether it is outbreak data or a result, and no path."""
    if name in RESULT_OPTIONS:
        return isinstance(value, Result)
    takes_away = isinstance(value, list) and not value  # from a scenario
    is_object = is_frame(value) or isinstance(value, Result) or not is_plain(value)
    return name in DATA_OPTIONS and is_object and not takes_away


class Memory:
    """The values of one call, by the marks that stand for them in the options. It pickles."""

    def __init__(self) -> None:
        self._values: dict[str, tuple[str, Held]] = {}

    def hold(self, name: str, value: Held) -> str:
        mark = _core.memory_mark(name, _for_core(name, value))
        self._values[mark] = name, value
        return mark

    def for_core(self) -> dict[str, _core.Table | _core.Output | _core.Network]:
        return {mark: _for_core(*held) for mark, held in self._values.items()}

    def marked(self, name: str, value: Any) -> Any:
        """The value, or if it is in memory, the text that names it."""
        if not is_in_memory(name, value):
            return value
        if name in DATA_OPTIONS:
            return self.hold(name, _as_frame(name, value))
        if not isinstance(value._store, Saved):
            return self.hold(name, value._store)
        if name == "fitted" and "parameters" in value.summary:
            return _folder_of_fit(value._store)
        return self.hold(name, _runs_of(value._store))

    def with_marks(self, options: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self.marked(name, value) for name, value in options.items()}
