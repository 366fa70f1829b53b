"""Hands a data frame to the library as it is. What its columns mean is for the library to say."""

import datetime
import sys
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._labels import Labels, cell_text

TIME_KINDS = {"M": "date", "m": "length"}  # by NumPy's letter


def is_instance(source: Any, module: str, name: str) -> bool:
    """A library that was never imported can't have made the source, so none is imported here."""
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], name))


def is_frame(source: Any) -> bool:
    kinds = [("pandas", "DataFrame"), ("polars", "DataFrame"), ("pyarrow", "Table")]
    return any(is_instance(source, *kind) for kind in [*kinds, ("pyarrow", "RecordBatch")])


def as_pandas(source: Any) -> pd.DataFrame:
    """Whole numbers beside a missing value stay whole, as floats would merge long labels."""
    if isinstance(source, pd.DataFrame):
        return source
    if is_instance(source, "polars", "DataFrame"):
        return pd.DataFrame({column.name: _polars_values(column) for column in source}, copy=False)
    frame: pd.DataFrame = source.to_pandas(integer_object_nulls=True)
    return frame


def _polars_values(column: Any) -> Any:
    if column.dtype.is_nested() or str(column.dtype).endswith("Int128"):
        return pd.Series(column.to_list(), dtype=object)
    if column.dtype.is_integer() and column.null_count() > 0:
        return pd.array(column.to_list())
    return column.to_numpy()


def is_foreign_column(values: Any) -> bool:
    kinds = [("polars", "Series"), ("pyarrow", "Array"), ("pyarrow", "ChunkedArray")]
    return any(is_instance(values, *kind) for kind in kinds)


def plain_values(values: Any) -> Any:
    """A column of Polars or Arrow, as NumPy or pandas has it. Anything else stays as it is."""
    if not is_foreign_column(values):
        return values
    if is_instance(values, "polars", "Series"):
        return np.asarray(_polars_values(values), object if values.null_count() else None)
    return values.to_pandas(integer_object_nulls=True).to_numpy()


def seconds_in(column: "pd.Series[Any]") -> NDArray[np.float64]:
    """Of dates or lengths of time, in whichever unit they are stored."""
    if column.dtype.kind == "M":
        moments = pd.DatetimeIndex(column.astype(object) if _is_arrow(column) else column)
        plain = moments if moments.tz is None else moments.tz_convert(None)
        lengths = plain.to_numpy() - np.datetime64(0, "s")
    else:
        lengths = pd.TimedeltaIndex(column.astype(object) if _is_arrow(column) else column).values
    return np.asarray(lengths / np.timedelta64(1, "s"))


def plain_numbers(values: NDArray[Any]) -> NDArray[np.float64]:
    """Dates and lengths of time become seconds."""
    is_time = values.dtype.kind in TIME_KINDS
    return np.ascontiguousarray(seconds_in(pd.Series(values)) if is_time else values)


def _is_arrow(column: "pd.Series[Any]") -> bool:
    return isinstance(column.dtype, pd.ArrowDtype)


def _object_text(value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        return cell_text(value.total_seconds()) + "s"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return cell_text(value)


class Frame:
    """`text_of` may know some values as labels already."""

    def __init__(
        self,
        name: str,
        columns: Iterable[tuple[Hashable, "pd.Series[Any]"]],
        has_header: bool = True,
        text_of: Callable[[Any], str | None] = lambda _: None,
    ) -> None:
        self.core = _core.Table(name, has_header)
        self._objects: list[tuple[list[Any], list[str]] | None] = []  # None for numbers
        for title, column in columns:
            self._add(str(title), column, text_of)

    def _add(
        self, name: str, column: "pd.Series[Any]", text_of: Callable[[Any], str | None]
    ) -> None:
        kind = column.dtype.kind
        fits = kind == "i" or (kind == "u" and not (column >= 2**63).any())
        self._objects.append(None)
        if fits and not column.hasnans:
            self.core.add_wholes(name, np.ascontiguousarray(column, dtype=np.int64), None)
        elif kind == "f":
            values = column.to_numpy(np.float64, na_value=np.nan)
            self.core.add_numbers(name, np.ascontiguousarray(values), "number")
        elif kind in TIME_KINDS:
            self.core.add_numbers(name, seconds_in(column), TIME_KINDS[kind])
        else:
            try:
                codes, distinct = pd.factorize(column)
            except (TypeError, NotImplementedError):  # It holds lists or the like.
                codes, distinct = pd.factorize(column.map(str))
            objects = distinct.tolist()
            texts = objects
            if not all(type(value) is str for value in objects):
                texts = [text_of(value) or _object_text(value) for value in objects]
            self.core.add_wholes(name, np.ascontiguousarray(codes, dtype=np.int64), texts)
            self._objects[-1] = objects, texts

    def extend_labels(self, labels: Labels) -> None:
        """Once it has been read: adds the values of the columns that proved to hold nodes."""
        found = [self._objects[place] for place in self.core.label_columns] or self._objects
        for objects, texts in filter(None, found):
            labels.extend(objects, texts)
        # Beside a column of text, numbers are text too, as 2 and "2" are then one node.
        plain = any(each is not None and each[0] is each[1] for each in found)
        labels.numbered = labels.numbered or (None in found and not plain)


def _with_index(frame: pd.DataFrame) -> list[tuple[Hashable, "pd.Series[Any]"]]:
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    return [*((level.name or "", level.to_series()) for level in levels), *frame.items()]


def edge_frame(source: Any) -> Frame:
    """An index is part of the table unless it merely numbers the rows."""
    frame = as_pandas(source)
    index = frame.index
    has_header = not isinstance(frame.columns, pd.RangeIndex)
    numbers_rows = index.dtype.kind in "iu" and (index.name is None or index.name in frame.columns)
    if has_header and (not numbers_rows or index.equals(frame.columns)):
        return Frame("the table of edges", _with_index(frame))
    return Frame("the table of edges", frame.items(), has_header)


def node_frame(source: Any, labels: Labels) -> Frame:
    frame = as_pandas(source)
    columns = list(frame.items())
    if isinstance(source, pd.DataFrame) or not isinstance(frame.index, pd.RangeIndex):
        index = frame.index.to_flat_index()
        # An index that someone has set holds the labels. Of any other, the library decides.
        is_set = (index.name is not None or index.dtype.kind not in "iu") and "node" not in frame
        columns.insert(0, ("node" if is_set else "", pd.Series(index)))
    return Frame("the table of nodes", columns, True, labels.known_text)
