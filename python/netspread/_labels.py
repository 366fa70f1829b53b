"""The library knows nodes by text, and users by any hashable label. This goes between the two."""

import contextlib
import re
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+][0-9]+)?")


def _distinct_texts(labels: Sequence[Hashable]) -> list[str]:
    texts = list(map(str, labels))
    taken = set(texts)
    if len(taken) == len(texts) and "" not in taken:
        return texts
    # Some print alike, as 1 and "1" do, or print as nothing.
    used = {""}
    for place, text in enumerate(texts):
        if text in used:
            text = f"{labels[place]!r} (node {place})"
            while text in taken:
                text += "'"
            texts[place] = text
        used.add(text)
    return texts


def _number_or_text(text: str) -> Hashable:
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            if cell_text(number := kind(text)) == text:
                return number
    return text or None


class Labels:
    """Text that it doesn't hold stands for itself, as all the labels of a file do."""

    def __init__(self, labels: Sequence[Hashable] = ()) -> None:
        self.labels = list(labels)
        self.texts = _distinct_texts(labels)
        self.numbered = False  # If so, such text stands for the number that it spells.

    def __getstate__(self) -> dict[str, Any]:
        return {"labels": self.labels, "texts": self.texts, "numbered": self.numbered}

    def extend(self, labels: Sequence[Hashable], texts: Sequence[str]) -> None:
        """Where two have one text, the earlier is the one that comes back."""
        self.labels += labels
        self.texts += texts
        for cache in ("_text_by_label", "_label_by_text"):
            self.__dict__.pop(cache, None)

    @cached_property
    def _text_by_label(self) -> dict[Hashable, str]:
        return dict(zip(reversed(self.labels), reversed(self.texts), strict=True))

    @cached_property
    def _label_by_text(self) -> dict[str, Hashable]:
        return dict(zip(reversed(self.texts), reversed(self.labels), strict=True))

    def __contains__(self, label: object) -> bool:
        try:
            return label in self._text_by_label
        except TypeError:  # It is not hashable.
            return False

    def known_text(self, label: Hashable) -> str | None:
        return self._text_by_label[label] if label in self else None

    def text(self, label: Hashable) -> str:
        return self.known_text(label) or (cell_text(label) if self.numbered else str(label))

    def restored(self, texts: list[str]) -> Sequence[Hashable]:
        if texts == self.texts:
            return self.labels
        known = self._label_by_text
        unknown = _number_or_text if self.numbered else lambda text: text or None
        return [known[text] if text in known else unknown(text) for text in texts]

    def index(self, texts: list[str]) -> pd.Index:
        labels = self.restored(texts)
        # pandas would turn 1 and 2.5 into floats, and tuples into levels.
        mixed = len(set(map(type, labels))) > 1
        index: pd.Index = pd.Index(
            labels, dtype=object if mixed else None, name="node", tupleize_cols=False
        )
        return index


def typed_column(texts: "pd.Series[Any]") -> "pd.Series[Any]":
    """Numbers, unless that would lose a spelling that matters, as of 007, or 1.1 beside 1.10."""
    texts = texts.where(texts != "")
    distinct = texts.dropna().unique()
    if not all(isinstance(text, str) and PLAIN_NUMBER.fullmatch(text) for text in distinct):
        return texts
    numbers: pd.Series[Any] = pd.to_numeric(texts.astype(object))
    return numbers if numbers.nunique() == len(distinct) else texts


def cell_texts(values: Iterable[Any]) -> list[str]:
    """A node column as the library keeps it, where empty text is a missing value."""
    return ["" if pd.isna(value) is True else cell_text(value) for value in values]


def cell_text(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0")
    return str(value)
