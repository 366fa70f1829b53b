"""Writes _commands.pyi into a built package, so that editors and type checkers know each option.

Options are declared once, in the library. The build runs this, so the stub can't fall behind.
"""

import ast
import importlib
import sys
from pathlib import Path
from types import ModuleType

IMPORTS = """\
from ._result import Result
from ._stepping import Simulation
from ._types import Choice, Data, NodeTable, NodeValues, Path, Source, Value
"""


def spell_out(function: ast.FunctionDef, table: ModuleType) -> None:
    command = "simulate" if function.name == "start" else function.name
    options, arguments = table.COMMANDS[command], function.args
    own = {argument.arg for argument in arguments.args + arguments.kwonlyargs}
    for info in table.keywords(options):
        if info.name not in own:
            annotation = ast.parse(f"{info.annotation} | None", mode="eval").body
            arguments.kwonlyargs.append(ast.arg(info.name, annotation))
            arguments.kw_defaults.append(ast.Constant(None))
    arguments.kwarg = None
    function.body = [ast.Expr(ast.Constant(table.documented(ast.get_docstring(function), options)))]
    function.decorator_list = []


def main(folder: Path) -> None:
    # A bare package, as the real one imports pandas, which a build need not have.
    sys.modules["netspread"] = package = ModuleType("netspread")
    package.__path__ = [str(folder)]
    table = importlib.import_module("netspread._table")
    parts = [IMPORTS]
    for node in ast.parse((folder / "_commands.py").read_text()).body:
        if isinstance(node, ast.FunctionDef):
            spell_out(node, table)
            parts.append(ast.unparse(node) + "\n")
    (folder / "_commands.pyi").write_text("\n".join(parts))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
