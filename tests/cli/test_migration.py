"""What 0.3.0 stored keeps its meaning, though the defaults have changed.

Never write tests/study/stored again: it stands for what users have on their disks.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest

STORED = Path(__file__).parents[1] / "study" / "stored" / "0.3.0"
# By folder: the keys for which the same command gives something else today.
CASES = {
    "weekly": ["until", "ever_infected"],
    "late-measure": ["until"],
    "ranked": ["entered.vaccinated"],
    "component": ["major_outbreak.threshold"],
    "short-period": ["end_time"],
    "seconds": ["time_unit", "ever_infected"],
    "no-night": ["ever_infected"],
    "predict": ["method", "ever_infected.mean"],
    "threshold": ["verdict"],
    "immunize": ["nodes"],
    "late-curve": ["parameters.beta"],
    "cases-only": ["parameters.beta"],
}


@pytest.fixture(autouse=True)
def stored(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)


def check(found, then, keys):
    for key in keys:
        now, old = found, then
        for part in key.split("."):
            now, old = now[part], old[part]
        if isinstance(old, dict):
            error = old["se"] if "se" in old else old["sd"] / old["ess"] ** 0.5
            assert now["mean"] == pytest.approx(old["mean"], abs=6 * error), key
        else:
            assert now == (pytest.approx(old) if isinstance(old, float) else old), key


@pytest.mark.parametrize("name", CASES)
def test_a_scenario_keeps_its_meaning(netspread, tmp_path, name):
    then = json.loads((tmp_path / name / "summary.json").read_text())
    check(netspread.json("run", f"{name}/scenario.toml", "--out", "again"), then, CASES[name])
    check(netspread.json("run", "again/scenario.toml"), then, CASES[name])

    # Without its record it is a scenario of today, so this is a case of a changed default.
    scenario = tmp_path / name / "scenario.toml"
    scenario.write_text(scenario.read_text().partition("[record]")[0])
    with pytest.raises(AssertionError):
        check(netspread.json("run", scenario), then, CASES[name])


def test_a_fit_keeps_its_model(netspread):
    found = netspread.json("simulate", "complete:n=1", "--fitted", "short-fit", "--runs", 20000)
    assert found["end_time"]["mean"] == pytest.approx(1.756, abs=0.05)


def test_an_unfinished_study_goes_on_as_it_began(netspread, tmp_path):
    (tmp_path / "second.txt").write_text("0 1\n")
    words = ["run", "sweep.toml", "--out", "sweep"]
    assert "Went on from 1 of 2 points" in netspread(*words).stderr
    with (tmp_path / "sweep" / "sweep.csv").open() as file:
        assert [row["method"] for row in csv.DictReader(file)] == ["individual"] * 2
    assert "finished already" in netspread(*words).stdout


def test_a_result_without_checksums_is_replaced_only_with_leave(netspread):
    words = ["run", "predict/scenario.toml", "--out", "predict"]
    assert "can't show whether it was edited" in netspread.refusal(*words)
    netspread(*words, "--overwrite")
    assert netspread.json(*words)["method"] == "individual"
