"""A result folder under kills, second writers and odd file systems, which strace provides."""

import itertools
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import netspread as ns
import pytest
from studies import PROGRESS, SMALL, wait_until

# All that changes a folder's names. Each processor has only some of them.
CALLS = [
    "rename",
    "renameat",
    "renameat2",
    "link",
    "linkat",
    "unlink",
    "unlinkat",
    "mkdir",
    "mkdirat",
    "rmdir",
]
NO_EXCHANGE = ["-e", "inject=renameat2:error=EINVAL"]
NO_LOCKS = ["-e", "inject=flock:error=ENOLCK"]
SIMULATE = ["simulate", "complete:n=9", "--gamma", 0.5, "--runs", 5, "--seed", 1]
OLD = [*SIMULATE, "--beta", 0.1, "--log-runs", 1]  # It has a table that the new one lacks.
NEW = [*SIMULATE, "--beta", 0.9]
SWEEP = SMALL + "keep = 'series'\n[sweep]\nbeta = [0.1, 0.2]"
CHECKPOINT = ".ipynb_checkpoints/runs-checkpoint.csv"


def strace(netspread, *options):
    return ["strace", "-f", "-qq", "-o", str(netspread.folder / "trace"), *options]


def traced(netspread, options, words, cwd=None):
    command = [*strace(netspread, *options), netspread.program, *map(str, words)]
    return subprocess.run(command, cwd=cwd or netspread.folder, capture_output=True, text=True)


def each_kill(netspread, words, options=(), cwd=None):
    """Puts back the folder `before` as `out`, and kills the command one call later each time."""
    out = netspread.folder / "out"
    for call in CALLS:
        if call == "renameat2" and options:
            continue  # It fails already.
        for turn in itertools.count(1):
            shutil.rmtree(out, ignore_errors=True)
            shutil.copytree(netspread.folder / "before", out)
            kill = ["-e", f"inject=?{call}:signal=KILL:when={turn}"]
            done = traced(netspread, [*options, *kill], words, cwd)
            if done.returncode == 0:
                break
            assert done.returncode == -signal.SIGKILL, done.stderr
            yield f"{call} {turn}"


def result_in(folder):
    return {file.name: file.read_bytes() for file in folder.glob("[!.]*")}


def add_checkpoint(folder):
    (folder / CHECKPOINT).parent.mkdir(parents=True)
    (folder / CHECKPOINT).write_text("mine")


def assert_tidy(out, expected):
    assert result_in(out) == expected
    assert (out / CHECKPOINT).read_text() == "mine"
    assert not list(out.parent.rglob(".netspread*"))


@pytest.fixture
def old_and_new(netspread, tmp_path):
    netspread(*OLD, "--out", "before")
    netspread(*NEW, "--out", "after")
    add_checkpoint(tmp_path / "before")
    old, new = result_in(tmp_path / "before"), result_in(tmp_path / "after")
    assert set(old) > set(new)
    return old, new


@pytest.mark.slow
def test_a_kill_leaves_the_old_result_or_the_new(netspread, tmp_path, old_and_new):
    out, seen = tmp_path / "out", set()
    for kill in each_kill(netspread, [*NEW, "--out", "out"]):
        assert result_in(out) in old_and_new, kill
        assert (out / CHECKPOINT).read_text() == "mine", kill
        seen.add(old_and_new.index(result_in(out)))
        netspread(*OLD, "--out", "out")
        assert_tidy(out, old_and_new[0])
    assert seen == {0, 1}


@pytest.mark.parametrize("inside", [False, True], ids=["no exchange", "the working folder"])
@pytest.mark.slow
def test_without_a_stand_in_no_reader_takes_a_mixture(netspread, tmp_path, old_and_new, inside):
    out, torn = tmp_path / "out", 0
    way = ((), out) if inside else (NO_EXCHANGE, None)
    for kill in each_kill(netspread, [*NEW, "--out", out], *way):
        if result_in(out) not in old_and_new:
            torn += 1
            assert any(result_in(out).items() <= each.items() for each in old_and_new), kill
            assert not (out / "summary.json").exists(), kill
            copy = shutil.copytree(out, tmp_path / "copy")
            assert ns.load(copy).summary == ns.load(tmp_path / "after").summary
            assert result_in(copy) == old_and_new[1], kill
            shutil.rmtree(copy)
        netspread(*OLD, "--out", "out")
        assert_tidy(out, old_and_new[0])
    assert torn > 0


@pytest.mark.parametrize("options", [(), NO_EXCHANGE], ids=["exchange", "no exchange"])
@pytest.mark.parametrize("study", [SWEEP, SMALL + "beta = 0.1"], ids=["sweep", "single"])
@pytest.mark.slow
def test_a_study_goes_on_after_a_kill_at_any_step(netspread, tmp_path, study, options):
    (tmp_path / "study.toml").write_text(study)
    netspread("run", "study.toml", "--out", "after")
    add_checkpoint(tmp_path / "before")
    out, whole, seen = tmp_path / "out", result_in(tmp_path / "after"), set()
    words = ["run", "study.toml", "--threads", 1, "--out", "out"]
    for kill in each_kill(netspread, words, options):
        left = result_in(out)
        begun = set(left) <= {"scenario.toml"}
        assert begun or left == whole or (options and "summary.json" not in left), kill
        seen.add(begun)
        netspread(*words)
        assert_tidy(out, whole)
    assert seen == {False, True}


def test_the_folder_stays_locked_and_keeps_what_is_saved_meanwhile(
    netspread, tmp_path, old_and_new
):
    out = shutil.copytree(tmp_path / "before", tmp_path / "out")
    out.chmod(0o2750)
    (tmp_path / "link").symlink_to("out")
    before = out.stat()
    # The first exchange is a probe, and the second brings the stand-in.
    pause = strace(netspread, "-e", "inject=renameat2:signal=STOP:when=2")
    command = [*pause, netspread.program, *map(str, NEW), "--out", "link/"]
    with subprocess.Popen(
        command, cwd=tmp_path, stdout=subprocess.DEVNULL, start_new_session=True
    ) as writer:
        try:
            wait_until(lambda: out.stat().st_ino != before.st_ino)
            assert "another process" in netspread.refusal(*OLD, "--out", "out")
            (out / "notes.txt").write_text("new")
            (out / CHECKPOINT).unlink()
            (out / CHECKPOINT).write_text("edited")
        finally:
            os.killpg(writer.pid, signal.SIGCONT)
    assert writer.returncode == 0
    assert (out.stat().st_ino, out.stat().st_mode) == (before.st_ino, before.st_mode)
    assert result_in(out) == old_and_new[1] | {"notes.txt": b"new"}
    assert (out / CHECKPOINT).read_text() == "edited"
    assert (tmp_path / "link").is_symlink()


def test_load_starts_again_if_the_result_is_replaced(netspread, tmp_path, old_and_new, monkeypatch):
    read_table, writes = ns._saved._read_table, [NEW]

    def read_and_replace(*arguments):
        table = read_table(*arguments)
        if writes:
            netspread(*writes.pop(), "--out", "before")
        return table

    monkeypatch.setattr(ns._saved, "_read_table", read_and_replace)
    loaded, new = ns.load(tmp_path / "before"), ns.load(tmp_path / "after")
    assert loaded.summary == new.summary
    assert loaded.runs.equals(new.runs)


def test_the_journal_is_locked_on_its_only_descriptor(netspread, tmp_path):
    """On SMB, a lock bars reading and writing through any other."""
    (tmp_path / "study.toml").write_text(SWEEP)
    options = ["-y", "-e", "trace=flock,pread64,pwrite64"]
    assert traced(netspread, options, ["run", "study.toml", "--out", "out"]).stderr == ""
    uses = set(re.findall(rf"(\w+)\((\d+)<[^>]*/{PROGRESS}>", (tmp_path / "trace").read_text()))
    assert sorted(call for call, _ in uses) == ["flock", "pread64", "pwrite64"]
    assert len({descriptor for _, descriptor in uses}) == 1


def test_a_mount_without_locks_is_noted_but_changes_no_byte(netspread, tmp_path):
    (tmp_path / "study.toml").write_text(SWEEP)
    netspread("run", "study.toml", "--out", "locked")
    done = traced(netspread, NO_LOCKS, ["run", "study.toml", "--out", "out"])
    assert (done.returncode, done.stderr.count("has no locks")) == (0, 1)
    assert result_in(tmp_path / "out") == result_in(tmp_path / "locked")

    script = "import netspread; netspread.run('study.toml', out='python')"
    done = subprocess.run(
        [*strace(netspread, *NO_LOCKS), sys.executable, "-c", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(Path(ns.__file__).parents[1])},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr.count("has no locks")) == (0, 1)
