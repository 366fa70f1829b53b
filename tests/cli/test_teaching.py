"""The tutorial, its notebook and the recipes run as written, and the figures that they quote hold.

The margins leave room for other random draws, as those may change between versions.
"""

import csv
import json
import math
import re
import runpy
import statistics
from pathlib import Path

import matplotlib
import pytest

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
DRAWING = runpy.run_path(str(ROOT / "scripts/draw_tutorial.py"))
PEOPLE = 5000

pytestmark = pytest.mark.filterwarnings(
    "ignore::netspread.NetspreadWarning", "ignore::DeprecationWarning"
)


class Followed:
    """A page whose commands have been run."""

    def __init__(self, name, folder):
        self.folder = folder
        self.prose = " ".join((DOCS / name).read_text().split())
        self.printed = DRAWING["follow"](DOCS / name, folder)

    def summary(self, result):
        return json.loads((self.folder / result / "summary.json").read_text())

    def column(self, table, name):
        with (self.folder / table).open() as file:
            return [float(row[name] or 0) for row in csv.DictReader(file)]

    def quoted(self, phrase):
        return numbers_in(self.prose, phrase)

    def says(self, phrase, *values, rel=0.05):
        assert self.quoted(phrase) == pytest.approx(list(values), rel=rel), phrase


def numbers_in(text, phrase):
    """The numbers that stand in the text where the phrase has a #."""
    found = re.search(r"(\d+(?:[,.]\d+)*)".join(map(re.escape, phrase.split("#"))), text)
    assert found, f"nothing says: {phrase}"
    return [float(number.replace(",", "")) for number in found.groups()]


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    return Followed("tutorial.md", tmp_path_factory.mktemp("tutorial"))


@pytest.fixture(scope="module")
def recipes(tmp_path_factory):
    return Followed("recipes.md", tmp_path_factory.mktemp("recipes"))


def execute(cells):
    names = {}
    for cell in cells:
        exec(cell, names)
    return names


def test_the_town_of_the_tutorial(tutorial, netspread):
    town = netspread.json("info", "town:n=5000", "--seed", 1, "--measures", "degree", "--out", "t")
    tutorial.says("The mean is about #,", town["degree"]["mean"], rel=0.08)
    tutorial.says("`transitivity` is about # here", town["transitivity"], rel=0.08)
    with (netspread.folder / "t/nodes.csv").open() as file:
        pupils = [int(row["degree"]) for row in csv.DictReader(file) if row["class"]]
    assert statistics.mean(pupils) == pytest.approx(2 * town["degree"]["mean"], rel=0.15)


def test_the_tutorial_shows_that_r0_overstates_spread(tutorial):
    (calibrated,) = numbers_in(tutorial.printed, "r0 is 2.5 with --beta #")
    tutorial.says("It answers that beta is about #,", calibrated, rel=0.08)
    for beta, result in (0.0175, "low"), (0.033, "guess"):
        counted = tutorial.column(f"{result}/generations.csv", "reproduction_number")[:3]
        r0 = 2.5 * beta / calibrated
        tutorial.says(f"| {beta} | # | # | # | # |", r0, *counted, rel=0.1)


def test_the_outbreak_of_the_tutorial(tutorial):
    outbreak = tutorial.summary("outbreak")
    size = outbreak["ever_infected"]
    assert outbreak["major_outbreak"]["probability"] > tutorial.quoted("over #% of runs")[0] / 100
    tutorial.says("`ever infected` | about # |", size["mean"])
    tutorial.says("**attack rate**, about #%", 100 * size["mean"] / PEOPLE)
    tutorial.says("at the peak` | about # |", outbreak["peak"]["mean"], rel=0.08)
    tutorial.says("| about day # |", outbreak["peak_time"]["mean"], rel=0.08)
    tutorial.says("about # points wide", 100 * (size["q95"] - size["q05"]) / PEOPLE, rel=0.25)
    bands = [outbreak["groups"][band] for band in ("5-18", "65+")]
    shares = [100 * band["ever_infected"]["mean"] / band["nodes"] for band in bands]
    tutorial.says("about #% at school age, and about #% from", *shares, rel=0.1)
    mixed = tutorial.quoted("an attack rate of #%")[0] / 100
    assert mixed == pytest.approx(1 - math.exp(-2.5 * mixed), abs=0.005)


def test_the_policies_of_the_tutorial(tutorial):
    cases, peaks, costs = (
        tutorial.column("choices/sweep.csv", f"{name}_mean")
        for name in ("ever_infected", "peak", "time_lost")
    )
    for row, name in enumerate(["nothing", "isolation", "with tracing"]):
        tutorial.says(f"| {name} | # | # | # |", cases[row], peaks[row], costs[row], rel=0.12)
    prevented = [100 * (1 - each / cases[0]) for each in cases[1:]]
    tutorial.says("about #% of the cases. With tracing, about #%", *prevented, rel=0.12)


def test_the_fit_of_the_tutorial(tutorial):
    assert "The four chains agree" in tutorial.printed
    beta = tutorial.summary("fitted")["parameters"]["beta"]
    phrase = "median is about #, and beta lies between # and # with"
    tutorial.says(phrase, beta["median"], beta["q05"], beta["q95"], rel=0.1)
    size = tutorial.summary("learnt")["ever_infected"]
    shares = [100 * size[end] / PEOPLE for end in ("q05", "q95")]
    tutorial.says("between about #% and #% in nine", *shares, rel=0.1)


def test_the_pictures_of_the_tutorial_can_be_redrawn(tutorial):
    shown = set(re.findall(r"\(tutorial/(\S+\.svg)\)", tutorial.prose))
    assert shown == set(DRAWING["pictures"](tutorial.folder))
    assert shown == {path.name for path in (DOCS / "tutorial").iterdir()}


def test_the_notebook_runs_and_agrees_with_the_page(tutorial, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    cells = json.loads((DOCS / "tutorial.ipynb").read_text())["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    assert not any(cell["outputs"] for cell in code), "clear the notebook's outputs"
    names = execute("".join(cell["source"]) for cell in code)
    names["plt"].close("all")
    for beta, row in names["infected_by_each"].iterrows():
        tutorial.says(f"| {beta} | # | # | # | # |", *row, rel=0.1)
    for name, row in names["choices"].iterrows():
        tutorial.says(f"| {name} | # | # | # |", *row, rel=0.12)
    assert names["fitted"].summary["converged"]
    tutorial.says("median is about #,", names["fitted"].samples["beta"].median(), rel=0.1)


def test_the_recipes_do_what_they_say(recipes):
    entered = recipes.summary("silent")["entered"]
    assert entered["A"]["mean"] / entered["I"]["mean"] == pytest.approx(4 / 6, rel=0.02)

    groups = recipes.summary("leaky")["groups"]
    yes, no = (groups[g]["ever_infected"]["mean"] / groups[g]["nodes"] for g in ("yes", "no"))
    recipes.says("only about #% lower", 100 * (1 - yes / no), rel=0.15)

    risks = recipes.column("diary/nodes.csv", "p_ever_infected")
    assert [risk > 0 for risk in risks] == [True, True, True, False, True]  # all but Dee

    assert min(recipes.column("power/nodes.csv", "mean_outbreak")) >= 1

    recipes.says("the bound on beta is #:", recipes.summary("bound")["critical_beta"], rel=1e-6)
    heights = recipes.column("sis/sweep.csv", "quasi_stationary_susceptibility")
    peak = recipes.column("sis/sweep.csv", "beta")[heights.index(max(heights))]
    recipes.says("near a beta of #.", peak, rel=0.07)


def test_the_calls_beside_those_of_other_packages_agree_with_them():
    page = (DOCS / "coming-from.md").read_text()
    examples = re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    # Covasim is installed only for the benchmarks.
    names = execute(example for example in examples if "import covasim" not in example)
    for theirs, ours in [
        (names["sizes"], names["sir"].summary["ever_infected"]),
        (names["infected"], names["sis"].summary["final"]["I"]),
    ]:
        error = math.hypot(ours["se"], ours["sd"] / math.sqrt(len(theirs)))
        assert sum(theirs) / len(theirs) == pytest.approx(ours["mean"], abs=5 * error)
    assert names["town"].summary["entered"]["quarantined"]["mean"] > 0


def test_the_option_reference_is_up_to_date():
    page = runpy.run_path(str(ROOT / "scripts/write_options.py"))["page"]
    remedy = "to write it again, run make and then .venv/bin/python scripts/write_options.py"
    assert (DOCS / "options.md").read_text() == page(), remedy
