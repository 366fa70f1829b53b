"""What every benchmark shares: timing a command, finding data, and the rows of the table."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "build" / "netspread"
SCRATCH = ROOT / "build" / "bench"
Answer = TypeVar("Answer")


@dataclass
class Row:
    """One line of the table. `met` is None where there is no target."""

    workload: str
    ours: str
    peer: str
    result: str
    target: str = ""
    met: bool | None = None


@dataclass
class Timed:
    cpu: float
    wall: float
    peak_bytes: int
    summary: dict[str, Any]


def timed(program: list[Any]) -> Timed:
    """Runs a program that prints a JSON object, perhaps after a greeting."""
    with tempfile.TemporaryFile() as errors, tempfile.NamedTemporaryFile("r") as peak:
        # A child's peak starts from its parent's size, so a small parent stands in between.
        words = ["/usr/bin/time", "-f", "%M", "-o", peak.name, *map(str, program)]
        start = time.perf_counter()
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=errors) as child:
            assert child.stdout is not None
            printed = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - start
        if status != 0:
            errors.seek(0)
            raise RuntimeError(f"{' '.join(words[5:])} failed: {errors.read().decode()}")
        cpu = usage.ru_utime + usage.ru_stime
        return Timed(cpu, wall, int(peak.read()) * 1024, json.loads(printed[printed.index(b"{") :]))


def netspread(*words: Any, threads: int = 1, repeats: int = 3) -> Timed:
    """The quickest of a few runs of a command, with seed 1."""
    program = [PROGRAM, *words, "--seed", 1, "--threads", threads, "--json"]
    if "-o" in words or "--out" in words:
        program.append("--overwrite")
    return min((timed(program) for _ in range(repeats)), key=lambda run: run.wall)


def in_turns(*works: Callable[[], Timed], rounds: int = 5) -> list[Timed]:
    """The quickest run of each. They take turns, as a shared machine's speed drifts."""
    runs = [[work() for work in works] for _ in range(rounds)]
    return [min(each, key=lambda run: run.wall) for each in zip(*runs, strict=True)]


def command(*words: Any, threads: int = 1) -> Callable[[], Timed]:
    """One run of netspread, for in_turns()."""
    return lambda: netspread(*words, threads=threads, repeats=1)


def call(work: Callable[[], float]) -> Callable[[], Timed]:
    """A call in this process, for in_turns(). Its summary has the `answer`."""

    def run() -> Timed:
        seconds, answer = cpu_time(work)
        return Timed(seconds, seconds, 0, {"answer": answer})

    return run


def cpu_time(work: Callable[[], Answer], repeats: int = 1) -> tuple[float, Answer]:
    """The least CPU time that a call takes in this process, and its answer."""
    best = float("inf")
    for _ in range(repeats):
        start = time.process_time()
        answer = work()
        best = min(best, time.process_time() - start)
    return best, answer


def data_file(name: str) -> Path | None:
    """A real network, or None with a notice if NETSPREAD_DATA does not hold it."""
    path = Path(os.environ.get("NETSPREAD_DATA", "")) / name
    if path.is_file():
        return path.resolve()
    print(f"Skipping the workloads on {name}: set NETSPREAD_DATA to a folder that holds it.")
    return None


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size * 0.9995:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"


def speedup(workload: str, ours: float, peer_name: str, peer: float, target: float | None) -> Row:
    ratio = peer / ours
    result = f"{ratio:,.0f}x" if ratio >= 100 else f"{ratio:.3g}x"
    row = Row(workload, duration(ours), f"{peer_name} {duration(peer)}", result)
    if target is not None:
        row.target, row.met = f"{target:g}x", ratio >= target
    return row


def memory(workload: str, run: Timed, limit_gb: float) -> Row:
    used = run.peak_bytes / 1e9
    return Row(
        workload, duration(run.cpu), "", f"{used:.2f} GB", f"{limit_gb:g} GB", used <= limit_gb
    )


def require_close(what: str, ours: float, peer: float, margin: float) -> None:
    """A ratio of speeds means nothing unless both sides got the same answer."""
    if not abs(ours - peer) <= margin:
        raise RuntimeError(f"{what}: netspread got {ours}, the peer {peer}; the margin is {margin}")
