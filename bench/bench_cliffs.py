"""Options that could make a simulation far slower than the same work without them."""

from collections.abc import Iterator
from typing import Any

from bench_realistic import within
from harness import SCRATCH, Row, command, in_turns, netspread

OUTBREAK = ["--gamma", 0.2, "--beta", 0.04, "--infect", "random:10"]
TINY = ["town:n=100000", "--gamma", 0.2, "--beta", 0.005, "--runs", 10_000]
POLICIES = {
    "weekly": """
status.careful.contacts = 0.9
policy = [{ every = 7, chance = 0.5, if = ["I"], status = "careful", for = 7 }]
""",
    "by_household": """
status.careful.contacts = 0.95
policy = [{ when = "I >= 1", per = "household", status = "careful", for = 10 }]
""",
    "everyone": """
status.careful.contacts = 0.95
policy = [{ on = "I", who = "all", status = "careful", for = 10 }]
""",
    "isolation": """
status.isolated.contacts = { home = 1, rest = 0.8 }
policy = [{ on = "I", chance = 0.3, delay = 2, status = "isolated", for = 10 }]
""",
    "tracing": """
status.isolated.contacts = { home = 1, rest = 0.8 }
status.traced.contacts = { home = 1, rest = 0.8 }
policy = [
  { on = "I", chance = 0.3, delay = 2, status = "isolated", for = 10 },
  { on = "isolated", who = "contacts", chance = 0.5, delay = 1, status = "traced", for = 10 },
]
""",
}


def policy(name: str) -> list[Any]:
    path = SCRATCH / f"{name}.toml"
    path.write_text(POLICIES[name])
    return ["--policy", path]


def beside(workload: str, words: list[Any], name: str, plain: list[Any], limit: float = 2) -> Row:
    ours, other = in_turns(command(*words), command(*plain), rounds=2)
    return within(workload, ours.cpu, name, other.cpu, limit)


def added(workload: str, job: list[Any], more: list[Any]) -> Row:
    return beside(workload, ["simulate", *job, *more], "without", ["simulate", *job])


def policy_rows() -> Iterator[Row]:
    job = ["simulate", "town:n=2000", *OUTBREAK, "--runs", 256, "--until", 3650, *policy("weekly")]
    workload = "A weekly policy for ten years: `auto`"
    yield beside(workload, job, "`lanes`", [*job, "--engine", "lanes"], 1.3)
    yield added("Tiny outbreaks, a condition in each household", TINY, policy("by_household"))
    for time in ("discrete", "continuous"):
        job = ["town:n=20000", *OUTBREAK, "--runs", 4, "--time", time]
        yield added(f"Each case gives everyone a status, {time}", job, policy("everyone"))
    job = ["town:n=10000", *OUTBREAK, "--runs", 128, "--time", "continuous"]
    for name in ("isolation", "tracing"):
        yield added(f"Continuous time with {name}", job, policy(name))


def fitted_row() -> Row:
    job = ["town:n=20000", "--gamma", 0.2, "--until", 20]
    data = SCRATCH / "cliff-data"
    logged = ["--beta", 0.04, "--infect", "random:10", "--runs", 1, "--log-runs", 1]
    netspread("simulate", *job, *logged, "--out", data, repeats=1)
    job += ["--events", data / "events.csv", "--unknown", "beta=0:0.2"]
    jobs = []
    for name, more in (("varied", ["--susceptibility", "uniform:0.5,1.5"]), ("alike", [])):
        fit = SCRATCH / f"cliff-fit-{name}"
        netspread("fit", *job, *more, "--out", fit, repeats=1)
        jobs.append(["simulate", job[0], "--fitted", fit, "--runs", 1000, "--until", 5])
    return beside("`--fitted` with a susceptibility for each node", jobs[0], "without", jobs[1])


def sweep_row() -> Row:
    size = 40_000
    axes = {
        "list": str([(step + 1) / 1e5 for step in range(size)]),
        "range": f"{{ from = 1e-5, to = {size / 1e5}, steps = {size} }}",
    }
    jobs = []
    for name, axis in axes.items():
        path = SCRATCH / f"sweep-{name}.toml"
        path.write_text(f'network = "complete:n=4"\ngamma = 0.2\nruns = 1\nsweep.beta = {axis}\n')
        jobs.append(["run", path])
    return beside(f"A sweep over a list of {size:,} values", jobs[0], "a range", jobs[1])


def layers_row() -> Row:
    path = SCRATCH / "cliff-town.csv"
    netspread("generate", "town:n=10000", "-o", path, repeats=1)
    job = ["simulate", path, *OUTBREAK, "--runs", 2048]
    return beside("A town's file with `--layer`", [*job, "--layer", "layer"], "without", job, 1.5)


def rows() -> Iterator[Row]:
    yield layers_row()
    yield from policy_rows()
    for column in ("household", "age"):
        job = ["town:n=5000", *OUTBREAK, "--runs", 256]
        yield added(f"`--group-by {column}`", job, ["--group-by", column])
    job = ["town:n=1000", "--beta", 0.03, "--gamma", 0.2, "--infect", "each", "--runs", 256]
    yield added("`--infect each` with `--until`", job, ["--until", 365])
    yield added("Tiny outbreaks, 30% immune at random", TINY, ["--immune", "random:30%"])
    yield fitted_row()
    yield sweep_row()
