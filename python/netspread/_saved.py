"""Results that were saved to a folder."""

import contextlib
import json
import os
import pathlib
from collections.abc import Callable
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from . import _core
from ._chosen import remembered
from ._core import InputError
from ._labels import Labels
from ._printable import printable
from ._result import LABEL_COLUMNS, Result, page_data
from ._types import Path

TEXT_COLUMNS = (*LABEL_COLUMNS, "group", "state")
READ_ATTEMPTS = 3


def _unguarded(text: str) -> str:
    """Takes off the apostrophe that keeps a spreadsheet from running the text."""
    return text[1:] if text.startswith("'") and _core.needs_formula_guard(text) else text


def _column(name: str, texts: list[str], letter: str | None) -> Any:
    """Numbers are parsed here, as some versions of pandas miss their last digit."""
    if name not in TEXT_COLUMNS and letter != "t":
        if letter is None and texts and set(texts) <= {"true", "false"}:
            return np.array(texts) == "true"
        for kind in (float,) if letter == "f" else (int, float):
            with contextlib.suppress(ValueError, OverflowError):
                return np.array([kind(text or "nan") for text in texts], dtype=kind)
    return [_unguarded(text) for text in texts]


def _read_table(path: pathlib.Path, kinds: str) -> dict[str, Any]:
    """`kinds` has a letter for each column, if the report recorded them."""
    frame = pd.read_csv(path, dtype=str, na_filter=False, skip_blank_lines=False)
    letters = dict(zip(frame.columns, kinds, strict=False))
    return {
        _unguarded(name): _column(name, frame[name].tolist(), letters.get(name))
        for name in frame.columns
    }


def _open_summary(folder: pathlib.Path) -> BinaryIO:
    _core.recover_result(os.fspath(folder))
    try:
        return (folder / "summary.json").open("rb")
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(
            printable(f"{folder} is not a saved result: it has no summary.json")
        ) from None


def _is_replaced(file: BinaryIO) -> bool:
    try:
        return not os.path.samestat(os.fstat(file.fileno()), os.stat(file.name))
    except OSError:
        return True


class Saved:
    """All is read at once, so that the result outlives its folder."""

    def __init__(self, folder: pathlib.Path) -> None:
        self.folder = folder
        # A writer takes summary.json away first, so while that stays the other files belong to it.
        for _ in range(READ_ATTEMPTS):
            with _open_summary(folder) as summary:
                try:
                    self._read(summary.read())
                except FileNotFoundError:
                    if not _is_replaced(summary):
                        raise
                if not _is_replaced(summary):
                    return
        raise InputError(
            printable(f"another process keeps replacing the result in {folder}; wait for it")
        )

    def _read(self, summary: bytes) -> None:
        folder = self.folder
        try:
            self._summary = summary.decode("utf-8")
            layout = int(json.loads(self._summary)["format"])
        except (ValueError, KeyError, TypeError):
            raise InputError(
                printable(f"{folder / 'summary.json'} is not a summary by netspread")
            ) from None
        if layout > _core.format_version:
            raise InputError(
                printable(f"{folder} was written by a newer netspread; upgrade this one")
            )
        report = folder / "report.html"
        self._page = report.read_text("utf-8") if report.exists() else ""
        kinds = page_data(self._page).get("column_kinds", {})
        self._tables = {
            path.stem: _read_table(path, kinds.get(path.stem, ""))
            for path in sorted(folder.glob("*.csv"))
        }

    def summary(self) -> str:
        return self._summary

    def text(self) -> str:
        return str(page_data(self._page)["text"]) or f"The result in {self.folder}"

    def table_names(self) -> list[str]:
        return list(self._tables)

    def table(self, name: str, /) -> dict[str, Any]:
        return dict(self._tables[name])

    def page(self, progress: Callable[[str, float], None], /) -> str:
        return self._page

    def save(self, folder: str, overwrite: bool, progress: Callable[[str, float], None], /) -> None:
        raise InputError(
            printable(f"this result is saved already; to have it twice, copy {self.folder}")
        )


def load(folder: Path) -> Result:
    """Opens what `--out` or Result.save() wrote. Labels come back as text."""
    return remembered(Result(Saved(pathlib.Path(folder)), Labels()))
