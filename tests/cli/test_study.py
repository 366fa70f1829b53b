"""`netspread run`: repeating, sweeping, stopping and going on."""

import json
import resource
import shutil
import signal
import struct
import subprocess
import zlib
from pathlib import Path

import pytest
from studies import LONG, PROGRESS, SMALL, files_in, rows_of, saved_bytes, wait_until

STORED = Path(__file__).parents[1] / "study" / "stored"
RING = "".join(f"{i} {(i + 1) % 30}\n" for i in range(30))


def write(folder, text, name="study.toml"):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text)
    return name


def started(netspread, out, at_least):
    """The long study, once it has saved so many bytes."""
    words = [netspread.program, "run", "study.toml", "--threads", "2", "--out", out]
    child = subprocess.Popen(words, cwd=netspread.folder, stdout=subprocess.DEVNULL)
    wait_until(lambda: saved_bytes(netspread.folder / out) > at_least or child.poll() is not None)
    return child


def test_repeats_a_saved_result_and_warns_of_a_changed_input(netspread, tmp_path):
    write(tmp_path, RING, "in/ring.txt")
    write(tmp_path, "3\n", "in/starts.txt")
    words = [
        "--format",
        "edge-list",
        "--beta",
        0.5,
        "--gamma",
        0.2,
        "--infect",
        "file:in/starts.txt",
    ]
    netspread("simulate", "in/ring.txt", *words, "--out", "first")
    assert netspread("run", "first/scenario.toml", "--out", "second").stderr == ""
    first, second = files_in(tmp_path / "first"), files_in(tmp_path / "second")
    del first["report.html"], second["report.html"]  # It shows the paths as they were given.
    assert first == second
    netspread("run", "first/scenario.toml", "--out", "first")

    write(tmp_path, RING + "0 15\n", "in/ring.txt")
    assert "ring.txt has changed" in netspread("run", "first/scenario.toml").stderr
    assert "has changed" in netspread.refusal("run", "first/scenario.toml", "--out", "first")


def test_sweeps_changing_contacts_and_interventions_from_files(netspread, tmp_path):
    write(tmp_path, "time,source,target\n1,b,c\n2,a,b\n", "in/contacts.csv")
    write(tmp_path, "b\n", "in/spared.txt")
    text = """network = "contacts.csv"
        model = "si"
        beta = 1
        infect = "nodes:a"
        until = 9
        [sweep]
        case = [{}, {temporal = "once:resolution=1"},
                {intervene = "immunize:file:spared.txt,at=0"}]"""
    netspread("run", write(tmp_path, text, "in/study.toml"), "--out", "out")
    netspread("run", "out/scenario.toml", "--out", "deep/again")
    rows = rows_of(tmp_path / "deep/again/sweep.csv")
    assert [row["ever_infected_mean"] for row in rows] == ["3", "2", "1"]


def test_repeats_commands_that_name_folders_and_outputs(netspread, tmp_path):
    for name, beta in (("a", 0.1), ("b", 0.3)):
        netspread("simulate", "complete:n=9", "--beta", beta, "--gamma", 0.5, "--out", name)
    compared = netspread.json("compare", "a", "b/", "--out", "deep/ab")
    assert netspread.json("run", "deep/ab/scenario.toml")["difference"] == compared["difference"]

    netspread("generate", "erdos-renyi:n=20,degree=3", "-o", "net.csv", "--out", "deep/made")
    made = (tmp_path / "net.csv").read_text()
    (tmp_path / "net.csv").unlink()
    netspread("run", "deep/made/scenario.toml")
    assert (tmp_path / "net.csv").read_text() == made


def test_each_row_is_what_the_command_gives_alone(netspread, tmp_path):
    write(tmp_path, RING, "nets/ring.txt")
    sweep = """keep = "series"
        [sweep]
        beta = [0.1, 0.4]
        network = ["ring.txt", "erdos-renyi:n=50,degree=4"]
        seed = [1, 2]
        model = ["sir", "sis"]"""
    summary = netspread.json("run", write(tmp_path, SMALL + sweep, "nets/s.toml"), "--out", "out")
    assert (summary["points"], summary["failed"]) == (16, 0)
    rows = rows_of(tmp_path / "out/sweep.csv")
    assert list(rows[0])[:4] == ["beta", "network", "seed", "model"]
    for row in rows:
        network = row["network"].replace("ring", "nets/ring")
        words = [word for name in ("beta", "seed", "model") for word in (f"--{name}", row[name])]
        alone = netspread.json(
            "simulate", network, *words, "--gamma", 0.3, "--runs", 50, "--out", "one"
        )
        assert int(row["network_edges"]) == alone["network"]["edges"]
        assert float(row["ever_infected_mean"]) == alone["ever_infected"]["mean"]
        assert float(row["ever_infected_se"]) == alone["ever_infected"]["se"]
        assert (row["final_R_mean"] == "") == (row["model"] == "sis")
    last = rows_of(tmp_path / "one/series.csv")
    kept = rows_of(tmp_path / "out/series.csv")[-len(last) :]
    assert kept == [{name: rows[-1][name] for name in list(rows[0])[:4]} | row for row in last]

    netspread("run", "out/scenario.toml", "--threads", 3, "--out", "again")
    assert files_in(tmp_path / "again") == files_in(tmp_path / "out")


def test_sweeps_another_command_with_overrides(netspread, tmp_path):
    text = """command = "predict"
        method = "individual"
        network = "regular:n=100,degree={k}"
        model = "sis"
        time = "continuous"
        beta = 1
        gamma = 0.1
        [sweep]
        k = {from = 4, to = 6}"""
    netspread("run", write(tmp_path, text), "--gamma", 3, "--out", "out")
    infected = [float(row["stationary_I_mean"]) for row in rows_of(tmp_path / "out/sweep.csv")]
    assert infected == pytest.approx([25, 40, 50])
    assert "no option 'runs'" in netspread.refusal("run", "study.toml", "--runs", 5)
    assert "'--gamma'" in netspread.refusal("run", "study.toml", "--gama", 5)


def test_a_failing_point_costs_no_other_and_is_tried_again(netspread, tmp_path):
    sweep = '[sweep]\nbeta = [0.2, 1.5]\nnetwork = ["complete:n=5", "=late.txt"]'
    done = netspread("run", write(tmp_path, SMALL + sweep), "--out", "out", status=1)
    assert "beta = 1.5, network = complete:n=5 failed" in done.stderr
    rows = rows_of(tmp_path / "out/sweep.csv")
    assert [bool(row["ever_infected_mean"]) for row in rows] == [True, False, False, False]
    assert "--time continuous" in rows[2]["error"]
    assert rows[1]["network"] == "'=late.txt"

    write(tmp_path, RING, "=late.txt")
    done = netspread("run", "study.toml", "--out", "out", "--json", status=1)
    assert "Went on from 1 of 4" in done.stderr
    assert json.loads(done.stdout)["failed"] == 2


def test_a_study_that_fails_throughout_leaves_the_folder_free(netspread, tmp_path):
    write(tmp_path, SMALL + "[sweep]\nbeta = [2, 3]")
    assert "every point failed" in netspread.refusal("run", "study.toml", "--out", "out")
    assert "above 1" in netspread.refusal("run", "study.toml", "--beta", 2, "--out", "out")
    assert not (tmp_path / "out").exists()


def test_refuses_a_folder_that_holds_something_else(netspread, tmp_path):
    write(tmp_path, RING, "ring.txt")
    write(tmp_path, 'network = "ring.txt"\ngamma = 0.5\n[sweep]\nbeta = [0.1, 0.2]')
    first = netspread.json("run", "study.toml", "--out", "out")
    before = files_in(tmp_path / "out")
    assert netspread.json("run", "study.toml", "--out", "out") == first
    assert "different study" in netspread.refusal("run", "study.toml", "--runs", 7, "--out", "out")
    words = ["simulate", "ring.txt", "--beta", 0.1, "--gamma", 0.5]
    assert "holds a study" in netspread.refusal(*words, "--out", "out")
    assert "not part of a result" in netspread.refusal("run", "study.toml", "--out", ".")
    netspread(*words, "--out", "single")
    assert "different study" in netspread.refusal("run", "study.toml", "--out", "single")
    write(tmp_path, RING + "0 9\n", "ring.txt")
    assert "has changed" in netspread.refusal("run", "study.toml", "--out", "out")
    assert files_in(tmp_path / "out") == before

    edited = before["scenario.toml"].decode().replace("gamma = 0.5", "gamma = 0.6")
    write(tmp_path, edited, "out/scenario.toml")
    assert "different study" in netspread.refusal("run", "out/scenario.toml", "--out", "out")


def test_goes_on_after_a_kill_an_interrupt_and_a_full_disk(netspread, tmp_path):
    netspread("run", write(tmp_path, LONG), "--threads", 1, "--out", "whole")
    out = tmp_path / "out"

    child = started(netspread, "out", 3000)
    child.send_signal(signal.SIGSTOP)
    assert "another process" in netspread.refusal("run", "study.toml", "--out", "out")
    child.kill()
    assert child.wait() == -signal.SIGKILL
    assert "different study" in netspread.refusal("run", "study.toml", "--seed", 2, "--out", "out")

    child = started(netspread, "out", saved_bytes(out) + 3000)
    child.send_signal(signal.SIGINT)
    assert child.wait() == 130

    room = saved_bytes(out) + 3000

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    full = netspread("run", "study.toml", "--out", "out", status=1, preexec_fn=limit)
    assert "cannot write" in full.stderr
    assert set(files_in(out)) == {PROGRESS, "scenario.toml"}

    assert "Went on from" in netspread("run", "study.toml", "--out", "out").stderr
    assert files_in(out) == files_in(tmp_path / "whole")


def test_a_study_without_a_seed_goes_on_with_the_one_it_drew(netspread, tmp_path):
    write(tmp_path, LONG.replace("seed = 1", ""))
    child = started(netspread, "out", 3000)
    child.kill()
    child.wait()
    seed = netspread.json("run", "study.toml", "--out", "out")["seed"]
    netspread("run", "study.toml", "--seed", seed, "--out", "whole")
    assert files_in(tmp_path / "out") == files_in(tmp_path / "whole")


def test_what_the_first_release_stored_still_opens(netspread, tmp_path):
    """Never write these files again: they stand for what users have on their disks."""
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    for scenario in ("study.toml", "sweep/scenario.toml"):
        done = netspread("run", scenario, "--out", Path(scenario).stem + "-again")
        assert "has changed" not in done.stderr
        again = rows_of(tmp_path / (Path(scenario).stem + "-again") / "sweep.csv")
        for old, new in zip(rows_of(tmp_path / "sweep/sweep.csv"), again, strict=True):
            assert old.items() <= new.items()
    assert "finished already" in netspread("run", "study.toml", "--out", "sweep").stdout

    netspread("run", "single/scenario.toml", "--out", "again")
    stored, again = (rows_of(tmp_path / folder / "runs.csv") for folder in ("single", "again"))
    assert all(old.items() <= new.items() for old, new in zip(stored, again, strict=True))
    assert netspread.json("compare", "single", "again")["difference"] == 0


def spoil_saved_runs(folder):
    """Leaves a sound record that no version can unpack, so that any use of it shows."""
    (file,) = folder.glob(PROGRESS + "-*")
    file.write_bytes(struct.pack("<QI", 1, zlib.crc32(b"\xff")) + b"\xff")


@pytest.mark.parametrize("spoilt", [False, True])
def test_a_sweep_that_the_first_release_began_goes_on(netspread, tmp_path, spoilt):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    out = tmp_path / "half-sweep"
    if spoilt:
        spoil_saved_runs(out)
    version = netspread.json("run", "long.toml", "--out", "fresh")["version"]
    done = netspread("run", "long.toml", "--out", out, "--json")
    assert "Went on from 2 of 4 points.\nBegan 1 point again" in done.stderr
    assert "netspread 0.1.0 made 2 points" in done.stderr
    assert json.loads(done.stdout)["points_by_version"] == {"0.1.0": 2, version: 2}
    rows = rows_of(out / "sweep.csv")
    assert [row.pop("netspread_version") for row in rows] == ["0.1.0"] * 2 + [version] * 2
    expected = rows_of(tmp_path / "long-sweep.csv")[:2] + rows_of(tmp_path / "fresh/sweep.csv")[2:]
    for row, cells in zip(rows, expected, strict=True):
        assert row == dict.fromkeys(row, "") | cells
    assert not list(out.glob(".*"))
    assert "finished already" in netspread("run", "long.toml", "--out", out).stdout


@pytest.mark.parametrize("spoilt", [False, True])
def test_a_simulation_that_the_first_release_began_is_done_again(netspread, tmp_path, spoilt):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    out = tmp_path / "half-single"
    if spoilt:
        spoil_saved_runs(out)
    words = ["run", "long.toml", "--until", 20000, "--out"]
    before = files_in(out)
    write(tmp_path, "b\n", "starts.txt")
    assert "has changed" in netspread.refusal(*words, out)
    assert files_in(out) == before
    shutil.copy(STORED / "starts.txt", tmp_path)
    assert "Began 1 point again" in netspread(*words, out).stderr
    netspread(*words, "fresh")
    resumed, fresh = files_in(out), files_in(tmp_path / "fresh")
    assert b'defaults = "0.3.0"' in resumed["scenario.toml"]
    assert resumed.keys() == fresh.keys()
    assert all(resumed[name] == fresh[name] for name in fresh if name.endswith(".csv"))


def test_points_may_not_share_an_output(netspread, tmp_path):
    study = 'command = "generate"\nnetwork = "regular:n=9,degree=2"\noutput = "{}"\n'
    write(tmp_path, study.format("ring.csv") + "[sweep]\nseed = [1, 2]\n")
    assert "put {seed} in output" in netspread.refusal("run", "study.toml")
    write(tmp_path, study.format("ring{seed}.csv") + "[sweep]\nseed = [1, 2]\n")
    netspread("run", "study.toml")
    assert sorted(file.name for file in tmp_path.glob("*.csv")) == ["ring1.csv", "ring2.csv"]


def test_a_misspelt_plot_is_mended_without_repeating_the_work(netspread, tmp_path):
    words = ["run", write(tmp_path, SMALL + "[sweep]\nbeta = [0.1, 0.2]"), "--out", "out", "--plot"]
    assert "no column 'peek_mean'" in netspread(*words, "peek_mean").stderr
    assert "Went on from" in netspread(*words, "peak_mean").stderr
    assert "peak_mean by" in (tmp_path / "out/report.html").read_text()
    assert not (tmp_path / "out" / PROGRESS).exists()
    assert "is finished" in netspread.refusal(*words, "end_time_mean")


def test_files_that_others_put_in_the_folder_are_never_removed(netspread, tmp_path):
    write(tmp_path, LONG)
    write(tmp_path, "", "out/.ipynb_checkpoints/sweep-checkpoint.csv")
    with started(netspread, "out", 1000) as child:
        write(tmp_path, "Looks fine.", "out/notes.txt")
    assert child.returncode == 0
    assert (tmp_path / "out/notes.txt").read_text() == "Looks fine."
    assert (tmp_path / "out/.ipynb_checkpoints/sweep-checkpoint.csv").exists()


def test_a_policy_file_of_format_1_keeps_its_meaning(netspread):
    words = "simulate lattice:width=10,height=1 --model si --beta 1 --infect nodes:0 --until 6"
    summary = netspread.json(*words.split(), "--policy", STORED / "closure.toml")
    assert (summary["ever_infected"]["mean"], summary["time_in"]["away"]["mean"]) == (5, 20)
