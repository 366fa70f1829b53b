"""Writes dicts as TOML, with every table inline."""

import json


def inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {inline(each)}' for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    return json.dumps(value)


def write_toml(path, table):
    path.write_text("".join(f"{key} = {inline(value)}\n" for key, value in table.items()))
