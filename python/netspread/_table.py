"""The library's table of commands and options, and the signatures that follow from it."""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

from . import _core

Function = TypeVar("Function", bound=Callable[..., Any])


class OptionInfo(NamedTuple):
    name: str
    kind: str  # value, flag, list or operand
    type: str  # one of the aliases in _types.py, or a plain type
    help: str

    @property
    def per_node(self) -> bool:
        return self.type == "NodeValues"

    @property
    def chooses_nodes(self) -> bool:
        return self.type == "Choice"

    @property
    def annotation(self) -> str:
        """Python takes more for these than the command line does."""
        wider = {"nodes": "NodeTable", "group_by": "Value", "policy": "Value"}
        wider |= dict.fromkeys(("cases", "events", "observed"), "Data")
        wider["fitted"] = "Result | Path"
        return wider.get(self.name, self.type)


Options = dict[str, OptionInfo]


def _by_name(rows: Iterable[tuple[str, str, str, str]]) -> Options:
    return {row[0]: OptionInfo(*row) for row in rows}


COMMANDS = {name: _by_name(rows) for name, rows in _core.commands().items()}
NETWORK_OPTIONS = _by_name(_core.network_options())
_ALL_NAMES = {name for options in COMMANDS.values() for name in options}


def respelled(message: str) -> str:
    """A message of the library's, with `--group-by` as Python spells it."""

    def respell(match: re.Match[str]) -> str:
        name = match[1].replace("-", "_")
        return f"`{name}`" if name in _ALL_NAMES else match[0]

    if re.search(r"`(cases|events|observed)`, line", message):  # A frame has no lines.
        message = re.sub(r"\bline (?=\d)", "row ", message)
    message = re.sub(r"--weight (.+) uses it", r'weight="\1" uses it', message)
    message = re.sub(r"no tie, use --weight (.+)", r'no tie, use weight="\1"', message)
    return re.sub(r"(?<![\w'-])--([a-z][a-z0-9-]*)", respell, message).replace("--out:", "save:")


def keywords(options: Options) -> list[OptionInfo]:
    return [info for info in options.values() if info.kind != "operand"]


def documented(docstring: str | None, options: Options) -> str:
    lines = [
        textwrap.fill(f"{info.name}: {respelled(info.help)}", 88, subsequent_indent="    ")
        for info in keywords(options)
    ]
    lines.append("progress: Shows a bar. Default: after a second, in a terminal or a notebook")
    return f"{docstring}\n\nOptions:\n" + textwrap.indent("\n".join(lines), "    ") + "\n"


def takes(options: Options) -> Callable[[Function], Function]:
    """Spells out a function's **options, for help() and for completion in a notebook."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        own = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
        added = [
            inspect.Parameter(
                info.name,
                inspect.Parameter.KEYWORD_ONLY,
                default=None,
                annotation=f"{info.annotation} | None",
            )
            for info in keywords(options)
            if info.name not in signature.parameters
        ]
        function.__doc__ = documented(inspect.getdoc(function), options)
        function.__dict__["__signature__"] = signature.replace(parameters=own + added)
        return function

    return decorate
