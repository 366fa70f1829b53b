"""Writes a dict as an inline TOML table, which the library takes in place of a file."""

import json
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from ._core import InputError

DEEPEST = 10


def inline_toml(value: Any, option: str, depth: int = 0) -> str:
    if depth > DEEPEST:
        raise InputError(f"{option}: the dict is nested more than {DEEPEST} deep")
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, Real):
        return str(int(value)) if isinstance(value, Integral) else repr(float(value))
    if isinstance(value, Mapping):
        entries = [
            f"{inline_toml(str(key), option)} = {inline_toml(item, option, depth + 1)}"
            for key, item in value.items()
            if item is not None
        ]
        return "{ " + ", ".join(entries) + " }"
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return "[" + ", ".join(inline_toml(item, option, depth + 1) for item in value) + "]"
    raise InputError(f"{option}: {value!r} is not a number, text, list or dict")
