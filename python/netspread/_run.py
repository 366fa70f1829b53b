"""Scenario files and sweeps."""

import json
import os
import pathlib
import re
import shutil
import tempfile
import weakref
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

from . import _core
from ._chosen import bring_seed
from ._core import InputError
from ._executor import drive, ready
from ._feedback import warn, watching
from ._labels import Labels
from ._memory import Memory
from ._network import with_direction
from ._options import Pairs, given, is_plain, option_pairs, option_texts, plain_text
from ._result import Result, if_converged
from ._saved import Saved
from ._study_memory import hold_study
from ._table import COMMANDS, OptionInfo
from ._types import Path

OVERRIDES = {
    name: info._replace(kind="value") if info.kind == "operand" else info
    for options in reversed(COMMANDS.values())
    for name, info in options.items()
} | {name: OptionInfo(name, "list", "", "") for name in ("keep", "plot")}


class SavedSweep(Saved):
    """A sweep's tables stream to the disk, so even an unsaved one has a folder."""

    def save(self, folder: str, overwrite: bool, progress: Callable[[str, float], None], /) -> None:
        if not self.folder.exists():
            raise InputError("this sweep's folder is gone; to keep one, give ns.run `out=`")
        _core.copy_sweep(os.fspath(self.folder), folder, overwrite, progress)


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(_toml_entries(value)) + "}"
    if isinstance(value, list | tuple | range | np.ndarray | pd.Series | pd.Index):
        return "[" + ", ".join(map(_toml, value)) + "]"
    if isinstance(value, bool | int | float | np.number | np.bool_):
        return plain_text(value)
    if isinstance(value, str | os.PathLike):
        return json.dumps(plain_text(value), ensure_ascii=False)
    raise InputError(f"a scenario can't hold a {type(value).__name__}; save it and name the file")


def _toml_entries(table: Mapping[str, Any]) -> list[str]:
    return [f"{_toml(str(key))} = {_toml(item)}" for key, item in table.items() if item is not None]


def _written(name: str, value: Any, labels: Labels) -> Any:
    """An option as a scenario file has it, from any form that its keyword takes."""
    if name not in OVERRIDES or value is None or is_plain(value):
        return value
    return option_texts(OVERRIDES[name], value, labels)


def _written_cases(cases: list[Any] | tuple[Any, ...], labels: Labels) -> list[Any]:
    return [
        {name: _written(name, value, labels) for name, value in case.items()}
        if isinstance(case, Mapping)
        else case
        for case in cases
    ]


def _written_axis(name: str, values: Any, labels: Labels) -> Any:
    """Values that aren't plain become named cases."""
    if not isinstance(values, list | tuple):
        return values
    if name not in OVERRIDES:
        return _written_cases(values, labels)
    if all(value is not None and is_plain(value) for value in values):
        return values
    if all(isinstance(value, Mapping) and set(value) <= {"name", *OVERRIDES} for value in values):
        return _written_cases(values, labels)
    cases = []
    for value in values:
        texts = [] if value is None else option_texts(OVERRIDES[name], value, labels)
        cases.append({"name": " ".join(texts) or "none", name: texts})
    return cases


def _scenario_text(scenario: Mapping[str, Any], labels: Labels) -> str:
    table = {
        name: _written(name, value, labels)
        for name, value in with_direction(dict(scenario)).items()
    }
    if isinstance(table.get("sweep"), Mapping):
        table["sweep"] = {
            name: _written_axis(name, axis, labels) for name, axis in table["sweep"].items()
        }
    return "\n".join(_toml_entries(table))


def _seed_of_lists(scenario: dict[str, Any]) -> dict[str, Any]:
    sweep = scenario.get("sweep")
    axes = dict(sweep) if isinstance(sweep, Mapping) else {}
    if "seed" in axes:
        scenario["seed"] = "swept"
    had_seed = "seed" in scenario
    bring_seed(scenario.get("network"), scenario, axes.values())
    return {"seed": scenario["seed"]} if "seed" in scenario and not had_seed else {}


def _overrides(options: dict[str, Any], labels: Labels) -> Pairs:
    options = with_direction(options)
    pairs = option_pairs(options, OVERRIDES, labels)
    return pairs + [(name, "") for name in options if name not in dict(pairs)]  # Empty lists.


def _is_sweep(source: str, is_text: bool, pairs: Pairs) -> bool:
    try:
        with watching(False):
            return _core.is_sweep(source, is_text, pairs)
    except InputError as error:  # A dict has no lines.
        error.args = (re.sub(r"^the scenario, line \d+", "the scenario", str(error)),)
        raise


def _finished(
    source: str,
    is_text: bool,
    pairs: Pairs,
    memory: Memory,
    out: str | None,
    executor: Any,
    progress: bool | None,
) -> _core.Output:
    executor, workers = (None, 0) if executor is None else ready(executor)
    try:
        with watching(progress) as show:
            study = _core.Study(source, is_text, pairs, out, workers, memory.for_core(), show)
            try:
                if executor is not None:
                    drive(study, memory, executor, workers, show)
                return study.finish(show)
            finally:
                study.close()
    except InputError as error:
        error.args = (str(error).replace("save:", "`out`:", 1),)
        raise


def run(
    scenario: Path | Mapping[str, Any],
    *,
    out: Path | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Result:
    """Repeats a scenario, or sweeps any of its values. A sweep's table is `result.sweep`.

    scenario: a TOML file, or a dict of the same shape, whose paths start from the working folder.
    out: a folder for the results. The same call then goes on from where it was stopped.
    executor: does the work in place of this process's threads, with the same results. Any
        concurrent.futures executor will do, or a Dask client.
    options: any of the scenario's command. They override the scenario.

    Networks, tables, values for each node and fits may be in memory, as for the other functions.
    """
    is_text = isinstance(scenario, Mapping)
    table = dict(scenario) if isinstance(scenario, Mapping) else {}
    options = given("run", options, OVERRIDES)
    if is_text:
        options |= _seed_of_lists({**table, **options})
    memory = Memory()
    labels = hold_study(table, options, OVERRIDES, memory, progress)
    source = _scenario_text(table, labels) if isinstance(scenario, Mapping) else os.fspath(scenario)
    pairs = _overrides(options, labels)
    folder = None if out is None else os.fspath(out)
    sweeps = _is_sweep(source, is_text, pairs)
    if not sweeps:
        output = _finished(source, is_text, pairs, memory, folder, executor, progress)
        result = Result(output, labels)
        notes = result.summary["warnings"]
    else:
        place = tempfile.mkdtemp(prefix="netspread-") if folder is None else folder
        try:
            output = _finished(source, is_text, pairs, memory, place, executor, progress)
            store = SavedSweep(pathlib.Path(place).resolve())
        except BaseException:
            if folder is None:
                shutil.rmtree(place, ignore_errors=True)
            raise
        if folder is None:
            weakref.finalize(store, shutil.rmtree, place, ignore_errors=True)
        result = Result(store, labels)
        notes = json.loads(output.summary())["warnings"]  # Those on the folder are not stored.
    warn(notes)
    return if_converged(result)
