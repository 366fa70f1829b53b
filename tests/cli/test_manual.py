"""The commands in the README and the manual run as they are written."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize(
    "page",
    ["README.md", "docs/simulate.md", "docs/policies.md", "docs/social.md", "docs/inference.md"],
)
def test_the_commands_of_a_page_run(netspread, tmp_path, page):
    text = (ROOT / page).read_text().replace("\\\n", "")
    for name, content in re.findall(r"```(?:toml|csv)\n# (\S+)\n(.*?)```", text, re.DOTALL):
        (tmp_path / name).write_text(content)
    commands = re.findall(r"^    netspread (.*)", text, re.MULTILINE)
    assert commands
    for command in commands:
        assert netspread(*shlex.split(command)).stdout


def test_every_command_has_help_with_an_example(netspread):
    names = re.findall(r"^  ([a-z]+)  +[A-Z]", netspread("--help").stdout, re.MULTILINE)
    assert len(names) >= 12
    for name in names:
        assert f"Example:\n  netspread {name} " in netspread(name, "--help").stdout


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
