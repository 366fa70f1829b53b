"""Writes docs/options.md from the table of commands, as the built command and package give it.

Usage: .venv/bin/python scripts/write_options.py
"""

import importlib
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = os.environ.get("NETSPREAD_PROGRAM", str(ROOT / "build/netspread"))

# Each group has the options that always come with the one named here, unless an earlier group does.
GROUPS = {
    "General options": "--seed",
    "Network options": "--nodes",
    "Model options": "--model",
    "Start options": "--infect",
}

OPENING = """\
<!-- Written by scripts/write_options.py. Change the table of commands, and run that. -->

# Commands and options

This is what `netspread COMMAND --help` prints, on one page. In a [scenario file](studies.md) and in
[Python](python.md), an option has the same name with `_` for `-`, as in `infectious_period`.
"""

# An entry of the help starts left of the column in which its description goes on.
ENTRY_START = re.compile(r"\n(?= {2,12}\S)")
ENTRY = re.compile(r" *(?:(-\w), *)?(\S+)(?: (\S+))?(?: REQUIRED)?\s+(.*)", re.DOTALL)


@dataclass(frozen=True)
class Option:
    name: str
    usage: str
    meaning: str


@dataclass(frozen=True)
class Command:
    name: str
    purpose: str
    example: str
    options: list[Option]


def help_of(*words: str) -> str:
    return subprocess.check_output([PROGRAM, *words, "--help"], text=True)


def repeatable_options() -> set[tuple[str, str]]:
    """Pairs of a command and an option. The help doesn't tell, so this asks the library."""
    sys.path.insert(0, str(ROOT / "build/python"))
    table = importlib.import_module("netspread._core").commands()
    return {("run", "--keep"), ("run", "--plot")} | {
        (command, "--" + name.replace("_", "-"))
        for command, options in table.items()
        for name, kind, _, _ in options
        if kind == "list"
    }


def read_command(name: str, repeatable: set[tuple[str, str]]) -> Command:
    text, example = help_of(name).split("Example:")
    options = []
    for section in re.findall(r"^(?:positionals|options):(\n.*?)\n\n", text, re.I | re.M | re.S):
        for entry in ENTRY_START.split(section)[1:]:
            parts = ENTRY.fullmatch(entry)
            if parts is None:
                raise ValueError(f"can't read this in the help of {name}: {entry}")
            short, option, value, meaning = parts.groups()
            usage = [f"{short}," if short else "", option if option[0] == "-" else "", value]
            meaning = " ".join(meaning.split())
            if (name, option) in repeatable:
                meaning += ". May be repeated"
            if option != "--help":
                options.append(Option(option, " ".join(filter(None, usage)), meaning))
    return Command(name, text.strip().splitlines()[0].strip(), " ".join(example.split()), options)


def read_commands() -> list[Command]:
    repeatable = repeatable_options()
    names = re.findall(r"^  ([a-z]+)  +[A-Z]", help_of(), re.MULTILINE)
    return [read_command(name, repeatable) for name in names]


def shared_groups(commands: list[Command]) -> dict[str, list[Option]]:
    groups: dict[str, list[Option]] = {}
    for title, key in GROUPS.items():
        takers = [each.options for each in commands if any(o.name == key for o in each.options)]
        groups[title] = [
            option
            for option in takers[0]
            if all(option in options for options in takers)
            and not any(option in earlier for earlier in groups.values())
        ]
    return groups


def link(title: str) -> str:
    return f"[{title.lower()}](#{title.lower().replace(' ', '-')})"


def table(heading: str, rows: list[tuple[str, str]]) -> str:
    cells = [(heading, "meaning"), ("---", "---"), *rows]
    return "".join("| " + " | ".join(c.replace("|", "\\|") for c in row) + " |\n" for row in cells)


def option_table(options: list[Option]) -> str:
    return table("option", [(f"`{option.usage}`", option.meaning) for option in options])


def command_section(command: Command, groups: dict[str, list[Option]]) -> str:
    taken = [title for title, group in groups.items() if set(group) <= set(command.options)]
    own = [each for each in command.options if not any(each in groups[title] for title in taken)]
    return (
        f"## {command.name}\n\n    {command.example}\n\n"
        f"Shared: {', '.join(map(link, taken))}.\n\n{option_table(own)}"
    )


def page() -> str:
    commands = read_commands()
    groups = shared_groups(commands)
    return "\n".join(
        [
            OPENING,
            table("command", [(link(command.name), command.purpose) for command in commands]),
            *(f"## {title}\n\n{option_table(group)}" for title, group in groups.items()),
            *(command_section(command, groups) for command in commands),
        ]
    )


if __name__ == "__main__":
    (ROOT / "docs/options.md").write_text(page())
