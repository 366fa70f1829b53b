"""`fit` and `infer` on a few nodes, against posteriors that are enumerated.

NETSPREAD_SEEDS=30 pools that many fits of each problem, for a sharper check.
"""

import math
import os
from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial
from statistics import fmean

import numpy as np
import pytest
from exact_posteriors import (
    Arc,
    Contact,
    Fixed,
    Grid,
    Process,
    at_random,
    both_ways,
    by_chance,
    final_outcomes,
    gamma_law,
    likelihood_of_cases,
    log_likelihood_of_events,
    lognormal_law,
    named,
    node_chances,
    period_points,
    weibull_law,
    weighted_runs,
)
from scipy import optimize, stats
from studies import rows_of

SEEDS = int(os.environ.get("NETSPREAD_SEEDS", 1))
ERRORS = 4.5
INFER_DRAWS = 800 * SEEDS  # Runs of `infer` are pooled up to this many effective draws.

PAW = ["ab", "ac", "bc", "cd"]
KITE = [*PAW, "de"]
ARROWS = ["ab", "bc", "ca", "cd", "dc", "de", "be"]
SIZED = [("a", "b", 1), ("a", "c", 2.5), ("b", "c", 0.5), ("c", "d", 3), ("d", "e", 1.5)]
LAYERED = [(*pair, "home") for pair in ("ab", "cd", "de")]
LAYERED += [(*pair, "work") for pair in ("ab", "ac", "bc", "be")]
MEETINGS = [
    ("a", "b", [(0, 1.5), (3, 5)]),
    ("a", "c", [(1, 2.25)]),
    ("b", "c", [(0.5, 1), (2, 4.5)]),
    ("c", "d", [(0, 1), (2.5, 6)]),
]
HOUSES = [PAW, ["ef", "eg", "eh", "fg", "fh", "gh"], ["ij", "jk", "kl", "lm", "mi"], ["no"]]
FRAILTY = dict(zip("abcdefghijklmno", [1, 0.4, 0.7] * 5, strict=True))


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


FILES = {
    "paw.csv": table("source,target", PAW),
    "kite.csv": table("source,target", KITE),
    "arrows.csv": table("source,target", ARROWS),
    "sized.csv": table("source,target,size", SIZED),
    "layered.csv": table("source,target,place", LAYERED),
    "houses.csv": table("source,target", [pair for house in HOUSES for pair in house]),
    "frailty.csv": table("node,frailty", FRAILTY.items()),
    "meetings.csv": table(
        "source,target,time,end", [(a, b, *span) for a, b, spans in MEETINGS for span in spans]
    ),
    "silent.toml": """
        states = ["S", "A", "I", "R"]
        reactions = [
          "S + I -> onset + I : beta",
          "S + A -> onset + A : 0.5 * beta",
          "A -> R : gamma",
          "I -> R : gamma",
        ]
        start = "I"
        branches.onset = { A = "silent", I = "1 - silent" }
    """,
    "outside.toml": """
        states = ["S", "I", "R"]
        reactions = ["S + I -> I + I : beta", "S -> I : outside", "I -> R : gamma"]
    """,
    "isolate.toml": """
        status.isolated.infectivity = 0.1
        policy = [{ on = "I", delay = 1, status = "isolated", for = 2 }]
    """,
    "lockdown.toml": """
        status.home.susceptibility = 0.1
        policy = [{ when = "cumulative.I >= 2", delay = 1, status = "home", for = 2 }]
    """,
    "isolate_slowly.toml": """
        status.isolated.infectivity = 0.1
        [[policy]]
        on = "I"
        delay = "exponential:mean=0.5"
        status = "isolated"
        for = "exponential:mean=2"
    """,
}


def sir(edges, beta, gamma, to="R", directed=False, **more):
    """`gamma` and `sigma` are values, or the laws of periods."""
    return course(edges, beta, [("I", to, gamma)], directed, **more)


def seir(edges, beta, sigma, gamma, **more):
    return course(edges, beta, [("E", "I", sigma), ("I", "R", gamma)], **more)


def course(edges, beta, stays, directed=False, **more):
    return Process(
        [Arc(*edge) for edge in edges] if directed else both_ways(edges),
        [Contact("S", "I", stays[0][0], beta)],
        [stay for stay in stays if not hasattr(stay[2], "sf")],
        {state: (to, law) for state, to, law in stays if hasattr(law, "sf")},
        **more,
    )


def erlang_sir(edges, beta, mean):
    """A gamma period of shape 2 is two exponential stays."""
    stays = [("I", "I.2", 2 / mean), ("I.2", "R", 2 / mean)]
    return course(edges, beta, stays, continuous=True)


def silent(edges, beta, gamma, share, **more):
    return Process(
        both_ways(edges),
        [Contact("S", "I", "onset", beta), Contact("S", "A", "onset", beta / 2)],
        [("A", "R", gamma), ("I", "R", gamma)],
        branches={"onset": {"A": share, "I": 1 - share}},
        **more,
    )


def outside(edges, beta, rate, gamma, **more):
    return course(edges, beta, [("I", "R", gamma), ("S", "I", rate)], **more)


def rumor(edges, beta, stifle, forget, **more):
    contacts = [Contact("S", "I", "I", beta), *(Contact("I", by, "R", stifle) for by in "IR")]
    return Process(both_ways(edges), contacts, [("I", "R", forget)], **more)


def two_strains(beta, beta2, gamma, **more):
    contacts = [Contact("S", "I1", "I1", beta), Contact("S", "I2", "I2", beta2)]
    return Process(both_ways(KITE), contacts, [("I1", "S", gamma), ("I2", "S", gamma)], **more)


def timed_sir(beta, gamma, continuous=False):
    def rate(arc, time, _):
        return beta * any(start <= time < end for start, end in arc.data)

    def chance(arc, time, _):
        share = sum(max(0, min(end, time + 1) - max(start, time)) for start, end in arc.data)
        return 1 - (1 - beta) ** share

    if not continuous:
        return sir(MEETINGS, chance, gamma, changes=range(7))
    changes = [time for _, _, spans in MEETINGS for span in spans for time in span]
    return sir(MEETINGS, rate, gamma, changes=changes, continuous=True)


def parsed(text):
    """Rows (node, time, state) from words such as a,0,I."""
    rows = (word.split(",") for word in text.split())
    return [(node, time if time == "end" else float(time), state) for node, time, state in rows]


@dataclass
class Problem:
    """`model` takes the unknowns. A prior is (low, high), or (low, high, density, its name)."""

    words: str
    priors: dict
    model: object
    data: object
    starts: object = None
    until: object = None
    options: dict = field(default_factory=dict)

    def command(self, netspread, option):
        for name, text in FILES.items():
            (netspread.folder / name).write_text(text)
        if option == "--cases":
            text = table("time,count", self.data.items())
        else:
            rows = (word.split(",") for word in self.data.split())
            text = table("node,time,to" if option == "--events" else "node,time,state", rows)
        (netspread.folder / "data.csv").write_text(text)
        words = [*self.words.split(), option, "data.csv"]
        for name, (low, high, *law) in self.priors.items():
            words += ["--unknown", f"{name}={law[1]}" if law else f"{name}={low}:{high}"]
        return words + (["--until", self.until] if self.until else [])

    def grid(self, points):
        return Grid({name: prior[:3] for name, prior in self.priors.items()}, points)

    def starts_at(self, values):
        return self.starts(**values) if callable(self.starts) else self.starts


def each(problems):
    return pytest.mark.parametrize("problem", problems.values(), ids=problems)


def fits(netspread, problem, option, method):
    words = problem.command(netspread, option)
    summaries = [netspread.json("fit", *words, "--seed", seed + 1) for seed in range(SEEDS)]
    assert all(summary["method"] == method and summary["converged"] for summary in summaries)
    return summaries


def check_posterior(summaries, grid, likelihood):
    for name in grid.priors:
        mean, variance, fourth, below = grid.marginal(name, likelihood)
        got = [summary["parameters"][name] for summary in summaries]
        draws = sum(one["ess"] for one in got)
        assert draws >= 100 * len(got)
        errors = {
            "mean": (fmean(one["mean"] for one in got) - mean, variance),
            "sd": (fmean(one["sd"] ** 2 for one in got) - variance, fourth - variance**2),
        }
        for key, (error, spread) in errors.items():
            assert abs(error) <= ERRORS * math.sqrt(spread / draws), (name, key, mean, got[0])
        for key, level in (("q05", 0.05), ("median", 0.5), ("q95", 0.95)):
            # The true level of a sample's quantile has a beta law, which is skewed in the tails.
            law = stats.beta(level * draws, (1 - level) * draws)
            low, high = law.ppf(stats.norm.cdf([-ERRORS, ERRORS]))
            assert low < fmean(below(one[key]) for one in got) < high, (name, key, got[0])


def check_exact_fit(summaries, problem, log_likelihood):
    grid = problem.grid(48 if len(problem.priors) < 3 else 28)
    heights = log_likelihood(**grid.values)
    check_posterior(summaries, grid, np.exp(heights - heights.max()))

    def depth(point):
        values = {name: np.array([x]) for name, x in zip(problem.priors, point, strict=True)}
        return -log_likelihood(**values).item()

    bounds = [(low + 1e-9, high - 1e-9) for low, high, *_ in problem.priors.values()]
    first = [values[heights.argmax()] for values in grid.values.values()]
    top = optimize.minimize(depth, first, bounds=bounds)
    got = summaries[0]
    best = [got["parameters"][name]["best"] for name in problem.priors]
    assert got["log_likelihood"] == pytest.approx(-depth(best), abs=1e-4)
    assert got["log_likelihood"] == pytest.approx(-top.fun, abs=1e-3)
    assert best == pytest.approx(top.x, rel=0.02, abs=2e-3)


def check_nodes(netspread, words, chances, exact_draws=math.inf):
    drawn, draws = defaultdict(list), []
    while sum(draws) < INFER_DRAWS:
        summary = netspread.json("infer", *words, "--seed", len(draws) + 1, "--out", "out")
        assert summary["converged"] and summary["ess"] >= 150
        draws.append(summary["ess"])
        for row in rows_of(netspread.folder / "out" / "nodes.csv"):
            for column in row.keys() - {"node", "test_information"}:
                drawn[column, row["node"]].append(float(row[column]))
    got = {key: fmean(values) for key, values in drawn.items()}
    share = fmean(1 / ess for ess in draws) / len(draws) + 1 / exact_draws
    assert {key for key, chance in chances.items() if chance} <= set(got)
    for key, chance in got.items():
        variance = chances[key] * (1 - chances[key])
        # What is impossible must never be drawn. What is rare has a tail longer than the normal's.
        margin = ERRORS * math.sqrt(variance * share) + 3 * share if variance > 1e-9 else 1e-5
        assert chance == pytest.approx(chances[key], abs=margin), key
    return summary


CHANCE, RATE = (0, 1), (0, 3)
STEPS = "a,0,I b,2,I c,3,I a,3,R b,5,R d,6,I c,7,R"
TIMES = "a,0,I b,0.7,I c,1.1,I a,1.6,R d,2.9,I b,3.2,R c,3.5,R"

EVENTS = {
    "discrete SIS": Problem(
        "kite.csv --model sis",
        {"beta": CHANCE, "gamma": CHANCE},
        lambda beta, gamma: sir(KITE, beta, gamma, to="S"),
        "a,0,I b,1,I a,2,S c,2,I a,4,I b,4,S d,5,I b,5,I c,7,S a,8,S e,8,I c,9,I",
        until=9,
    ),
    "continuous SIRS": Problem(
        "kite.csv --model sirs --time continuous",
        {"beta": RATE, "gamma": RATE, "omega": RATE},
        lambda beta, gamma, omega: course(
            KITE, beta, [("I", "R", gamma), ("R", "S", omega)], continuous=True
        ),
        TIMES + " e,0,R a,2.2,S a,2.6,I c,4.1,S e,4.4,S c,4.6,I",
        until=5,
    ),
    "discrete layers": Problem(
        "layered.csv --layer place --beta by:layer,home=near,work=far --gamma 0.3",
        {"near": CHANCE, "far": CHANCE},
        lambda near, far: sir(LAYERED, lambda arc, *_: near if arc.data == "home" else far, 0.3),
        STEPS,
        until=8,
    ),
    "continuous layers": Problem(
        "layered.csv --layer place --beta by:layer,home=near,work=far --gamma 0.3"
        " --time continuous",
        {"near": RATE, "far": RATE},
        lambda near, far: sir(
            LAYERED, lambda arc, *_: near if arc.data == "home" else far, 0.3, continuous=True
        ),
        TIMES,
        until=4,
    ),
    "discrete kernel": Problem(
        "sized.csv --beta 1-exp(-scale*size^-power) --gamma 0.3",
        {"scale": (0, 2), "power": (-1, 3)},
        lambda scale, power: sir(SIZED, lambda arc, *_: -np.expm1(-scale * arc.data**-power), 0.3),
        "a,0,I b,2,I c,3,I a,3,R b,5,R d,6,I c,7,R e,8,I",
        until=9,
    ),
    "discrete weights": Problem(
        "sized.csv --weight size --gamma 0.3",
        {"beta": CHANCE},
        lambda beta: sir(SIZED, lambda arc, *_: 1 - (1 - beta) ** arc.data, 0.3),
        STEPS,
        until=8,
    ),
    "continuous weights, a law as prior": Problem(
        "sized.csv --weight size --gamma 0.3 --time continuous",
        {"beta": (0, 3, gamma_law(3, 0.6).pdf, "gamma:shape=3,mean=0.6")},
        lambda beta: sir(SIZED, lambda arc, *_: beta * arc.data, 0.3, continuous=True),
        TIMES,
        until=4,
    ),
    "discrete timed contacts": Problem(
        "meetings.csv --temporal once --gamma 0.3",
        {"beta": CHANCE},
        lambda beta: timed_sir(beta, 0.3),
        "a,0,I b,2,I c,3,I a,3,R d,5,I",
        until=7,
    ),
    "continuous timed contacts": Problem(
        "meetings.csv --temporal once --gamma 0.3 --time continuous",
        {"beta": RATE},
        lambda beta: timed_sir(beta, 0.3, continuous=True),
        TIMES,
        until=7,
    ),
    "discrete periods": Problem(
        "kite.csv --model seir --latent-period fixed:2 --infectious-period gamma:shape=3,mean=stay",
        {"beta": CHANCE, "stay": (1, 9)},
        lambda beta, stay: seir(KITE, beta, Fixed(2), gamma_law(3, stay)),
        "a,0,I b,1,E b,3,I c,3,E a,4,R b,4,R c,5,I d,7,E d,9,I c,10,R",
        until=11,
    ),
    "continuous period": Problem(
        "kite.csv --time continuous --infectious-period lognormal:mean=stay,sd=1",
        {"beta": RATE, "stay": (1, 6)},
        lambda beta, stay: sir(KITE, beta, lognormal_law(stay, 1), continuous=True),
        TIMES,
        until=5,
    ),
    "discrete branch": Problem(
        "kite.csv --model silent.toml --gamma 0.3",
        {"beta": CHANCE, "silent": CHANCE},
        lambda **values: silent(KITE, values["beta"], 0.3, values["silent"]),
        STEPS.replace("b,2,I", "b,2,A"),
        until=8,
    ),
    "continuous branch": Problem(
        "kite.csv --model silent.toml --gamma 0.3 --time continuous",
        {"beta": RATE, "silent": CHANCE},
        lambda **values: silent(KITE, values["beta"], 0.3, values["silent"], continuous=True),
        TIMES.replace("c,1.1,I", "c,1.1,A"),
        until=4,
    ),
    "two strains compete within a step": Problem(
        "kite.csv --model two-strain --gamma 0.2",
        {"beta": CHANCE, "beta2": CHANCE},
        lambda beta, beta2: two_strains(beta, beta2, 0.2),
        "a,0,I1 d,0,I2 b,1,I1 c,2,I2 e,3,I2 c,4,S c,5,I1 a,6,S c,6,S c,8,I2 a,9,I1",
        until=9,
    ),
    "contacts come before exits": Problem(
        "kite.csv --model outside.toml --gamma 0.3",
        {"beta": CHANCE, "outside": CHANCE},
        lambda **values: outside(KITE, values["beta"], values["outside"], 0.3),
        "e,2,I a,3,I b,4,I c,4,I e,4,R a,6,R d,7,I",
        until=8,
    ),
    "continuous rumor": Problem(
        "kite.csv --model rumor --set forget=0.1 --time continuous",
        {"beta": RATE, "stifle": RATE},
        lambda beta, stifle: rumor(KITE, beta, stifle, 0.1, continuous=True),
        TIMES,
        until=4,
    ),
}


@each(EVENTS)
def test_event_times(netspread, problem):
    def log_likelihood(**values):
        process = problem.model(**values)
        return log_likelihood_of_events(process, parsed(problem.data), problem.until)

    check_exact_fit(fits(netspread, problem, "--events", "event times"), problem, log_likelihood)


def at_end(**nodes):
    return " ".join(f"{node},end,{state}" for state, some in nodes.items() for node in some)


def chance_in(nodes, outside, **_):
    return by_chance(nodes, outside)


def first_of(nodes, **_):
    return named(**{nodes[0]: "I"})


OUTCOMES = at_end(R="abcegijm", S="dfhklno")
FIRSTS = at_end(R="abcegijmn", S="dfhklo")

# Here a model is each arc's chance not to transmit in unit time, and the period.
FINAL_SIZES = {
    "discrete, starts by chance": Problem(
        "houses.csv --gamma 0.4 --infect chance:outside",
        {"beta": CHANCE, "outside": CHANCE},
        lambda beta, **_: (lambda arc: 1 - beta, period_points(stats.geom(0.4), False)),
        OUTCOMES,
        chance_in,
    ),
    "continuous, gamma period": Problem(
        "houses.csv --time continuous --infectious-period gamma:shape=2,mean=2"
        " --infect chance:outside",
        {"beta": (0, 1.5), "outside": CHANCE},
        lambda beta, **_: (lambda arc: np.exp(-beta), period_points(gamma_law(2, 2), True)),
        OUTCOMES,
        chance_in,
    ),
    "discrete, unknown period, named starts": Problem(
        "houses.csv --beta 0.15 --infectious-period gamma:shape=2,mean=stay --infect nodes:a,e,i,n"
        " --rounding nearest",
        {"stay": (0.5, 10)},
        lambda stay: (lambda arc: 0.85, period_points(gamma_law(2, stay), False)),
        FIRSTS,
        first_of,
    ),
    "continuous SEIR, unobserved members": Problem(
        "houses.csv --model seir --time continuous --sigma 0.5 --gamma 1 --infect nodes:a,e,i,n",
        {"beta": RATE},
        lambda beta: (lambda arc: np.exp(-beta), period_points(stats.expon(), True)),
        at_end(R="abdegmn", S="hko"),
        first_of,
    ),
    "discrete, unequal susceptibility, an unobserved member": Problem(
        "houses.csv --nodes frailty.csv --susceptibility column:frailty --infectious-period fixed:2"
        " --infect chance:0.2",
        {"beta": CHANCE},
        lambda beta: (lambda arc: 1 - beta * FRAILTY[arc.target], period_points(Fixed(2), False)),
        OUTCOMES.replace("c,end,R", ""),
        lambda nodes, **_: by_chance(nodes, 0.2),
    ),
    "continuous, unequal susceptibility": Problem(
        "houses.csv --nodes frailty.csv --susceptibility column:frailty --time continuous"
        " --infectious-period weibull:shape=2,mean=2 --infect chance:0.2",
        {"beta": (0, 2)},
        lambda beta: (
            lambda arc: np.exp(-beta * FRAILTY[arc.target]),
            period_points(weibull_law(2, 2), True),
        ),
        OUTCOMES,
        lambda nodes, **_: by_chance(nodes, 0.2),
    ),
}


@each(FINAL_SIZES)
def test_final_sizes(netspread, problem):
    def log_likelihood(**values):
        total, model = 0, problem.model(**values)
        for house in HOUSES:
            nodes = sorted(set("".join(house)))
            seen = {node: state == "R" for node, _, state in parsed(problem.data) if node in nodes}
            outcomes = final_outcomes(both_ways(house), *model, problem.starts(nodes, **values))
            fitting = (c for c in outcomes if all((node in c) == seen[node] for node in seen))
            total = total + np.log(sum(outcomes[cases] for cases in fitting))
        return total

    check_exact_fit(fits(netspread, problem, "--observed", "final size"), problem, log_likelihood)


def isolating(beta):
    def value(arc, time, past):
        isolated = any(node == arc.source and 1 <= time - entry < 3 for entry, node in past)
        return beta * (0.1 if isolated else 1)

    return sir(PAW, value, 0.1, watches=True)


def locking_down(beta):
    def value(arc, time, past):
        return beta * (0.1 if len(past) >= 2 and 1 <= time - past[1][0] < 3 else 1)

    return sir(PAW, value, 0.1, watches=True)


def isolating_slowly(beta):
    """Exponential waits make the policy's progress a hidden part of the state."""
    parts = {"I.waiting": 1, "I.isolated": 0.1, "I.free": 1}
    exits = [("I.waiting", "I.isolated", 2), ("I.isolated", "I.free", 0.5)]
    return Process(
        both_ways(PAW),
        [Contact("S", part, "I.waiting", beta * factor) for part, factor in parts.items()],
        exits + [(part, "R", 0.2) for part in parts],
        continuous=True,
    )


def scaled(beta, **more):
    def value(arc, time, _):
        return beta * (0.2 if 1 <= time < 3 else 1)

    return sir(PAW, value, 0.2, changes=(1, 3), **more)


ONE_OF_PAW, ONE_OF_KITE = at_random("abcd", 1), at_random("abcde", 1)

CURVES = {
    "discrete": Problem(
        "kite.csv --gamma 0.3",
        {"beta": CHANCE},
        lambda beta: sir(KITE, beta, 0.3),
        {1: 0, 2: 1, 4: 2, 5: 0, 6: 1},
        ONE_OF_KITE,
    ),
    "discrete SIS, prevalence, unknown reporting": Problem(
        "paw.csv --model sis --beta 0.4 --count in:I --infect nodes:a",
        {"gamma": CHANCE, "reported": (0.1, 1)},
        lambda gamma, **_: sir(PAW, 0.4, gamma, to="S"),
        {1: 1, 2: 3, 3: 2, 5: 0, 6: 2, 8: 3},
        named(a="I"),
        options={"count": "in:I"},
    ),
    "discrete SIS, dispersion": Problem(
        "paw.csv --model sis --gamma 0.5 --reported 0.7 --dispersion 1.5 --infect random:2",
        {"beta": CHANCE},
        lambda beta: sir(PAW, beta, 0.5, to="S"),
        {2: 0, 4: 0, 5: 4, 8: 0},
        at_random("abcd", 2),
        options={"reported": 0.7, "dispersion": 1.5},
    ),
    "delayed reports": Problem(
        "paw.csv --gamma 0.3 --reported 0.8 --report-delay gamma:shape=2,mean=1.5 --infect nodes:d",
        {"beta": CHANCE},
        lambda beta: sir(PAW, beta, 0.3),
        {1: 0, 2: 0, 3: 2, 5: 1, 6: 0},
        named(d="I"),
        options={"reported": 0.8, "delay": gamma_law(2, 1.5)},
    ),
    "fixed periods, recoveries counted": Problem(
        "paw.csv --model seir --latent-period fixed:2 --infectious-period fixed:3 --count R",
        {"beta": CHANCE},
        lambda beta: seir(PAW, beta, Fixed(2), Fixed(3)),
        {3: 1, 6: 0, 7: 1, 8: 1, 10: 0, 12: 1},
        ONE_OF_PAW,
        options={"count": "R"},
    ),
    "isolation": Problem(
        "paw.csv --gamma 0.1 --policy isolate.toml --infect nodes:d",
        {"beta": CHANCE},
        isolating,
        {1: 0, 2: 0, 3: 0, 4: 1, 5: 2, 6: 0},
        named(d="I"),
    ),
    "lockdown": Problem(
        "paw.csv --gamma 0.1 --policy lockdown.toml --infect nodes:d",
        {"beta": CHANCE},
        locking_down,
        {2: 1, 3: 0, 4: 0, 5: 1, 6: 1},
        named(d="I"),
    ),
    "intervention": Problem(
        "paw.csv --gamma 0.2 --intervene scale:beta=0.2,from=1,to=3",
        {"beta": CHANCE},
        scaled,
        {1: 0, 2: 0, 3: 0, 4: 2, 5: 1},
        ONE_OF_PAW,
    ),
    "continuous": Problem(
        "paw.csv --time continuous --gamma 0.5 --reported 0.8",
        {"beta": (0, 2)},
        lambda beta: sir(PAW, beta, 0.5, continuous=True),
        {0.5: 0, 1: 1, 2: 0, 3: 2},
        ONE_OF_PAW,
        options={"reported": 0.8},
    ),
    "continuous SIS, prevalence, dispersion": Problem(
        "paw.csv --time continuous --model sis --beta 0.8 --count in:I --dispersion 4",
        {"gamma": (0, 2)},
        lambda gamma: sir(PAW, 0.8, gamma, to="S", continuous=True),
        {1: 2, 2: 4, 3: 1, 4: 0},
        ONE_OF_PAW,
        options={"count": "in:I", "dispersion": 4},
    ),
    "continuous gamma period": Problem(
        "paw.csv --time continuous --beta 1 --infectious-period gamma:shape=2,mean=stay --count R",
        {"stay": (0.7, 5)},
        lambda stay: erlang_sir(PAW, 1, stay),
        {1: 0, 2: 2, 3: 1, 4: 0},
        ONE_OF_PAW,
        options={"count": "R"},
    ),
    "continuous isolation": Problem(
        "paw.csv --time continuous --gamma 0.2 --policy isolate_slowly.toml --infect nodes:d"
        " --count in:I",
        {"beta": (0, 2)},
        isolating_slowly,
        {1: 1, 2: 0},
        named(d="I.waiting"),
        options={"count": "in:I"},
    ),
    "continuous intervention": Problem(
        "paw.csv --time continuous --gamma 0.2 --intervene scale:beta=0.2,from=1,to=3",
        {"beta": (0, 2)},
        partial(scaled, continuous=True),
        {0.5: 0, 2: 1, 4: 2},
        ONE_OF_PAW,
    ),
}


@each(CURVES)
def test_curves(netspread, problem):
    grid = problem.grid(20)
    options = problem.options | {k: v for k, v in grid.values.items() if k == "reported"}
    process, rows = problem.model(**grid.values), list(problem.data.items())
    likelihood = likelihood_of_cases(process, problem.starts, rows, **options)
    check_posterior(fits(netspread, problem, "--cases", "particle filter"), grid, likelihood)


def snapshot(time, states):
    return " ".join(f"{node},{time},{state}" for node, state in zip("abcde", states, strict=False))


NOISY = "--test sensitivity=0.8,specificity=0.9"
NOISE = {"test": (0.8, 0.9)}
TESTS = "a,1,negative b,2,positive d,2,negative d,4,positive a,4,positive c,3,negative"


def known(words, model, data, starts, until=None, **options):
    return Problem(words, {}, model, data, starts, until, options)


def in_both_times(name, words, model, *rest, **options):
    return {
        f"discrete {name}": known(words, model, *rest, **options),
        f"continuous {name}": known(
            f"{words} --time continuous", partial(model, continuous=True), *rest, **options
        ),
    }


PAW_SIR = "paw.csv --beta 0.4 --gamma 0.3", partial(sir, PAW, 0.4, 0.3)
KITE_SIR = "kite.csv --beta 0.4 --gamma 0.3", partial(sir, KITE, 0.4, 0.3)

HISTORIES = {
    **in_both_times("snapshot", *KITE_SIR, snapshot(4, "RIRIS"), ONE_OF_KITE, 4),
    **in_both_times(
        "noisy tests, then a forecast",
        f"{PAW_SIR[0]} {NOISY}",
        PAW_SIR[1],
        TESTS,
        ONE_OF_PAW,
        6,
        **NOISE,
    ),
    **in_both_times(
        "two sources",
        f"{KITE_SIR[0]} --infect random:2",
        KITE_SIR[1],
        "a,2,I|R c,1,S e,3,I|R b,3,I",
        at_random("abcde", 2),
        3,
    ),
    **in_both_times(
        "starts by chance",
        f"{PAW_SIR[0]} --infect chance:0.2",
        PAW_SIR[1],
        "a,2,I|R d,3,I b,1,S",
        by_chance("abcd", 0.2),
        3,
    ),
    **in_both_times(
        "one immune",
        f"{KITE_SIR[0]} --immune random:1",
        KITE_SIR[1],
        "a,3,R b,3,I|R d,3,R|S",
        at_random("abcde", 1, after=at_random("abcde", 1, "R")),
        3,
    ),
    **in_both_times(
        "branch",
        "paw.csv --model silent.toml --beta 0.5 --gamma 0.3 --set silent=0.4",
        partial(silent, PAW, 0.5, 0.3, 0.4),
        "a,2,S|A d,3,I b,4,A|R",
        ONE_OF_PAW,
        4,
    ),
    **in_both_times(
        "rumor",
        "paw.csv --model rumor --beta 0.5 --set stifle=0.3 --set forget=0.1",
        partial(rumor, PAW, 0.5, 0.3, 0.1),
        "a,3,R d,4,I|R b,2,S|I",
        ONE_OF_PAW,
        4,
    ),
    **in_both_times(
        "directed",
        "arrows.csv --directed --beta 0.4 --gamma 0.3",
        partial(sir, ARROWS, 0.4, 0.3, directed=True),
        "a,3,I e,3,I|R",
        ONE_OF_KITE,
        4,
    ),
    **in_both_times(
        "timed contacts",
        "meetings.csv --temporal once --beta 0.6 --gamma 0.2",
        partial(timed_sir, 0.6, 0.2),
        "a,5,I|R d,5,I",
        ONE_OF_PAW,
        5,
    ),
    **in_both_times(
        "cases from outside",
        "paw.csv --model outside.toml --beta 0.4 --gamma 0.3 --set outside=0.05",
        partial(outside, PAW, 0.4, 0.05, 0.3),
        "a,2,I c,3,S d,4,I|R",
        ONE_OF_PAW,
        4,
    ),
    **in_both_times("end", *PAW_SIR, "a,2,S a,end,R d,end,R b,3,S|I", ONE_OF_PAW),
    **in_both_times("final outcomes", *KITE_SIR, at_end(R="acd", S="e"), ONE_OF_KITE),
    "one step to transmit": known(
        "kite.csv --beta 0.6 --gamma 1",
        partial(sir, KITE, 0.6, 1),
        "a,3,R d,3,I|R",
        ONE_OF_KITE,
        3,
    ),
    "fixed periods": known(
        "kite.csv --model seir --beta 0.5 --latent-period fixed:2 --infectious-period fixed:3",
        partial(seir, KITE, 0.5, Fixed(2), Fixed(3)),
        "a,6,I|R d,7,E|I",
        ONE_OF_KITE,
        8,
    ),
    "discrete gamma period": known(
        "paw.csv --model seir --beta 0.4 --sigma 0.6 --infectious-period gamma:shape=3,mean=2.5 "
        + NOISY,
        partial(seir, PAW, 0.4, 0.6, gamma_law(3, 2.5)),
        TESTS,
        ONE_OF_PAW,
        5,
        **NOISE,
    ),
    "long horizon": known(
        "paw.csv --beta 0.015 --gamma 0.01",
        partial(sir, PAW, 0.015, 0.01),
        "a,40,S a,130,I|R d,90,I b,140,R",
        ONE_OF_PAW,
        150,
    ),
}


def enumerated(problem, grid):
    process, starts = problem.model(**grid.values), problem.starts_at(grid.values)
    rows, until = parsed(problem.data), problem.until or "end"
    return node_chances(process, starts, rows, until, grid, **problem.options)


@each(HISTORIES)
def test_histories(netspread, problem):
    _, chances = enumerated(problem, problem.grid(1))
    summary = check_nodes(netspread, problem.command(netspread, "--observed"), chances)
    if problem.starts in (ONE_OF_PAW, ONE_OF_KITE):
        chosen = summary["source_set"]
        held = sorted(chances["p_source", node] for node in chosen["nodes"])
        margin = ERRORS * math.sqrt(0.9 * 0.1 / summary["ess"])
        assert chosen["probability"] >= 0.9 - 1e-9
        assert chosen["probability"] == pytest.approx(sum(held), abs=margin)
        assert sum(held[1:]) < 0.9 + margin


# Here a model is the latent and the infectious period.
WAITS = {
    "fixed periods": known(
        "--latent-period fixed:1 --infectious-period fixed:2",
        (Fixed(1), Fixed(2)),
        "a,3,I d,3.5,E|I|R",
        None,
        4,
    ),
    "gamma and lognormal periods": known(
        f"--latent-period gamma:shape=3,mean=1 --infectious-period lognormal:mean=2,sd=1 {NOISY}",
        (gamma_law(3, 1), lognormal_law(2, 1)),
        TESTS,
        None,
        4.5,
        **NOISE,
    ),
    "to the end": known(
        "--latent-period uniform:0.5,1.5 --infectious-period weibull:shape=2,mean=1.5",
        (stats.uniform(0.5, 1), weibull_law(2, 1.5)),
        "a,1,S|E a,end,R d,3,I|R",
        None,
    ),
}


@each(WAITS)
def test_histories_with_waiting_times(netspread, problem):
    rows, until = parsed(problem.data), problem.until or "end"
    draws, chances = weighted_runs(
        both_ways(PAW), 0.8, *problem.model, rows, until, **problem.options
    )
    assert draws > 5000
    words = ["paw.csv", "--model", "seir", "--time", "continuous", "--beta", 0.8]
    check_nodes(netspread, words + problem.command(netspread, "--observed"), chances, draws)


UNKNOWNS = {
    "discrete snapshot": Problem(
        "paw.csv",
        {"beta": (0, 0.9), "gamma": (0.05, 0.9)},
        partial(sir, PAW),
        snapshot(4, "RIRS"),
        ONE_OF_PAW,
        4,
    ),
    "continuous snapshot": Problem(
        "paw.csv --time continuous",
        {"beta": (0, 2), "gamma": (0.05, 2)},
        partial(sir, PAW, continuous=True),
        snapshot(2, "RIRS"),
        ONE_OF_PAW,
        2,
    ),
    "discrete noisy tests, unknown chance to start": Problem(
        f"paw.csv --beta 0.3 --gamma 0.3 --infect chance:outside {NOISY}",
        {"outside": CHANCE},
        lambda outside: sir(PAW, 0.3, 0.3),
        TESTS,
        partial(chance_in, "abcd"),
        4,
        NOISE,
    ),
    "discrete unknown period": Problem(
        "paw.csv --beta 0.4 --infectious-period gamma:shape=3,mean=stay",
        {"stay": (1, 7)},
        lambda stay: sir(PAW, 0.4, gamma_law(3, stay)),
        "a,2,I a,4,R c,3,I d,5,I b,5,S|R",
        ONE_OF_PAW,
        5,
    ),
    "continuous unknown period, to the end": Problem(
        "paw.csv --time continuous --beta 0.6 --infectious-period gamma:shape=2,mean=stay",
        {"stay": (0.7, 6)},
        lambda stay: erlang_sir(PAW, 0.6, stay),
        "a,1,I a,2.5,R c,2,I d,end,S",
        ONE_OF_PAW,
    ),
    "continuous branch, a law as prior": Problem(
        "paw.csv --time continuous --model silent.toml --gamma 0.3",
        {"beta": (0, 4, gamma_law(4, 0.6).pdf, "gamma:shape=4,mean=0.6"), "silent": CHANCE},
        lambda **values: silent(PAW, values["beta"], 0.3, values["silent"], continuous=True),
        "a,1,A b,1,S|I c,1,I|R d,1,S|A",
        ONE_OF_PAW,
        1,
    ),
}


@each(UNKNOWNS)
def test_histories_with_unknowns(netspread, problem):
    grid = problem.grid(20)
    likelihood, chances = enumerated(problem, grid)
    check_posterior(fits(netspread, problem, "--observed", "histories"), grid, likelihood)
    check_nodes(netspread, problem.command(netspread, "--observed"), chances)


@pytest.mark.parametrize(
    ("command", "option", "problem"),
    [
        ("fit", "--events", EVENTS["discrete SIS"]),
        ("fit", "--observed", FINAL_SIZES["continuous, gamma period"]),
        ("fit", "--cases", CURVES["discrete"]),
        ("fit", "--cases", CURVES["continuous"]),
        ("fit", "--observed", UNKNOWNS["discrete snapshot"]),
        ("infer", "--observed", HISTORIES["discrete two sources"]),
        ("infer", "--observed", UNKNOWNS["continuous snapshot"]),
    ],
)
def test_files_are_the_same_on_any_number_of_threads(netspread, command, option, problem):
    words, results = [command, *problem.command(netspread, option), "--seed", 1], []
    for threads in (1, 2, 3):
        netspread(*words, "--threads", threads, "--out", "out")
        results.append({file.name: file.read_bytes() for file in netspread.folder.glob("out/*")})
    assert ("samples.csv" if command == "fit" else "nodes.csv") in results[0]
    assert results[0] == results[1] == results[2]
