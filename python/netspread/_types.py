"""What the options may be, in signatures."""

import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import pandas as pd

Path: TypeAlias = str | os.PathLike[str]
NodeTable: TypeAlias = Path | pd.DataFrame | Any  # Polars and Arrow frames too
# A number; text such as "column:age"; an array in node order; a dict or Series by label.
NodeValues: TypeAlias = float | str | Iterable[float] | Mapping[Any, float]
# Text such as "random:5"; a label; a list of labels; or a list of those lists and texts.
Choice: TypeAlias = Hashable | Iterable[Any]
# As on the command line, or with a list for "1,2" and a dict for "A=1,B=2".
Value: TypeAlias = float | Path | Iterable[Any] | Mapping[Any, Any]
# A Network, or whatever Network() takes. The graph libraries are optional, and so go unnamed.
Source: TypeAlias = Any
# Outbreak data: a file, a data frame, a dict of columns, or for a curve a Series by time.
Data: TypeAlias = Path | pd.DataFrame | Mapping[str, Any] | Any
