"""The fits of examples/outbreaks, through their script. The benchmark checks the slow school."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

OUTBREAKS = Path(__file__).parents[2] / "examples" / "outbreaks"

# Maxima of each likelihood, found by separate NumPy code.
MAXIMA = json.loads((OUTBREAKS / "maxima.json").read_text())


@pytest.fixture
def script(netspread, tmp_path):
    """Runs the script in a copy of the examples."""
    copy = tmp_path / "examples" / "outbreaks"
    shutil.copytree(OUTBREAKS, copy, ignore=shutil.ignore_patterns("results"))

    def run(*words, status=0, **variables):
        variables = os.environ | {"NETSPREAD_PROGRAM": netspread.program} | variables
        done = subprocess.run([copy / "run", *words], env=variables, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def fitted(script, data, tmp_path):
    """Checks that an outbreak's fit converges and finds the maximum, and returns its parameters."""

    def fit(name):
        script(name)
        result = tmp_path / "examples" / "outbreaks" / "results" / name
        summary = json.loads((result / "summary.json").read_text())
        assert summary["converged"]
        best = {key: each["best"] for key, each in summary["parameters"].items()}
        assert best == pytest.approx(MAXIMA[name], rel=0.001)
        return summary["parameters"]

    return fit


def test_outbreaks_without_their_data_are_skipped(script):
    told = script(NETSPREAD_DATA="").stdout
    for name in [*MAXIMA, "school"]:
        assert f"{name} is skipped; it needs outbreaks/" in told


def test_an_unknown_outbreak_is_refused(script):
    assert "'measles' is no outbreak" in script("measles", status=2).stderr


def test_hagelloch_has_the_published_errors(fitted):
    found = fitted("hagelloch")
    spreads = [found[name]["sd"] for name in ("home", "class1", "class2", "village")]
    assert spreads == pytest.approx([0.0061, 0.0050, 0.00076, 0.00014], rel=0.15)


def test_tecumseh_has_the_errors_of_its_likelihood(fitted):
    found = fitted("tecumseh")
    assert [found["q"]["sd"], found["beta"]["sd"]] == pytest.approx([0.0097, 0.0071], rel=0.15)


def test_tomato_has_the_flat_prior_means(fitted):
    found = fitted("tomato")
    for name, mean in (("a", 0.0140), ("p", 1.359)):
        assert found[name]["mean"] == pytest.approx(mean, abs=0.2 * found[name]["sd"])


def test_medical_innovation_shows_no_clear_contagion(fitted):
    beta = fitted("innovation")["beta"]
    assert beta["best"] < 2 * beta["sd"]
