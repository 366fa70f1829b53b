"""The commands in the README and the manual run as they are written."""

import re
import shlex
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

MANUAL = [
    "contacts",
    "decide",
    "inference",
    "limits",
    "models",
    "networks",
    "policies",
    "report",
    "simulate",
    "social",
    "studies",
    "theory",
]
# Files that a page supposes the reader to have. Commands that name one are not run.
READERS_FILES = {"docs/networks.md": {"contacts.csv", "home.csv", "people.csv", "survey.xlsx"}}


@pytest.mark.parametrize("page", ["README.md", *(f"docs/{name}.md" for name in MANUAL)])
def test_the_commands_of_a_page_run(netspread, tmp_path, page):
    text = (ROOT / page).read_text().replace("\\\n", "")
    for name, content in re.findall(r"```(?:toml|csv)\n# (\S+)\n(.*?)```", text, re.DOTALL):
        (tmp_path / name).write_text(content)
    # Commands are indented, or stand in a block of shell code.
    text = re.sub(r"(?s)```sh\n(.*?)```", lambda block: textwrap.indent(block[1], "    "), text)
    commands = map(shlex.split, re.findall(r"^    netspread (.*)", text, re.MULTILINE))
    runnable = [words for words in commands if READERS_FILES.get(page, set()).isdisjoint(words)]
    assert runnable
    for words in runnable:
        assert netspread(*words).stdout


def test_every_command_has_help_with_an_example(netspread):
    names = re.findall(r"^  ([a-z]+)  +[A-Z]", netspread("--help").stdout, re.MULTILINE)
    assert len(names) >= 12
    for name in names:
        # Newer versions of CLI11 lay the text out anew.
        assert re.search(rf"Example:\s+netspread {name} ", netspread(name, "--help").stdout)


def prose_of(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def anchors_of(page):
    """The names that GitHub gives to a page's headings."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_a_file_and_a_heading():
    broken = []
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/*/README.md")]:
        for link in re.findall(r"\]\(([^):]+)\)", prose_of(page)):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors_of(target)):
                broken.append(f"{page.relative_to(ROOT)} links to {link}")
    assert not broken, "\n".join(broken)


def test_the_citation_has_the_version_of_the_build():
    built = re.findall(r"project\(netspread VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
    cited = re.findall(r"^version: (\S+)", (ROOT / "CITATION.cff").read_text(), re.MULTILINE)
    assert len(cited) == 1
    assert cited == built
