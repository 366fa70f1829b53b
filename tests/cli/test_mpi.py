"""netspread-mpi, with real ranks on this machine."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from studies import LONG, SMALL, files_in, saved_bytes, wait_until

# Ranks talk through shared memory, and the launcher over loopback.
LOCAL = ["--oversubscribe", "--mca", "btl", "self,vader", "--mca", "pml", "ob1"]
LOCAL += ["--mca", "oob_tcp_if_include", "lo", "--host", "localhost:3"]


@pytest.fixture
def mpirun(netspread):
    program = Path(netspread.program).with_name("netspread-mpi")
    if not (program.exists() and shutil.which("mpirun")):
        pytest.skip("Open MPI is not installed")
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []

    def start(ranks, *words):
        return subprocess.Popen(
            ["mpirun", *as_root, *LOCAL, "-n", str(ranks), program, *words],
            cwd=netspread.folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    return start


def ended(job, status=0):
    printed = job.communicate(timeout=300)
    assert job.returncode == status, printed[1]
    return "".join(printed)


def last_rank(job):
    children = Path(f"/proc/{job.pid}/task").glob("*/children")
    ranks = [int(pid) for file in children for pid in file.read_text().split()]
    mark = b"OMPI_COMM_WORLD_RANK=2\0"
    return next(pid for pid in ranks if mark in Path(f"/proc/{pid}/environ").read_bytes())


@pytest.mark.parametrize(
    ("ranks", "more", "status"),
    [
        (3, SMALL.replace("runs = 50", "runs = 5000") + "beta = 0.2", 0),
        (1, SMALL + "beta = 0.2", 0),
        (2, SMALL + "keep = 'nodes'\n[sweep]\nbeta = [0.1, 7, 0.3]\nseed = {from = 1, to = 20}", 1),
        (2, "command = 'info'\nnetwork = 'complete:n=5'\nseed = 1", 0),
    ],
    ids=["one ensemble", "one rank", "a sweep with failures", "another command"],
)
def test_gives_the_same_bytes_as_one_process(netspread, mpirun, tmp_path, ranks, more, status):
    (tmp_path / "study.toml").write_text(more)
    netspread("run", "study.toml", "--out", "alone", status=status)
    told = ended(mpirun(ranks, "run", "study.toml", "--out", "ranks"), status)
    assert told.count("The full results are in") == 1
    alone, shared = files_in(tmp_path / "alone"), files_in(tmp_path / "ranks")
    assert all(shared[name] == alone[name] for name in alone if not name.startswith("."))


def test_goes_on_after_a_rank_is_killed(netspread, mpirun, tmp_path):
    (tmp_path / "study.toml").write_text(LONG)
    netspread("run", "study.toml", "--out", "alone")
    job = mpirun(3, "run", "study.toml", "--out", "ranks")
    wait_until(lambda: saved_bytes(tmp_path / "ranks") > 1000)
    os.kill(last_rank(job), signal.SIGKILL)
    job.communicate(timeout=300)
    assert job.returncode != 0
    assert "Went on from" in ended(mpirun(2, "run", "study.toml", "--out", "ranks"))
    assert files_in(tmp_path / "ranks") == files_in(tmp_path / "alone")


def test_bad_input_is_told_once(mpirun, tmp_path):
    (tmp_path / "study.toml").write_text(SMALL + "beta = 7")
    assert ended(mpirun(2, "run", "study.toml"), 2).count("--time continuous") == 1
    assert ended(mpirun(2, "info", "complete:n=5"), 2).count("takes only `run`") == 1
