"""The studies of examples/studies, through their script, with few runs."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from studies import rows_of

STUDIES = Path(__file__).parents[2] / "examples" / "studies"


@pytest.fixture
def study(netspread, tmp_path):
    """Runs one study in a copy of the examples, and returns what it said and its sweep."""
    copy = tmp_path / "examples" / "studies"
    shutil.copytree(STUDIES, copy, ignore=shutil.ignore_patterns("results"))

    def run(name, *words, **variables):
        variables = os.environ | {"NETSPREAD_PROGRAM": netspread.program} | variables
        command = [copy / "run", name, *words]
        done = subprocess.run(command, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert "plot:" not in done.stderr
        sweep = copy / "results" / name / "sweep.csv"
        return done.stdout, rows_of(sweep) if sweep.exists() else []

    return run


def column(rows, name):
    return [float(row[name]) for row in rows]


@pytest.mark.parametrize("name", ["firth", "gemmetto"])
def test_a_study_without_its_data_is_skipped(study, name):
    told, rows = study(name, NETSPREAD_DATA="")
    assert f"{name} is skipped; it needs" in told
    assert not rows


def test_firth_takes_under_60_lines():
    texts = [(STUDIES / "firth" / name).read_text() for name in ("model.toml", "policies.toml")]
    assert sum(text.count("\n") for text in texts) < 60


@pytest.mark.usefixtures("data")
def test_firth_is_within_3_points(study):
    _, rows = study("firth", "--runs", "512")
    shares = [100 * cases / 468 for cases in column(rows, "entered_D1_median")]
    assert shares == pytest.approx([75, 66, 48, 16, 24, 11], abs=3)


@pytest.mark.usefixtures("data")
def test_wider_closures_prevent_more_and_cost_more(study):
    _, rows = study("gemmetto", "--runs", "150")
    none, one_class, _, school = column(rows, "ever_infected_mean")
    assert none > one_class > school
    none, one_class, _, school = column(rows, "entered_day_lost_mean")
    assert 0 == none < one_class < school


def test_lockdown_and_vaccine_help_the_town(study):
    _, rows = study("town", "--runs", "16", NETSPREAD_DATA="")
    at = {(row["lockdowns"], row["doses"]): row for row in rows}
    points = [at["0", "0"], at["10", "0"], at["10", "50"]]
    neither, lockdown, both = column(points, "ever_infected_mean")
    assert neither > lockdown > both
    neither, lockdown, both = column(points, "time_in_locked_down_mean")
    assert 0 == neither < both < lockdown
    assert float(at["0", "50"]["entered_vaccinated_mean"]) == 5000
