"""Runs the commands of docs/tutorial.md, and copies its pictures out of their reports.

Usage: python3 scripts/draw_tutorial.py
"""

import os
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = os.environ.get("NETSPREAD_PROGRAM", str(ROOT / "build/netspread"))

# Each picture's result folder and chart.
PICTURES = {
    "incidence": ("outbreak", "incidence"),
    "curves": ("outbreak", "curves"),
    "reach": ("outbreak", "reach"),
    "policies": ("choices", "incidence"),
    "cost": ("choices", "cost"),
    "posterior": ("fitted", "posterior_beta"),
    "fit": ("fitted", "fit"),
}


def follow(page: Path, folder: Path) -> str:
    """Saves a page's files in the folder, runs its commands there, and returns what they print."""
    text = page.read_text().replace("\\\n", "")
    for block, name in re.findall(r"```(?:toml|csv)\n(# (\S+)\n.*?)```", text, re.DOTALL):
        (folder / name).write_text(block)
    return "".join(
        subprocess.check_output([PROGRAM, *shlex.split(command)], cwd=folder, text=True)
        for command in re.findall(r"^    netspread (.*)", text, re.MULTILINE)
    )


def pictures(folder: Path) -> dict[str, str]:
    """The SVG of each picture, from the folder in which the tutorial was followed."""
    found = {}
    for name, (result, chart) in PICTURES.items():
        report = (folder / result / "report.html").read_text()
        svg = re.search(rf'<svg id="{chart}".*?</svg>', report, re.DOTALL)
        if svg is None:
            raise LookupError(f"the report of {result} has no chart {chart}")
        found[f"{name}.svg"] = svg[0] + "\n"
    return found


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        follow(ROOT / "docs/tutorial.md", Path(scratch))
        for name, svg in pictures(Path(scratch)).items():
            (ROOT / "docs/tutorial" / name).write_text(svg)


if __name__ == "__main__":
    main()
