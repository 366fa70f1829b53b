"""What every command returns."""

import html
import json
import os
import re
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

import pandas as pd

from ._feedback import watching
from ._labels import Labels, typed_column
from ._printable import printable
from ._types import Path

if TYPE_CHECKING:
    from collections.abc import Callable

    from matplotlib.axes import Axes

LABEL_COLUMNS = ("node", "source", "target")
CHARTS_IN_A_NOTEBOOK = 4


class Store(Protocol):
    """Where a result's parts come from: the library's Output, or a saved folder."""

    def summary(self) -> str: ...
    def text(self) -> str: ...
    def table_names(self) -> list[str]: ...
    def table(self, name: str, /) -> dict[str, Any]: ...
    def page(self, progress: "Callable[[str, float], None]", /) -> str: ...
    def save(
        self, folder: str, overwrite: bool, progress: "Callable[[str, float], None]", /
    ) -> None: ...


def page_data(page: str) -> dict[str, Any]:
    """The charts and the text that a report holds as data."""
    found = re.search(r'id="pictures-data">(.*?)</script>', page)
    data: dict[str, Any] = json.loads(found[1]) if found else {"charts": [], "text": ""}
    return data


class Result:
    """The summary, tables and charts of a command.

    `summary` is what `--json` prints, as a dict. Each table is a DataFrame under the name of its
    CSV file, such as `result.nodes`; `tables` lists them. print(result) tells it in words.
    """

    def __init__(self, store: Store, labels: Labels) -> None:
        self._store = store
        self._labels = labels
        self._frames: dict[str, pd.DataFrame] = {}
        self.summary: dict[str, Any] = json.loads(store.summary())
        sources = self.summary.get("source_set", {})
        for owner, key in (self.summary, "nodes"), (self.summary, "test_next"), (sources, "nodes"):
            if isinstance(owner.get(key), list):
                owner[key] = list(labels.restored(owner[key]))

    @property
    def tables(self) -> list[str]:
        return self._store.table_names()

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self.tables:
            raise AttributeError(f"this result has no {name!r}; its tables are {self.tables}")
        if name not in self._frames:
            self._frames[name] = self._frame(name)
        return self._frames[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def _frame(self, name: str) -> pd.DataFrame:
        columns = self._store.table(name)
        for column in LABEL_COLUMNS:
            if isinstance(columns.get(column), list):
                columns[column] = self._labels.index(columns[column])
        index = columns.pop("node") if name == "nodes" and "node" in columns else None
        if name == "nodes" and self.summary.get("command") == "info":
            for key, values in columns.items():
                if isinstance(values, list):
                    columns[key] = typed_column(pd.Series(values)).array
        return pd.DataFrame(columns, index=index)

    def save(self, folder: Path, *, overwrite: bool = False) -> None:
        """Writes what `--out` writes. A folder that holds anything but a result is refused.

        So is a result that was edited, or that another command wrote, unless `overwrite` is true.
        """
        with watching(None) as show:
            self._store.save(os.fspath(folder), overwrite, show)

    @cached_property
    def _page(self) -> str:
        with watching(None) as show:
            return self._store.page(show)

    @property
    def charts(self) -> list[str]:
        """The names that plot() takes."""
        return [chart["name"] for chart in page_data(self._page)["charts"]]

    def plot(self, chart: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draws one of the report's charts, by default the first, on new or given axes."""
        charts = {each["name"]: each for each in page_data(self._page)["charts"]}
        if not charts:
            raise ValueError("this result has no charts")
        if chart is not None and chart not in charts:
            raise ValueError(f"this result has no chart {chart!r}; it has {list(charts)}")
        try:
            from ._plot import draw
        except ModuleNotFoundError as error:
            raise ImportError("plot() needs Matplotlib: pip install matplotlib") from error
        return draw(charts[chart or next(iter(charts))], ax)

    def __repr__(self) -> str:
        return printable(self._store.text().rstrip())

    def _repr_html_(self) -> str:
        answer, _, figures = repr(self).partition("\n\n")
        pictures = re.findall(r"<svg .*?</svg>", self._page, re.DOTALL)[:CHARTS_IN_A_NOTEBOOK]
        return (
            f"<p><b>{html.escape(answer)}</b></p>\n"
            f'<div style="display: flex; flex-wrap: wrap; gap: 12px">{"".join(pictures)}</div>\n'
            f"<pre>{html.escape(figures)}</pre>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {
            "_store": self._store,
            "_labels": self._labels,
            "_frames": {},
            "summary": self.summary,
        }


class ConvergenceError(RuntimeError):
    """The chains of a fit or inference did not converge. `result` has what they gave."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        if "sweep" in self.result.summary:
            return "some points did not converge; see the column `converged` of .result.sweep"
        return repr(self.result).partition("\n\n")[0]


def if_converged(result: Result) -> Result:
    if not result.summary.get("converged", True):
        raise ConvergenceError(result)
    return result
