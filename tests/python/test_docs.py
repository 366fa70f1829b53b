"""The examples in the docs run as they are written."""

import re
from pathlib import Path

import matplotlib
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.filterwarnings("ignore::netspread.NetspreadWarning", "ignore::DeprecationWarning")
def test_the_examples_run(tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    names = {}
    page = (ROOT / "docs/python.md").read_text()
    for example in re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        exec(example, names)
    assert names["fitted"].summary["converged"]
    assert names["found"].summary["converged"]
    assert (tmp_path / "flu/report.html").exists()


@pytest.mark.filterwarnings("ignore::netspread.NetspreadWarning")
def test_the_controllers_work():
    matplotlib.use("agg")
    names = {}
    page = (ROOT / "docs/stepping.md").read_text()
    for example in re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        exec(example, names)
    assert names["sim"].counts.R.mean() < 0.8 * names["untouched"].counts.R.mean()
    assert len(set(names["choices"])) > 1
