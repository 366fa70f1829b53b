"""Writes Python values as the text that the library's options take."""

import difflib
import itertools
import os
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ._core import InputError
from ._labels import Labels
from ._table import OptionInfo, Options
from ._toml import inline_toml

Pairs = list[tuple[str, str]]
CHOICE_KINDS = ("nodes:", "file:", "random:", "top:", "bottom:", "typical:", "chance:", "each:")


def given(function: str, options: Mapping[str, Any], known: Options) -> dict[str, Any]:
    """The options that aren't None. Refuses unknown names as any function would."""
    for name in options:
        if name not in known or known[name].kind == "operand":
            nearest = "".join(
                f"; did you mean {match!r}?" for match in difflib.get_close_matches(name, known, 1)
            )
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}{nearest}")
    return {name: value for name, value in options.items() if value is not None}


def is_plain(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 0
    return isinstance(value, str | bytes) or not isinstance(value, Iterable)


def plain_text(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, bytes | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0")
    return str(value)


def _quoted(text: str) -> str:
    awkward = not text or text != text.strip() or any(mark in text for mark in ',="')
    return '"' + text.replace('"', '""') + '"' if awkward else text


def _text(value: Any) -> str:
    """[1, 2] is "1,2" and {"A": 1, "B": 2} is "A=1,B=2"."""
    if is_plain(value):
        return plain_text(value)
    if isinstance(value, Mapping | pd.Series):
        return ",".join(f"{_quoted(plain_text(key))}={_text(v)}" for key, v in value.items())
    return ",".join(map(plain_text, value))


def _prior_text(prior: Any) -> str:
    return plain_text(prior) if is_plain(prior) else ":".join(map(plain_text, prior))


def _is_label(value: Any, labels: Labels) -> bool:
    if value in labels:
        return True
    if isinstance(value, str):
        return not value.startswith(CHOICE_KINDS)
    return isinstance(value, tuple) or (is_plain(value) and not isinstance(value, os.PathLike))


def _refuse_if_no_labels(name: str, value: Any, items: list[Any]) -> None:
    """Numbers that mean something else would pass for the labels of numbered nodes."""
    if isinstance(value, pd.Series) and pd.api.types.is_numeric_dtype(value.dtype):
        raise InputError(f"{name}: say which are the labels, with series.index or series.tolist()")
    if any(isinstance(item, bool | np.bool_) for item in items):
        raise InputError(f"{name}: True and False are no labels here; give a list of labels")
    if len(items) > 2 and all(isinstance(item, Real) and item in (0, 1) for item in items):
        raise InputError(f"{name}: this looks like a mask; give np.array(mask, dtype=bool)")


def choice_texts(name: str, value: Any, labels: Labels) -> list[str]:
    """Labels in a row make one choice. Lists within a list, and texts like "top:5", make one each.

    All keep their order, which tells the state that each choice starts.
    """
    if isinstance(value, os.PathLike):
        return ["file:" + _quoted(os.fsdecode(value))]
    if name == "infect" and isinstance(value, str) and value == "each":
        return [value]  # The library tells whether a node has that label.
    if isinstance(value, Mapping | pd.DataFrame):
        raise InputError(f"{name}: give the labels as a list, such as list(table.index)")
    items = [value] if is_plain(value) or value in labels else list(value)
    _refuse_if_no_labels(name, value, items)
    texts = []
    for are_labels, run in itertools.groupby(items, lambda item: _is_label(item, labels)):
        if are_labels:
            texts.append("nodes:" + ",".join(_quoted(labels.text(item)) for item in run))
            continue
        for item in run:
            texts += [item] if isinstance(item, str) else choice_texts(name, item, labels)
    if not texts and name != "immune":  # Leaving it out would mean the default, not nobody.
        raise InputError(f"{name}: the list of nodes is empty")
    return texts


def option_texts(info: OptionInfo, value: Any, labels: Labels) -> list[str]:
    if info.chooses_nodes:
        return choice_texts(info.name, value, labels)
    if callable(value) or (isinstance(value, list | tuple) and any(map(callable, value))):
        instead = "a dict or a TOML file" if info.name in ("model", "policy") else "a value or text"
        raise InputError(f"{info.name}: a function can't be used here; give {instead}")
    if info.name in ("model", "policy") and not is_plain(value):
        items = [value] if isinstance(value, Mapping) else value
        return [plain_text(i) if is_plain(i) else inline_toml(i, info.name) for i in items]
    if info.name == "beta" and not is_plain(value):
        raise InputError(
            "beta: give a number, or 'column:NAME' for an edge column. Values that differ by node"
            " go in `infectivity` or `susceptibility`"
        )
    if info.name == "columns" and isinstance(value, Mapping):
        return [",".join(f"{role}={_quoted(plain_text(name))}" for role, name in value.items())]
    if info.name == "unknown" and isinstance(value, Mapping):  # {"beta": (0, 0.2)}
        return [f"{key}={_prior_text(prior)}" for key, prior in value.items()]
    if info.kind != "list" or is_plain(value):
        return [_text(value)]
    if isinstance(value, Mapping):  # set={"forget": 0.1} and bin={"age": [18, 65]}
        return [f"{key}{'=' if is_plain(v) else ':'}{_text(v)}" for key, v in value.items()]
    return [_text(item) for item in value]


def option_pairs(options: Mapping[str, Any], known: Options, labels: Labels) -> Pairs:
    return [
        (name, text)
        for name, value in options.items()
        for text in option_texts(known[name], value, labels)
    ]
