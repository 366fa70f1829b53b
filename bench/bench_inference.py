"""`fit` and `infer`: their times, and how near they come to the truth.

The made-up outbreaks come from a simulator in this file, which shares nothing with the engines.
"""

import json
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import harness
import networkx as nx
import numpy as np
import numpy.typing as npt
import pandas as pd
from harness import ROOT, SCRATCH, Row, Timed, data_file, duration, netspread, require_close, timed
from networks import Edges, renumbered
from scipy import sparse, stats

Numbers = npt.NDArray[Any]
FOLDER = SCRATCH / "inference"

# Maxima by separate NumPy code.
MAXIMA = json.loads((ROOT / "examples" / "outbreaks" / "maxima.json").read_text())
SCHOOL_POSTERIOR = {"b": (2.994, 0.28), "to_bed": (1.046, 0.20), "out_of_bed": (0.461, 0.028)}

CURVE_TRUTH = {"beta": 0.06, "gamma": 0.2, "reported": 0.5}
CURVE_PRIORS = {"beta": 0.2, "gamma": 0.6, "reported": 1.0}  # uniform from 0
CURVE_DAYS, CURVE_STARTS = 40, 10

TEST_STEPS, SENSITIVITY, SPECIFICITY = 12, 0.9, 0.99
SIB_REGULAR, SIB_SCHOOL = (2347, 0.2012, 2.11), (822, 0.1693, 7.90)


class Contacts:
    """An undirected network, on which SIR is a search for shortest paths."""

    def __init__(self, edges: Edges) -> None:
        self.edges, self.size = edges, int(edges.max()) + 1
        arcs = np.concatenate([edges, edges[:, ::-1]])
        self.arcs = sparse.csr_matrix((np.ones(len(arcs)), arcs.T), (self.size, self.size))
        self.degrees = np.diff(self.arcs.indptr)

    def write(self, name: str) -> Path:
        return write(name, source=self.edges[:, 0], target=self.edges[:, 1])

    def outbreak(
        self, rng: np.random.Generator, starts: Any, beta: float, gamma: float, discrete: bool
    ) -> tuple[Numbers, Numbers]:
        """When each node enters I and R, or infinity."""

        def waits(value: float, count: int) -> Numbers:
            draws = rng.standard_exponential(count)
            return np.asarray(np.ceil(draws / -np.log1p(-value)) if discrete else draws / value)

        periods, delays = waits(gamma, self.size), waits(beta, self.arcs.nnz)
        self.arcs.data = np.where(delays <= np.repeat(periods, self.degrees), delays, np.inf)
        infected = sparse.csgraph.dijkstra(self.arcs, indices=starts, min_only=True)
        return infected, infected + periods


def write(name: str, **columns: Any) -> Path:
    FOLDER.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(columns).to_csv(FOLDER / name, index=False)
    return FOLDER / name


def contacts_of(graph: Any) -> Contacts:
    return Contacts(renumbered(np.array(list(graph.edges()), dtype=np.int64)))


def seeded(seed: int, *words: Any) -> Timed:
    """One run of a command on one thread, with its files in FOLDER/out."""
    options = ["--seed", seed, "--threads", 1, "--json", "--out", FOLDER / "out", "--overwrite"]
    return timed([harness.PROGRAM, *words, *options])


def nodes_table() -> pd.DataFrame:
    return pd.read_csv(FOLDER / "out" / "nodes.csv", index_col="node").sort_index()


def example(name: str) -> Timed:
    """One of examples/outbreaks, run in a copy. The time includes its awk and its report."""
    copy = FOLDER / "examples" / "outbreaks"
    shutil.rmtree(copy.parent, ignore_errors=True)
    shutil.copytree(ROOT / "examples/outbreaks", copy, ignore=shutil.ignore_patterns("results"))
    script = ["env", f"NETSPREAD_PROGRAM={harness.PROGRAM}", copy / "run"]
    return timed([*script, name, "--threads", 1, "--json"])


def verdict(run: Timed) -> str:
    draws = min(each["ess"] for each in run.summary["parameters"].values())
    return f"{draws:,.0f} effective draws" + ("" if run.summary["converged"] else ", not converged")


def exact_rows() -> Iterator[Row]:
    for name, title, file in (
        ("hagelloch", "Hagelloch measles", "hagelloch_pairs.csv"),
        ("tecumseh", "Tecumseh households", "tecumseh_people.csv"),
        ("tomato", "Tomato spotted wilt", "tswv.csv"),
    ):
        if data_file(f"outbreaks/{file}") is None:
            continue
        run = example(name)
        for key, best in MAXIMA[name].items():
            require_close(
                f"{name}: {key}", run.summary["parameters"][key]["best"], best, best / 1e3
            )
        met = run.cpu < 10 and run.summary["converged"]
        yield Row(f"Exact fit, {title}", duration(run.cpu), "", verdict(run), "10 s", met)


def school_rows() -> Iterator[Row]:
    if data_file("outbreaks/boarding_school_1978.csv") is None:
        return
    run = example("school")
    found = run.summary["parameters"]
    gap = max(abs(found[key]["mean"] - mean) / sd for key, (mean, sd) in SCHOOL_POSTERIOR.items())
    ours = f"{duration(run.cpu)}, {verdict(run)}"
    met = gap <= 0.2 and run.summary["converged"]
    yield Row("Boarding school", ours, "SimBIID's means", f"within {gap:.2f} sd", "0.2 sd", met)


def reported_curve(
    contacts: Contacts, rng: np.random.Generator, beta: float, gamma: float, reported: float
) -> Numbers:
    starts = rng.choice(contacts.size, CURVE_STARTS, replace=False)
    infected, _ = contacts.outbreak(rng, starts, beta, gamma, discrete=True)
    days = np.bincount(infected[infected <= CURVE_DAYS].astype(int), minlength=CURVE_DAYS + 1)
    return rng.poisson(reported * days[1:])


def distance(draws: pd.DataFrame, reference: pd.DataFrame, weights: Any = None) -> float:
    """The Wasserstein distance of each unknown in the reference's sd, averaged."""
    gaps = [
        stats.wasserstein_distance(draws[name], reference[name], weights) / reference[name].std()
        for name in CURVE_PRIORS
    ]
    return float(np.mean(gaps))


def curve_rows(reference_seeds: int = 2) -> Iterator[Row]:
    contacts = contacts_of(nx.barabasi_albert_graph(2000, 3, seed=1))
    counts = reported_curve(contacts, np.random.default_rng(1), **CURVE_TRUTH)
    network = contacts.write("curve-network.csv")
    cases = write("curve-cases.csv", time=np.arange(CURVE_DAYS) + 1, count=counts)
    problem = [network, "--infect", f"random:{CURVE_STARTS}"]
    unknowns = [f"--unknown={name}=0:{high}" for name, high in CURVE_PRIORS.items()]

    def fit(seed: int) -> tuple[Timed, pd.DataFrame]:
        run = seeded(seed, "fit", *problem, "--cases", cases, *unknowns)
        return run, pd.read_csv(FOLDER / "out" / "samples.csv")

    plain = ["simulate", *problem, "--engine", "lanes", "--until", CURVE_DAYS]
    plain += ["--beta", CURVE_TRUTH["beta"], "--gamma", CURVE_TRUTH["gamma"], "--runs"]
    # The difference leaves out the time to start and to read.
    passes = (netspread(*plain, 256 * 220).cpu - netspread(*plain, 256 * 20).cpu) * 12_000 / 200
    fits = [fit(seed) for seed in range(1, reference_seeds + 2)]
    runs = [run for run, _ in fits]
    effective = sum(min(each["ess"] for each in run.summary["parameters"].values()) for run in runs)
    # A fit that stops short of 400 draws is charged for the rest, and one past them gets no credit.
    ours = sum(run.cpu for run in runs) / min(len(runs), effective / 400)
    converged = all(run.summary["converged"] for run in runs)
    yield Row(
        f"A 40-day curve on 2,000 nodes, 400 effective draws; mean of {len(runs)} seeds",
        duration(ours),
        f"12,000 plain passes {duration(passes)}",
        f"{ours / passes:.2f}x the time" + ("" if converged else ", not converged"),
        "1x",
        ours <= passes and converged,
    )

    (first, draws), reference = fits[0], pd.concat([table for _, table in fits[1:]])
    peer = timed([sys.executable, ROOT / "bench/peer_pyabc.py", network, cases, first.cpu]).summary
    near = distance(draws, reference)
    far = distance(pd.DataFrame(peer["draws"]), reference, peer["weights"])
    yield Row(
        f"That curve: distance to {reference_seeds} other seeds, pooled",
        f"{near:.2f} sd in {duration(first.cpu)}",
        f"pyABC with a SciPy simulator {far:.2f} sd in {duration(peer['seconds'])}",
        f"{far / near:.2g}x as close",
        "closer",
        near < far,
    )


def write_snapshot(name: str, infected: Numbers, recovered: Numbers, time: float) -> Path:
    states = np.where(infected > time, "S", np.where(recovered > time, "I", "R"))
    return write(name, node=np.arange(len(states)), time=time, state=states)


def find_source(network: Path, snapshot: Path, beta: float, until: float, seed: int) -> Timed:
    model = ["--time", "continuous", "--beta", beta, "--gamma", 1, "--infect", "random:1"]
    return seeded(seed, "infer", network, *model, "--observed", snapshot, "--until", until)


def holds(run: Timed, source: int) -> bool:
    return source in map(int, run.summary["source_set"]["nodes"])


def share(outcomes: Any) -> str:
    """With its standard error."""
    mean = float(np.mean(outcomes))
    return f"{mean:.1%} ± {100 * np.sqrt(mean * (1 - mean) / len(outcomes)):.1f}"


def source_rows(
    name: str, graph: Any, beta: float, until: float, target: float, rounds: int
) -> Iterator[Row]:
    """Each node is the source once in each round. Outbreaks of one node count too."""
    contacts, rng = contacts_of(graph), np.random.default_rng(1)
    network = contacts.write("source-network.csv")
    trials = []
    for seed, source in enumerate(list(range(contacts.size)) * rounds):
        history = contacts.outbreak(rng, [source], beta, 1, discrete=False)
        snapshot = write_snapshot("source-snapshot.csv", *history, until)
        run = find_source(network, snapshot, beta, until, seed)
        ranked = np.lexsort((rng.random(contacts.size), -nodes_table()["p_source"].to_numpy()))
        stated, converged = run.summary["source_set"]["probability"], run.summary["converged"]
        trials.append((source in ranked[:5], holds(run, source), stated, converged, run.cpu))
    top, held, stated, converged, seconds = np.array(trials).T
    workload = f"The source, {name}, {len(trials):,} outbreaks"
    yield Row(
        f"{workload}: in the top 5", share(top), "", "", f"{target:.1%}", bool(top.mean() >= target)
    )
    slowest = f"the slowest {duration(seconds.max())}"
    mean = seconds.mean()
    yield Row(f"{workload}: mean time", duration(mean), "", slowest, "0.1 s", bool(mean < 0.1))
    result = f"they claim {stated.mean():.1%}; {converged.mean():.1%} converged"
    coverage = Row(f"{workload}: in the 90% set", share(held), "", result)
    if name == "Iceland":
        coverage.target, coverage.met = "87 to 93%", bool(0.87 <= held.mean() <= 0.93)
    yield coverage


def all_source_rows(scale: float = 1) -> Iterator[Row]:
    """The settings are those of Sterchi, Brack and Hilfiker (arXiv 2512.20657)."""
    yield from source_rows("karate", nx.karate_club_graph(), 1.3, 0.85, 0.71, round(30 * scale))
    if path := data_file("formats/dolphins.gml"):
        graph = nx.read_gml(path, label="id")
        yield from source_rows("dolphins", graph, 0.9, 2.2, 0.62, round(8 * scale))
    if path := data_file("outbreaks/iceland.txt"):
        graph = nx.read_edgelist(path, comments="%", nodetype=int)
        yield from source_rows("Iceland", graph, 5.1, 0.34, 0.585, round(7 * scale))


def power_grid_rows() -> Iterator[Row]:
    """Giving up is allowed. A claim to have converged must be borne out by a second seed."""
    path = data_file("formats/out.opsahl-powergrid")
    if path is None:
        return
    contacts = contacts_of(nx.read_edgelist(path, comments="%", nodetype=int))
    rng, beta, until = np.random.default_rng(1), 5, np.inf
    while np.isinf(until):
        source = int(rng.integers(contacts.size))
        infected, recovered = contacts.outbreak(rng, [source], beta, 1, discrete=False)
        until = round(float(np.sort(infected)[2500]), 1)
    problem = (
        contacts.write("grid-network.csv"),
        write_snapshot("grid-snapshot.csv", infected, recovered, until),
    )
    run = find_source(*problem, beta, until, 1)
    result, met = "says that it did not converge", True
    if run.summary["converged"]:
        first = nodes_table()["p_source"]
        find_source(*problem, beta, until, 2)
        apart = float((first - nodes_table()["p_source"]).abs().sum() / 2)
        found = "holds" if holds(run, source) else "lacks"
        result = f"converged; its set {found} the source; two seeds differ by {apart:.0%}"
        met = apart < 0.25
    workload = f"The source of {(infected <= until).sum():,} cases on the power grid"
    yield Row(workload, duration(run.cpu), "", result, "converges, or says not", met)


@dataclass
class Testing:
    """Discrete SIR in which a quarter of the nodes are tested once, each at a random step."""

    name: str
    contacts: Contacts
    beta: float
    gamma: float = 0.15
    chance: float = 0.01

    def instances(self, count: int) -> Iterator[tuple[Path, pd.DataFrame]]:
        """Each file of tests, with the truth about those who were not tested."""
        rng, size = np.random.default_rng(1), self.contacts.size
        for index in range(count):
            starts = np.flatnonzero(rng.random(size) < self.chance)
            infected = recovered = np.full(size, np.inf)
            if len(starts):
                infected, recovered = self.contacts.outbreak(
                    rng, starts, self.beta, self.gamma, discrete=True
                )
            tested = rng.choice(size, size // 4, replace=False)
            times = rng.integers(1, TEST_STEPS + 1, len(tested))
            ill = (infected[tested] <= times) & (times < recovered[tested])
            positive = rng.random(len(tested)) < np.where(ill, SENSITIVITY, 1 - SPECIFICITY)
            states = np.where(positive, "positive", "negative")
            tests = write(f"{self.name}-tests-{index}.csv", node=tested, time=times, state=states)
            yield tests, pd.DataFrame({"ever": infected <= TEST_STEPS}).drop(tested)


def risk_rows(title: str, testing: Testing, sib: tuple[int, float, float]) -> Iterator[Row]:
    """`sib` has the untested cases in these instances, and sib's Brier score and time on them.

    sib (sibyl-team/sib) was run apart, with its default tolerance, on the hardware that the docs
    name. Elsewhere only the scores compare.
    """
    job = ["infer", testing.contacts.write(f"{testing.name}-network.csv"), "--until", TEST_STEPS]
    job += ["--beta", testing.beta, "--gamma", testing.gamma]
    job += ["--infect", f"chance:{testing.chance}"]
    job += ["--test", f"sensitivity={SENSITIVITY},specificity={SPECIFICITY}"]
    trials = []
    for tests, truth in testing.instances(10):
        run = seeded(1, *job, "--observed", tests)
        errors = nodes_table()["p_ever_infected"][truth.index] - truth["ever"]
        trials.append((truth["ever"].sum(), (errors**2).mean(), run.cpu, run.summary["converged"]))
    cases, brier, seconds, converged = np.array(trials).T
    sib_cases, sib_brier, sib_seconds = sib
    require_close("cases in the instances that sib was given", cases.sum(), sib_cases, 0)
    workload, gap = f"Risk from tests, {title}", float(brier.mean()) - sib_brier
    result = f"{gap:+.4f}; {converged.sum():.0f} of {len(trials)} converged"
    ours, beside = f"{brier.mean():.4f}", f"sib {sib_brier:.4f}"
    yield Row(f"{workload}: Brier score", ours, beside, result, "+0.002", gap <= 0.002)
    yield harness.speedup(workload, float(seconds.mean()), "sib, timed apart,", sib_seconds, 3)


def regular_testing() -> Testing:
    return Testing("regular", contacts_of(nx.random_regular_graph(6, 1000, seed=1)), 0.1)


def school_testing() -> Testing | None:
    """All pairs who met on the second day."""
    path = data_file("primaryschool.csv.gz")
    if path is None:
        return None
    met = pd.read_csv(path, sep="\t", header=None, usecols=[0, 1, 2]).to_numpy(np.int64)
    pairs = np.unique(np.sort(met[met[:, 0] > 86_400, 1:]), axis=0)
    return Testing("school", Contacts(renumbered(pairs)), 0.012)


def all_risk_rows() -> Iterator[Row]:
    yield from risk_rows("6-regular, 1,000 nodes", regular_testing(), SIB_REGULAR)
    if school := school_testing():
        yield from risk_rows("a school of 238", school, SIB_SCHOOL)


def rows() -> Iterator[Row]:
    yield from exact_rows()
    yield from school_rows()
    yield from curve_rows()
    yield from all_source_rows()
    yield from power_grid_rows()
    yield from all_risk_rows()
