"""No command destroys what a user made, throws a result away, or shows more than it was given."""

import json
import os
import stat
import subprocess

import pytest
from studies import files_in

SIMULATE = ["simulate", "complete:n=9", "--beta", 0.2, "--gamma", 0.3, "--runs", 20, "--seed", 1]
FIT = ["fit", "complete:n=9", "--gamma", 0.3, "--unknown", "beta=0:1", "--seed", 1, "--cases"]
CURVE = "time,count\n1,1\n2,2\n"


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.mark.parametrize("name", ["mine.csv", "mine.txt.gz"])
def test_generate_replaces_only_the_same_bytes(netspread, tmp_path, name):
    words = ["generate", "erdos-renyi:n=30,degree=4", "-o", name, "--seed"]
    (tmp_path / name).write_text("my survey\n")
    assert "--overwrite" in netspread.refusal(*words, 1)
    assert files_in(tmp_path) == {name: b"my survey\n"}
    netspread(*words, 1, "--overwrite", "--out", "made")
    netspread(*words, 1)
    assert "--overwrite" in netspread.refusal(*words, 2)
    # Leave to overwrite was given once, and is not kept for later.
    (tmp_path / name).write_text("my survey\n")
    assert "--overwrite" in netspread.refusal("run", "made/scenario.toml")
    netspread("run", "made/scenario.toml", "--overwrite")
    assert (tmp_path / name).read_bytes() != b"my survey\n"


@pytest.mark.parametrize("name", ["nodes.csv", "report.html", "summary.json", "scenario.toml"])
def test_an_edited_result_is_not_replaced(netspread, tmp_path, name):
    netspread(*SIMULATE, "--out", "out")
    netspread(*SIMULATE, "--until", 3, "--out", "out")
    with (tmp_path / "out" / name).open("a") as file:
        file.write("# mine\n")
    before = files_in(tmp_path / "out")
    done = netspread(*SIMULATE, "--out", "out", status=2)
    assert name in done.stderr
    assert "--overwrite" in done.stderr
    assert not done.stdout, "it is refused before the work"
    assert name in netspread.refusal("run", "out/scenario.toml", "--out", "out")
    assert files_in(tmp_path / "out") == before
    netspread(*SIMULATE, "--out", "out", "--overwrite")
    assert b"# mine" not in (tmp_path / "out" / name).read_bytes()


def test_another_commands_result_is_not_replaced(netspread, tmp_path):
    (tmp_path / "curve.csv").write_text(CURVE)
    netspread(*FIT, "curve.csv", "--out", "out")
    assert "a result of fit" in netspread.refusal(*SIMULATE, "--out", "out")
    netspread(*SIMULATE, "--out", "out", "--overwrite")
    assert not (tmp_path / "out" / "samples.csv").exists()
    assert "no effect" in netspread.refusal(*SIMULATE, "--overwrite")


@pytest.mark.parametrize("through_run", [False, True])
def test_a_file_that_appears_meanwhile_costs_no_result(netspread, tmp_path, through_run):
    os.mkfifo(tmp_path / "curve.csv")
    (tmp_path / "out").mkdir()
    (tmp_path / "fit.toml").write_text(
        "command = 'fit'\nnetwork = 'complete:n=9'\ngamma = 0.3\n"
        "unknown = 'beta=0:1'\ncases = 'curve.csv'"
    )
    words = ["run", "fit.toml"] if through_run else [*map(str, FIT), "curve.csv"]
    with subprocess.Popen(
        [netspread.program, *words, "--out", "out", "--json"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as child:
        with (tmp_path / "curve.csv").open("w") as pipe:  # It waits until the fit has begun.
            (tmp_path / "out" / "samples.csv").write_text("mine")
            pipe.write(CURVE)
        printed, told = child.communicate(timeout=60)
    assert child.returncode == 2
    assert "kept in out-kept" in told
    assert (tmp_path / "out" / "samples.csv").read_text() == "mine"
    assert json.loads((tmp_path / "out-kept" / "summary.json").read_text()) == json.loads(printed)
    netspread("simulate", "complete:n=9", "--fitted", "out-kept", "--runs", 4)


@pytest.mark.parametrize("is_removed", [False, True])
def test_a_folder_is_locked_from_the_start(netspread, tmp_path, is_removed):
    os.mkfifo(tmp_path / "curve.csv")
    words = [netspread.program, *map(str, FIT), "curve.csv", "--out", "out"]
    with (
        subprocess.Popen(words, cwd=tmp_path, stdout=subprocess.DEVNULL) as child,
        (tmp_path / "curve.csv").open("w") as pipe,  # It waits until the fit has begun.
    ):
        assert "another process is writing" in netspread.refusal(*SIMULATE, "--out", "out")
        if is_removed:
            (tmp_path / "out").rmdir()
        pipe.write(CURVE)
    assert child.returncode == 0
    assert json.loads((tmp_path / "out" / "summary.json").read_text())["command"] == "fit"


def test_a_refused_command_leaves_no_folder(netspread, tmp_path):
    netspread.refusal("simulate", "absent.csv", "--out", "new/out/")
    assert not list(tmp_path.iterdir())


def test_what_editors_and_desktops_leave_is_no_obstacle(netspread, tmp_path):
    netspread(*SIMULATE, "--out", "out")
    litter = ["._runs.csv", ".nodes.csv.swp", "runs.csv~", "~$runs.csv", "#runs.csv#", ".directory"]
    for name in litter:
        (tmp_path / "out" / name).write_text("kept")
    netspread(*SIMULATE, "--out", "out")
    assert all((tmp_path / "out" / name).read_text() == "kept" for name in litter)


@pytest.mark.parametrize("name", ["both/nodes.csv", "./both/../both/edges.csv"])
def test_generate_does_not_write_into_its_own_result(netspread, tmp_path, name):
    (tmp_path / "both").mkdir()
    assert "--out" in netspread.refusal("generate", "town:n=50", "-o", name, "--out", "both")
    assert not files_in(tmp_path / "both")


def test_private_files_stay_private(netspread, tmp_path):
    netspread("generate", "complete:n=3", "-o", "edges.csv")
    netspread(*SIMULATE, "--out", "out")
    for path in [tmp_path / "edges.csv", *(tmp_path / "out").iterdir()]:
        path.chmod(0o600)
    (tmp_path / "out" / "runs.csv").chmod(0o640)
    netspread("generate", "complete:n=4", "-o", "edges.csv", "--overwrite")
    netspread(*SIMULATE, "--log-runs", 1, "--out", "out")
    modes = {path.name: mode_of(path) for path in (tmp_path / "out").iterdir()}
    assert modes.pop("runs.csv") == 0o640
    assert "events.csv" in modes
    assert {*modes.values(), mode_of(tmp_path / "edges.csv")} == {0o600}


def test_dots_in_values_and_comments_are_no_nesting(netspread, tmp_path):
    hosts = [f"192.0.2.{host}" for host in range(120)]
    (tmp_path / "hosts.txt").write_text("".join(f"{host} gateway\n" for host in hosts))
    words = ["simulate", "hosts.txt", *SIMULATE[2:], "--immune", "nodes:" + ",".join(hosts[:100])]
    found = netspread.json(*words, "--out", "out")
    with (tmp_path / "out" / "scenario.toml").open("a") as file:
        file.write("# " + "." * 300)
    assert netspread.json("run", "out/scenario.toml") == found
    for start in ("", 'a = "\\""\n', 'a = """\n"x""""\n', "# it's\n"):
        (tmp_path / "deep.toml").write_text(start + '"k".' * 50_000 + "k = 1")
        assert "nested more than" in netspread.refusal("run", "deep.toml")


def test_results_hold_no_path_that_was_not_typed(netspread, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "edges.csv").write_text("who,whom,note\nx,y,a\ny,z,b\n")
    (tmp_path / "in" / "starts.txt").write_text("x\n")
    (tmp_path / "in" / "curve.csv").write_text(CURVE.replace("2,2", "2,1"))
    (tmp_path / "in" / "model.toml").write_text(
        'states = ["S", "I"]\nreactions = ["S + I -> I + I : beta"]'
    )
    words = ["in/edges.csv", "--model", "in/model.toml", "--infect", "file:in/starts.txt"]
    netspread("simulate", *words, "--beta", 0.3, "--out", "first")
    netspread("run", "first/scenario.toml", "--out", "again")
    netspread("fit", *words, "--unknown", "beta=0:1", "--cases", "in/curve.csv", "--out", "fit")
    netspread("simulate", "in/edges.csv", "--fitted", "fit", "--out", "drawn")
    netspread("run", "drawn/scenario.toml", "--out", "drawn-again")
    (tmp_path / "in" / "study.toml").write_text(
        "model = 'model.toml'\nbeta = 0.3\n[sweep]\nnetwork = ['edges.csv', 'absent.csv']"
    )
    netspread("run", "in/study.toml", "--out", "swept", status=1)
    for folder in ("again", "drawn", "drawn-again", "swept"):
        shared = {n: b for n, b in files_in(tmp_path / folder).items() if not n.startswith(".")}
        assert [name for name, text in shared.items() if bytes(tmp_path) in text] == [], folder
        assert b"in/model.toml" in shared["report.html"]
