"""The papers' scenarios, through their script. The slow ones get few runs and steps."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from studies import rows_of

PAPERS = Path(__file__).parents[2] / "examples" / "papers"
SHORT = ["--runs", "2", "--until", "12"]

# Patterns and their overrides, in the order in which they must run.
QUICKLY = {
    "gramatikov": {"figure": [], "equal": [], "fresh": ["--runs", "2", "--seed", "1"]},
    "castellini": {"at-15": SHORT, "comparison": [], "survival": SHORT},
    "zhukov": {"": []},
    "rapti": {
        **dict.fromkeys(["age", "clique-dies", "clique-floods", "clique-mixed", "enron"], SHORT),
        "clique-equations": [],
    },
    "kocarev": {
        "bounds": ["--at", "random:10"],
        "estimates": [],
        "neighbourhoods": [],
        "segregation": ["--max-q", "0.1"],
    },
}


@pytest.fixture
def papers(netspread, tmp_path):
    """Runs one paper in a copy of the examples, and returns the folder of its results."""
    copy = tmp_path / "examples" / "papers"
    shutil.copytree(PAPERS, copy, ignore=shutil.ignore_patterns("results"))

    def run(paper, **variables):
        variables = os.environ | {"NETSPREAD_PROGRAM": netspread.program} | variables
        told = ""
        for pattern, words in QUICKLY[paper].items():
            command = [copy / "run", f"{paper}/{pattern}", *words]
            done = subprocess.run(command, env=variables, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
            assert "plot:" not in done.stderr
            told += done.stdout
        results = copy / "results" / paper
        for file in (copy / paper).glob("*.toml"):
            skipped = f"{paper}/{file.stem} is skipped" in told
            assert (results / file.stem / "report.html").exists() != skipped
            assert not (skipped and variables.get("NETSPREAD_DATA"))
        return results

    return run


def column(results, name, heading):
    return [float(row[heading]) for row in rows_of(results / name / "sweep.csv")]


def test_gramatikov(papers, netspread, tmp_path):
    results = papers("gramatikov")
    uniform = column(results, "figure-4", "ever_infected_mean")
    scaled = column(results, "figure-5", "ever_infected_mean")
    assert min(uniform) == uniform[-1]
    assert all(less < more for less, more in zip(scaled, uniform, strict=True))

    for case in (PAPERS / "gramatikov/equal-mean.toml").read_text().split("network = ")[1:]:
        network, beta = case.split('"')[1], float(case.split("beta = ")[1].split()[0])
        netspread("info", network, "--seed", 1, "--measures", "betweenness", "--out", "info")
        values = [float(row["betweenness"]) for row in rows_of(tmp_path / "info/nodes.csv")]
        share = (sum(values) / len(values) - min(values)) / (max(values) - min(values))
        assert beta == pytest.approx(0.05 + 0.4 * share, abs=1e-4)


def test_castellini(papers):
    deaths = column(papers("castellini"), "survival", "final_D_mean")[::2]
    assert len(deaths) == 11
    assert deaths == sorted(deaths)


def test_zhukov(papers):
    results = papers("zhukov")
    r0 = column(results, "thresholds", "r0_spectral")
    lasting = column(results, "sis", "final_I_mean")
    assert [value > 1 for value in r0] == [value > 0 for value in lasting]
    assert [value > 1 for value in r0] == [False] * 5 + [True] * 10


def test_rapti_without_outside_data(papers):
    results = papers("rapti", NETSPREAD_DATA="")
    assert not list(results.glob("enron*"))
    rests = column(results, "clique-equations", "groups_A_stationary_I_mean")
    assert rests == pytest.approx([0, 999.975, 54.830], abs=1e-3)


def test_rapti_on_enron(papers, data):
    summary = json.loads((papers("rapti") / "enron-dies/summary.json").read_text())
    assert summary["peak"]["mean"] == 1866


def test_kocarev(papers, data):
    results = papers("kocarev")
    arcs = [int(float(row["arcs"])) for row in rows_of(results / "neighbourhoods/hops.csv")]
    assert arcs == [10, 1538, 45067, 207496]
    names = ["hops_1_lower", "hops_2_lower", "stationary", "hops_2_upper", "hops_1_upper"]
    for row in zip(*(column(results, "bounds", name) for name in names), strict=True):
        assert list(row) == sorted(row)
    path = rows_of(results / "segregation/path.csv")
    assert float(path[-1]["r0"]) > float(path[0]["r0"])
