"""What a real study adds to a textbook model, and whether `auto` picks well for it."""

import csv
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from harness import (
    ROOT,
    SCRATCH,
    Row,
    Timed,
    command,
    data_file,
    duration,
    in_turns,
    netspread,
    require_close,
    speedup,
    timed,
)
from networks import degrees, enron_edges

SIR = ["--beta", 0.1, "--gamma", 0.2, "--infect", "top:10", "--runs", 4096]
SEIR = ["--model", "seir", "--beta", 0.1, "--infect", "top:10", "--runs", 2048]
SIS = ["--model", "sis", "--beta", 0.05, "--gamma", 0.5, "--until", 200, "--runs", 512]
STRAINS = """
states = ["S", "A", "B"]
start = ["A", "B"]
reactions = ["S + A -> A + A : beta", "S + B -> B + B : beta", "A -> S : gamma", "B -> S : gamma"]
"""


def each_run(run: Timed) -> float:
    return run.cpu / int(run.summary["runs"])


def within(workload: str, ours: float, name: str, other: float, limit: float) -> Row:
    ratio = ours / other
    beside = f"{name} {duration(other)}"
    return Row(
        workload, duration(ours), beside, f"{ratio:.2f}x the time", f"{limit:g}x", ratio <= limit
    )


def beside_plain(workload: str, words: list[Any], name: str, plain: list[Any], limit: float) -> Row:
    runs = in_turns(command("simulate", *words), command("simulate", *plain), rounds=2)
    return within(workload, each_run(runs[0]), name, each_run(runs[1]), limit)


def enron_rows() -> Iterator[Row]:
    edges = enron_edges()
    if edges is None:
        return
    path, strains = SCRATCH / "enron.csv", SCRATCH / "strains.toml"
    pd.DataFrame(edges, columns=["source", "target"]).to_csv(path, index=False)
    strains.write_text(STRAINS)
    sir, seir, sis = [path, *SIR], [path, *SEIR], [path, *SIS, "--infect", "top:1685"]
    for name, plain in (("SIR", sir), ("SIS", sis)):
        idle = [*plain, "--intervene", "scale:beta=1,at=1"]
        yield beside_plain(f"{name}, Enron, with an idle intervention", idle, "without", plain, 1.3)
    for name, law in (("gamma", "gamma:shape=3,mean="), ("log-normal", "lognormal:sd=2,mean=")):
        periods = [*seir, "--latent-period", f"{law}3", "--infectious-period", f"{law}5"]
        chances = [*seir, "--sigma", 1 / 3, "--gamma", 0.2]
        yield beside_plain(f"SEIR, Enron, {name} periods", periods, "chances", chances, 1.5)
    two = [path, "--model", strains, *SIS[2:], *["--infect", "random:842"] * 2]
    yield beside_plain("Two strains, Enron", two, "SIS", sis, 3)
    yield every_source(path, len(degrees(edges)))


def season_row() -> Row:
    job = ["barabasi-albert:n=5000,m=5", "--model", "sis", "--gamma", 0.2, "--until", 200]
    job += ["--infect", "random:50", "--runs", 2560]
    policy = '{ status.cold.infectivity = 0.6, policy = [{ at = 0, status = "cold" }] }'
    given = [*job, "--beta", 0.1, "--policy", policy]
    workload = "SIS with a status that everyone has"
    return beside_plain(workload, given, "without", [*job, "--beta", 0.06], 1.3)


def every_source(path: Any, nodes: int) -> Row:
    """The loop is timed on every 50th node, and scaled up without the time to read."""
    sample = SCRATCH / "sample.csv"
    pd.DataFrame({"turn": np.arange(nodes) % 50}).to_csv(sample, index_label="id")
    job = ["simulate", path, "--beta", 0.02, "--gamma", 1, "--runs", 256]
    ours = netspread(*job, "--infect", "each", "--out", SCRATCH / "each")
    bare = netspread(*job).cpu
    looped = [*job, "--nodes", sample, "--infect", "each:in=turn:0", "--engine"]
    loop = min(
        (netspread(*looped, name, repeats=1) for name in ("lanes", "frontier")), key=each_run
    )
    with open(SCRATCH / "each" / "nodes.csv") as table:
        tried = [row for row in csv.DictReader(table) if int(row["node"]) % 50 == 0]
    mean, error = (
        np.mean([float(row[name]) for row in tried])
        for name in ("mean_outbreak", "mean_outbreak_se")
    )
    require_close("each", float(mean), loop.summary["spreading_power"]["mean"], float(error))
    whole = (loop.cpu - bare) * nodes / len(tried)
    return speedup("`--infect each`, Enron, 256 runs", ours.cpu, "a loop", whole, 100)


def with_auto(workload: str, words: list[Any]) -> Iterator[Row]:
    """`frontier` is slow on these, so it gets a sixteenth of the runs."""
    few = [*words[:-1], words[-1] // 16]
    auto, lanes, frontier = (
        each_run(netspread("simulate", *job, "--engine", engine, repeats=1))
        for job, engine in ((words, "auto"), (words, "lanes"), (few, "frontier"))
    )
    best, name = min((lanes, "lanes"), (frontier, "frontier"))
    yield within(f"{workload}: `auto`", auto, f"`{name}`", best, 1.5)


def town_rows(size: int, target: float | None) -> Iterator[Row]:
    script = ROOT / "bench" / "peer_covasim.py"
    peer = timed([sys.executable, script, size, 3, SCRATCH]).summary
    job = [
        *(SCRATCH / "town-contacts.csv", "--layer", "layer", "--weight", "count"),
        *("--nodes", SCRATCH / "town-people.csv"),
        *("--infectivity", "column:rel_trans", "--susceptibility", "column:rel_sus"),
        *("--model", ROOT / "bench/town/model.toml", "--policy", ROOT / "bench/town/policies.toml"),
        *("--infect", f"random:{size // 400}", "--until", 180, "--runs", 512),
    ]
    ours = netspread("simulate", *job, repeats=1)
    cases = ours.summary["ever_infected"]["mean"]
    require_close("cases in the town", cases, peer["cases"], 0.2 * peer["cases"])
    workload = f"A town of {size:,} with testing and tracing"
    yield speedup(workload, each_run(ours), "Covasim", peer["seconds"], target)
    if target is not None:
        yield from with_auto("That town", job)


def contact_rows(name: str, file: str, size: float) -> Iterator[Row]:
    """`size` is the mean outbreak that Holme's tsir finds."""
    path = data_file(file)
    if path is None:
        return
    times = pd.read_csv(path, sep=r"\s+", header=None, usecols=[0])[0]
    steps = (times.max() - times.min()) / 20
    job = [path, "--columns", "time,source,target", "--temporal", "once:resolution=20,unit=20"]
    job += ["--gamma", 1 / steps]
    discrete = [*job, "--beta", 0.02, "--runs", 20_480]
    continuous = [*job, "--beta", -np.log(0.98), "--time", "continuous", "--runs", 20_480]
    for kind, words in (("discrete", discrete), ("continuous", continuous)):
        run = netspread("simulate", *words)
        reach = run.summary["ever_infected"]
        require_close(name, reach["mean"], size, 6 * reach["se"])
        yield Row(f"Timed contacts, {name}, {kind}", duration(each_run(run)), "", "")
    yield from with_auto(f"Timed contacts, {name}", discrete)


def huge_network() -> Row:
    job = ["erdos-renyi:n=1e7,degree=20", "--beta", 0.1, "--gamma", 0.2, "--infect", "random:10"]
    run = netspread("simulate", *job, "--runs", 1, threads=2, repeats=1)
    each = run.peak_bytes / run.summary["network"]["edges"]
    workload = "Generating 100 million edges and one SIR run, two threads, wall time"
    return Row(workload, duration(run.wall), "", f"{each:.1f} bytes an edge", "12", each <= 12)


def rows() -> Iterator[Row]:
    yield from town_rows(20_000, 400)
    yield from town_rows(100_000, None)
    yield from enron_rows()
    yield season_row()
    yield from contact_rows("a school", "primaryschool.csv.gz", 214.5)
    yield from contact_rows("a hospital", "hospital_lyon_contacts.dat.gz", 42.5)
    yield huge_network()
