"""Outbreak data that are held in memory."""

import contextlib
import tempfile
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ._core import InputError
from ._frames import as_pandas, is_frame
from ._labels import cell_texts
from ._options import is_plain

DATA_OPTIONS = ("cases", "events", "observed")


def _as_frame(name: str, value: Any) -> pd.DataFrame:
    if isinstance(value, pd.Series) and name == "cases":
        return pd.DataFrame({"time": value.index, "count": value.to_numpy()})
    if is_frame(value):
        frame = as_pandas(value)
        return frame.reset_index(drop=not any(frame.index.names))
    if isinstance(value, Mapping):
        return pd.DataFrame(value)
    raise InputError(f"{name}: give a file, a data frame, or a dict of columns")


@contextlib.contextmanager
def data_as_files(options: dict[str, Any]) -> Iterator[None]:
    """Puts files in the place of tables, so that one reader checks all data."""
    with tempfile.TemporaryDirectory(prefix="netspread-data-from-memory-") as scratch:
        for name in DATA_OPTIONS:
            if is_plain(options.get(name)) and not is_frame(options.get(name)):
                continue
            frame = _as_frame(name, options[name])
            if "node" in frame:
                frame["node"] = cell_texts(frame["node"].tolist())
            options[name] = f"{scratch}/{name}.csv"
            frame.to_csv(options[name], index=False)
        yield
