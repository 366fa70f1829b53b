"""Studies: what a sweep costs beyond its simulations, its memory, and two MPI ranks against one."""

import csv
import json
import os
import shutil
from pathlib import Path

from harness import PROGRAM, SCRATCH, Row, Timed, duration, in_turns, require_close, speedup, timed

FOLDER = SCRATCH / "study"
OUT = FOLDER / "out"
SIS = {
    "network": "barabasi-albert:n=10000,m=5",
    "model": "sis",
    "gamma": 0.5,
    "infect": "top:500",
    "until": 100,
    "seed": 1,
}


def scenario(options: dict[str, object], sweep: str = "") -> Path:
    FOLDER.mkdir(parents=True, exist_ok=True)
    lines = [f"{name} = {json.dumps(value)}" for name, value in options.items()]
    path = FOLDER / "study.toml"
    path.write_text("\n".join(lines) + (f"\n[sweep]\n{sweep}\n" if sweep else "\n"))
    return path


def run(path: Path, ranks: int = 0) -> Timed:
    shutil.rmtree(OUT, ignore_errors=True)
    program: list[object] = [PROGRAM]
    if ranks:
        as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
        local = ["--mca", "btl", "self,vader", "--mca", "pml", "ob1"]
        local += ["--mca", "oob_tcp_if_include", "lo"]
        program = ["mpirun", *as_root, *local, "-n", ranks, f"{PROGRAM}-mpi"]
    return timed([*program, "run", path, "--threads", 1, "--out", OUT, "--json"])


def overhead() -> Row:
    """The bare side is one ensemble of as many runs, so it pays for nothing twice."""
    points, runs = 16, 512
    options = SIS | {"beta": 0.1, "network": f"{SIS['network']},seed=1"}
    words = [word for name, value in options.items() for word in (f"--{name}", value)]
    command = [PROGRAM, "simulate", *words[1:], "--runs", points * runs, "--threads", 1, "--json"]
    path = scenario(options | {"runs": runs}, f"seed = {{from = 1, to = {points}}}")
    pairs = [(run(path), timed(command)) for _ in range(3)]
    swept, bare = (min(side, key=lambda each: each.cpu) for side in zip(*pairs, strict=True))
    with open(OUT / "sweep.csv", newline="") as file:
        mean = sum(float(row["final_I_mean"]) for row in csv.DictReader(file)) / points
    final = bare.summary["final"]["I"]
    require_close("infected at the end", mean, final["mean"], 7 * final["se"])
    extra = swept.cpu / bare.cpu - 1
    return Row(
        f"A sweep of {points} points of {runs} SIS runs, 10,000 nodes",
        duration(swept.cpu),
        f"one bare ensemble {duration(bare.cpu)}",
        f"{extra:+.1%}",
        "under 5%",
        extra < 0.05,
    )


def many_points() -> Row:
    options = {"network": "erdos-renyi:n=30,degree=4", "runs": 2, "seed": 1}

    def grid(betas: int) -> Timed:
        sweep = f"beta = {{from = 0.01, to = 0.9, steps = {betas}}}\n"
        return run(scenario(options, sweep + "gamma = {from = 0.3, to = 1, steps = 100}"))

    few, many = grid(100), grid(1000)
    require_close("rows", len((OUT / "sweep.csv").read_bytes().splitlines()), 100_001, 0)
    files = len(list(OUT.iterdir()))
    return Row(
        "A sweep of 100,000 tiny points",
        duration(many.cpu),
        f"10,000 points {few.peak_bytes / 1e6:.1f} MB",
        f"{many.peak_bytes / 1e6:.1f} MB, {files} files",
        "flat memory",
        many.peak_bytes < few.peak_bytes + 2e6 and files < 10,
    )


def tiny_outbreaks() -> Row:
    """Making the network is taken out by subtracting a shorter sweep."""
    options = {"network": "regular:n=100000,degree=4", "gamma": 1, "runs": 1, "seed": 1}
    few, many = (
        run(scenario(options, f"beta = {{from = 0.01, to = 0.1, steps = {points}}}"))
        for points in (100, 5100)
    )
    each = (many.cpu - few.cpu) / 5000
    workload = "A sweep point of one tiny outbreak, 100,000 nodes"
    return Row(workload, duration(each), "", "", "under 0.5 ms", each < 5e-4)


def two_ranks(workload: str, path: Path) -> Row:
    """Wall time, including the start of MPI."""
    tables = []

    def run_on(ranks: int) -> Timed:
        done = run(path, ranks)
        tables.append({file.name: file.read_bytes() for file in OUT.glob("*.csv")})
        return done

    one, two = in_turns(lambda: run_on(1), lambda: run_on(2), rounds=3)
    if any(each != tables[0] for each in tables):
        raise RuntimeError(f"{workload}: two ranks wrote other tables than one")
    return speedup(workload, two.wall, "one rank", one.wall, 1.7)


def rows() -> list[Row]:
    found = [overhead(), many_points(), tiny_outbreaks()]
    if not (Path(f"{PROGRAM}-mpi").exists() and shutil.which("mpirun")):
        print("Skipping the MPI workloads: install libopenmpi-dev and openmpi-bin.")
        return found
    sweep = scenario(SIS | {"runs": 512}, "beta = {from = 0.05, to = 0.3, steps = 48}")
    found.append(two_ranks("Two ranks, a sweep of 48 points", sweep))
    single = scenario(SIS | {"beta": 0.1, "runs": 25_000})
    found.append(two_ranks("Two ranks, one ensemble of 25,000 runs", single))
    return found
