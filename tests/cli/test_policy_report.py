"""What the report draws of new cases, policies and layers, and what sweeps of policies store."""

import json
import math
import re
import shutil

import pytest
from studies import files_in, rows_of

PATH = "source,target\n" + "".join(f"{i},{i + 1}\n" for i in range(9))
ON_PATH = "path.csv --model si --beta 1 --infect nodes:0"
PAUSE = """status.off.contacts = 0
policy = [{name = "pause", when = "I >= 3", times = 1, status = "off", for = "days"}]
parameters.days = 2
"""
STUDY = """network = "path.csv"
model = "si"
beta = 1
infect = "nodes:0"
until = 6
runs = 4
seed = 1
"""


@pytest.fixture(autouse=True)
def inputs(tmp_path):
    (tmp_path / "path.csv").write_text(PATH)
    (tmp_path / "pause.toml").write_text(PAUSE)


def drawn(netspread, words, command="simulate"):
    """The charts by name, and the replay."""
    shutil.rmtree(netspread.folder / "out", ignore_errors=True)
    netspread(command, *words.split(), "--seed", 1, "--out", "out")
    page = (netspread.folder / "out" / "report.html").read_text()
    data = json.loads(re.search('id="pictures-data">(.*?)</script>', page)[1])
    return {chart["name"]: chart for chart in data["charts"]}, data["replay"]


def swept(netspread, text):
    (netspread.folder / "study.toml").write_text(STUDY + text)
    return drawn(netspread, "study.toml", "run")[0]


def test_it_leads_with_new_cases_and_marks_the_measures(netspread):
    charts, replay = drawn(
        netspread,
        f"{ON_PATH} --policy pause.toml --until 6 --time-unit day"
        " --intervene isolate:nodes:9,from=1,to=4 --intervene scale:beta=1,at=5",
    )
    assert list(charts)[:2] == ["incidence", "statuses"]
    cases = charts["incidence"]
    assert cases["traces"][0]["y"] == [1, 1, 1, 0, 0, 1, 1]
    assert (cases["x"]["label"], cases["y"]["label"]) == ("time (days)", "new cases per day")
    assert [(each["name"], each["from"], each["to"]) for each in cases["periods"]] == [
        ("isolate:nodes:9", 1, 4),
        ("pause", 2, 2),
        ("scale:beta=1", 5, 6),
    ]
    assert charts["statuses"]["traces"][0]["y"] == [0, 0, 10, 10, 0, 0, 0]
    assert [frame.count("1") for frame in replay["status_frames"]] == [0, 0, 10, 10, 0, 0, 0]
    assert replay["counts"][2] == [7, 3, 10]


def test_major_outbreaks_are_apart_from_those_that_die_out(netspread):
    charts, _ = drawn(netspread, "path.csv --beta 0.5 --gamma 1 --infect nodes:0 --major 3")
    major, minor = charts["incidence"]["traces"]
    assert major["y"][:3] == [1, 1, 1]
    assert minor["name"].startswith("died out")
    assert minor["y"][:3] == [pytest.approx(1), pytest.approx(1 / 3, abs=0.06), pytest.approx(0)]
    assert charts["major"]["traces"][0]["y"][:3] == [1, 1, 1]


def test_a_fine_grid_is_pooled_without_losing_cases(netspread, tmp_path):
    words = "path.csv --model si --beta 1 --time continuous --until 10 --major 1"
    cases = drawn(netspread, words)[0]["incidence"]
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert cases["y"]["label"] == "new cases per 0.2 units of time"
    assert sum(cases["traces"][0]["y"]) == pytest.approx(summary["ever_infected"]["mean"])


def test_a_long_model_keeps_bands_and_the_mean_field_sums_its_totals(netspread, tmp_path):
    stages = [f"I{i}" for i in range(8)]
    steps = [
        f"{one} -> {other} : 0.5" for one, other in zip(stages, [*stages[1:], "R"], strict=True)
    ]
    (tmp_path / "long.toml").write_text(
        f"states = {['S', *stages, 'R']}\nreactions = {['S + I1 -> I0 + I1 : 0.1', *steps]}\n"
        "totals.early = ['I0', 'I1']"
    )
    words = "complete:n=40 --model long.toml --until 30"
    charts, replay = drawn(netspread, words)
    banded = {trace["name"] for trace in charts["curves"]["traces"] if trace["low"]}
    assert len(banded) == 3 and {"S", "R"} < banded
    assert len(set(replay["colours"])) == len(replay["counts"][0]) == 10
    netspread("predict", *words.split(), "--method", "individual", "--out", "predicted")
    early = [0] * 31
    for row in rows_of(tmp_path / "predicted" / "series.csv"):
        if row["state"] in ("I0", "I1"):
            early[int(float(row["time"]))] += float(row["mean"])
    assert charts["totals"]["traces"][1]["y"] == pytest.approx(early, rel=1e-5)


@pytest.mark.parametrize(
    ("ending", "more", "overlaid"),
    [
        ('"I -> R : 0.5"]', "", True),
        ('"I -> R : 0.5"]', "--policy pause.toml", False),
        ('"I -> end : 0.5"]\nbranches.end = {R = 0.5, S = 0.5}', "", False),
        ('"I -> R : after fixed:d"]\nparameters.d = "scale:degree,2,4"', "", False),
    ],
)
def test_no_mean_field_where_it_would_be_wrong(netspread, tmp_path, ending, more, overlaid):
    model = 'states = ["S", "I", "R"]\nreactions = ["S + I -> I + I : 0.5", ' + ending
    (tmp_path / "model.toml").write_text(model)
    charts, _ = drawn(netspread, f"path.csv --model model.toml --until 9 {more}")
    assert any(trace["style"] == "dashed" for trace in charts["curves"]["traces"]) == overlaid


def test_infections_by_layer(netspread, tmp_path):
    (tmp_path / "two.csv").write_text("source,target,kind\na,b,home\nb,c,work\nc,d,work\n")
    chart = drawn(netspread, "two.csv --layer kind --model si --beta 1 --infect nodes:a")[0][
        "layers"
    ]
    assert (chart["y"]["names"], chart["traces"][0]["x"]) == (["home", "work"], [1, 2])


@pytest.mark.parametrize("how", ["--group-by side", "--weight w"])
def test_the_replay_of_a_complete_network_shows_its_groups(netspread, tmp_path, how):
    pairs = [(i, j) for i in range(30) for j in range(i)]
    rows = "".join(f"{i},{j},{1 + (i % 2 == j % 2) * (5 + i * j % 7)}\n" for i, j in pairs)
    (tmp_path / "all.csv").write_text("source,target,w\n" + rows)
    (tmp_path / "sides.csv").write_text(
        "node,side\n" + "".join(f"{i},{i % 2}\n" for i in range(30))
    )
    _, replay = drawn(netspread, f"all.csv --nodes sides.csv --beta 0.1 --gamma 0.5 {how}")
    places = {
        int(label): (replay["x"][i], replay["y"][i]) for i, label in enumerate(replay["labels"])
    }
    for node, place in places.items():
        nearest = min(set(places) - {node}, key=lambda other: math.dist(place, places[other]))
        assert nearest % 2 == node % 2
    assert len(replay["edges"]) / 2 <= 4 * 30


def test_time_lost_leaves_out_marks_and_vaccines(netspread, tmp_path):
    effects = {
        "home": "{contacts = 0.5}",
        "shielded": "{susceptibility = 0}",
        "marked": "{}",
        "vaccinated": "{susceptibility = 0.3}",
    }
    (tmp_path / "many.toml").write_text(
        "".join(f"status.{name} = {effect}\n" for name, effect in effects.items())
        + "".join(f'[[policy]]\nat = 0\nstatus = "{name}"\nfor = 3\n' for name in effects)
    )
    words = ["simulate", *ON_PATH.split(), "--policy", "many.toml", "--until", 5]
    lost = netspread.json(*words)["time_lost"]
    assert (lost["mean"], lost["statuses"]) == (60, ["home", "shielded"])
    assert "cost 60 person-weeks" in netspread(*words, "--time-unit", "week").stdout


def test_a_unit_of_time_may_not_contradict_the_contacts(netspread, tmp_path):
    (tmp_path / "timed.csv").write_text("source,target,time\na,b,2024-03-01\nb,c,2024-03-02\n")
    words = "timed.csv --temporal once:resolution=1d --beta 1 --gamma 1 --time-unit hour"
    assert "the unit is 'day'" in netspread.refusal("simulate", *words.split())


def test_a_sweep_of_policy_files_draws_cases_against_cost(netspread, tmp_path):
    (tmp_path / "late.toml").write_text(
        'status.shut.contacts = 0\npolicy = [{at = 5, status = "shut"}]'
    )
    axis = '[sweep]\npolicy = ["none", "pause.toml", ["pause.toml", "late.toml"]]'
    charts = swept(netspread, 'keep = "incidence"\n' + axis)
    assert list(charts)[:2] == ["cost", "incidence"]
    assert [(dot["labels"], dot["x"], dot["y"]) for dot in charts["cost"]["traces"]] == [
        (["none"], [0], [7]),
        (["pause.toml"], [20], [5]),
        (["pause.toml + late.toml"], [30], [4]),
    ]
    assert charts["incidence"]["traces"][1]["y"] == [1, 1, 0, 0, 1, 1]
    netspread("run", "out/scenario.toml", "--out", "again")
    assert rows_of(tmp_path / "again" / "sweep.csv") == rows_of(tmp_path / "out" / "sweep.csv")

    charts = swept(netspread, 'plot = "peak_mean against time_in_shut_mean"\n' + axis)
    dots = charts["peak_mean_against_time_in_shut_mean"]["traces"]
    assert [dot["x"] for dot in dots] == [[0], [0], [10]]


def test_a_sweep_of_a_parameter_joins_its_dots(netspread):
    cases = '{name = "none"}, {name = "pause", policy = "pause.toml", set = "days={days}"}'
    cost = swept(netspread, f"[sweep]\ndays = [3, 1, 2]\nmeasure = [{cases}]")["cost"]
    none, line, dots = cost["traces"]
    assert (none["name"], none["x"], none["y"]) == ("none", [0], [7])
    assert (dots["labels"], dots["x"], dots["y"]) == (["1", "2", "3"], [10, 20, 30], [6, 5, 4])
    assert line["y"] == dots["y"]


def inputs_in_a_folder(tmp_path):
    home = tmp_path / "home"
    home.mkdir()
    for name in ("path.csv", "pause.toml"):
        (tmp_path / name).rename(home / name)
    (home / "more.csv").write_text("source,target\n0,9\n")
    return home


@pytest.mark.parametrize("changed", ["pause.toml", "more.csv"])
def test_policies_and_layers_are_inputs_of_a_study(netspread, tmp_path, changed):
    home = inputs_in_a_folder(tmp_path)
    (home / "study.toml").write_text(
        STUDY + 'policy = "pause.toml"\nadd_layer = "more=more.csv"\n[sweep]\nbeta = [0.5, 7]'
    )
    run = ["run", "home/study.toml", "--out", "out"]
    netspread(*run, status=1)  # The point that fails keeps the study open.
    assert "Went on from 1 of 2" in netspread(*run, status=1).stderr
    with (home / changed).open("a") as file:
        file.write("\n")
    assert f"{changed} has changed" in netspread.refusal(*run)


@pytest.mark.parametrize("inline", [False, True])
def test_a_moved_result_runs_again_to_the_same_files(netspread, tmp_path, inline):
    home = inputs_in_a_folder(tmp_path)
    words = "home/path.csv --add-layer more=home/more.csv --policy home/pause.toml --beta 0.5"
    model = '{ states = ["S", "I"], reactions = ["S + I -> I + I : beta"] }' if inline else "si"
    second = '{ status.seen = {}, policy = [{ on = "off", status = "seen" }] }'
    netspread("simulate", *words.split(), "--model", model, "--policy", second, "--out", "home/a")
    home.rename(tmp_path / "moved")
    assert netspread("run", "moved/a/scenario.toml", "--out", "moved/b").stderr == ""
    first, again = (files_in(tmp_path / "moved" / name) for name in "ab")
    for name in ("runs.csv", "series.csv", "incidence.csv", "nodes.csv", "scenario.toml"):
        # The page shows the paths as they were typed, so its checksum differs.
        assert first[name].split(b'"report.html" =')[0] == again[name].split(b'"report.html" =')[0]
