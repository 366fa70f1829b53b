"""Likelihoods and posteriors on a few nodes by brute force, written from the manual alone.

Nodes are letters. Any value may be an array, with an entry for each point of a grid of parameters.
A state such as "I.2" is a hidden part of "I", which is how a gamma period becomes Markovian.
"""

import itertools
import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import stats


class Arc(NamedTuple):
    source: str
    target: str
    data: object = None


class Contact(NamedTuple):
    """`value` may be a function of the arc, the time, and the past entries as (time, node)."""

    moved: str
    by: str
    to: str
    value: object


class Fixed(NamedTuple):
    length: float

    def sf(self, time):
        return 1.0 * (time < self.length)

    def rvs(self, size, random_state):
        return np.full(size, self.length)


def gamma_law(shape, mean):
    return stats.gamma(shape, scale=mean / shape)


def lognormal_law(mean, sd):
    variance = np.log1p((sd / mean) ** 2)
    return stats.lognorm(np.sqrt(variance), scale=mean * np.exp(-variance / 2))


def weibull_law(shape, mean):
    return stats.weibull_min(shape, scale=mean / math.gamma(1 + 1 / shape))


def both_ways(edges):
    arcs = [Arc(*edge) for edge in edges]
    return arcs + [Arc(arc.target, arc.source, arc.data) for arc in arcs]


def shown(state):
    return state.partition(".")[0]


def longer_than(law, steps):
    """A period in discrete time is rounded to the nearest step, and is at least 1."""
    return law.sf(steps + 0.5) if steps else 1.0


@dataclass
class Process:
    """A configuration is a tuple with each node's (state, steps spent in a period)."""

    arcs: list
    contacts: list
    exits: list = ()  # (state, to, value); a value may be a dict by node
    periods: dict = field(default_factory=dict)  # state: (to, law)
    branches: dict = field(default_factory=dict)  # name: {state: chance}
    continuous: bool = False
    changes: tuple = ()  # the times at which values of contacts change
    watches: bool = False  # whether contacts depend on past entries

    def __post_init__(self):
        self.nodes = sorted({node for arc in self.arcs for node in arc[:2]})
        self.known_moves, self.known_hazards = {}, {}

    def configuration(self, states):
        return tuple((states.get(node, "S"), 0) for node in self.nodes)

    def states(self, configuration):
        return {node: state for node, (state, _) in zip(self.nodes, configuration, strict=True)}

    def pressures(self, states, node, time, past):
        """(to, value) for each arc that could move the node."""
        return [
            (to, value(arc, time, past) if callable(value) else value)
            for moved, by, to, value in self.contacts
            for arc in self.arcs
            if arc.target == node
            and states[node] == moved
            and by in (states[arc.source], shown(states[arc.source]))
        ]

    def own_exits(self, state, node):
        return [
            (to, value[node] if isinstance(value, dict) else value)
            for origin, to, value in self.exits
            if origin == state
        ]

    def landings(self, moves):
        """Adds up (to, value) by the state in which the node lands."""
        total = defaultdict(float)
        for to, value in moves:
            for state, chance in self.branches.get(to, {to: 1}).items():
                total[state] = total[state] + value * chance
        return total

    def rates(self, states, node, time):
        own = self.own_exits(states[node], node)
        return self.landings(self.pressures(states, node, time, ()) + own)

    def hazard(self, state, age):
        if (state, age) not in self.known_hazards:
            law = self.periods[state][1]
            left = np.maximum(longer_than(law, age), 1e-300)
            self.known_hazards[state, age] = 1 - longer_than(law, age + 1) / left
        return self.known_hazards[state, age]

    def step_of_node(self, states, node, age, time, past=()):
        """The chance of each (state, age) after one step."""
        state, moves = states[node], []
        pressures = self.pressures(states, node, time, past)
        for count in range(1, len(pressures) + 1):
            for hits in itertools.combinations(range(len(pressures)), count):
                chance = math.prod(p if k in hits else 1 - p for k, (_, p) in enumerate(pressures))
                moves += [(pressures[k][0], chance / count) for k in hits]
        spared = math.prod(1 - p for _, p in pressures)
        own = self.own_exits(state, node)
        if state in self.periods:
            own.append((self.periods[state][0], self.hazard(state, age)))
        moves += [(to, spared * chance) for to, chance in own]
        after = {(to, 0): chance for to, chance in self.landings(moves).items()}
        after[state, age + (state in self.periods)] = spared * (1 - sum(p for _, p in own))
        return {local: chance for local, chance in after.items() if np.any(chance)}

    def moves(self, configuration, time, past=()):
        """(next configuration, its chance or rate, the nodes' new states)."""
        key = configuration, sum(t <= time for t in self.changes), self.watches and (time, past)
        if key not in self.known_moves:
            states = self.states(configuration)
            self.known_moves[key] = [
                (after, value, self.entries(states, after))
                for after, value in self.successors(configuration, time, past)
            ]
        return self.known_moves[key]

    def entries(self, states, after):
        new = self.states(after)
        return {node: shown(new[node]) for node in new if shown(new[node]) != shown(states[node])}

    def successors(self, configuration, time, past):
        states = self.states(configuration)
        if self.continuous:
            assert not self.periods
            for node in self.nodes:
                for to, rate in self.rates(states, node, time).items():
                    yield self.configuration(states | {node: to}), rate
            return
        steps = [
            self.step_of_node(states, node, age, time, past).items()
            for node, (_, age) in zip(self.nodes, configuration, strict=True)
        ]
        for picks in itertools.product(*steps):
            yield tuple(local for local, _ in picks), math.prod(chance for _, chance in picks)


# Starts are lists of ({node: state}, chance).


def named(**states):
    return [(states, 1.0)]


def at_random(nodes, count, state="I", after=(({}, 1.0),)):
    starts = []
    for placed, chance in after:
        picks = list(itertools.combinations([node for node in nodes if node not in placed], count))
        starts += [(placed | dict.fromkeys(pick, state), chance / len(picks)) for pick in picks]
    return starts


def by_chance(nodes, chance):
    return [
        (dict.fromkeys(pick, "I"), chance**count * (1 - chance) ** (len(nodes) - count))
        for count in range(len(nodes) + 1)
        for pick in itertools.combinations(nodes, count)
    ]


class Forward:
    """The weight of each (configuration, past entries into the `counted` state), through time."""

    def __init__(self, process, weights, counted=None):
        self.process, self.weights, self.counted, self.time = process, weights, counted, 0

    def push(self, weights, stamp, scale=1):
        new = defaultdict(float)
        for (configuration, past), weight in weights.items():
            for after, value, entries in self.process.moves(configuration, self.time, past):
                more = [
                    (stamp, node if self.process.watches else "")
                    for node, state in entries.items()
                    if state == self.counted
                ]
                key = after, past + tuple(more)
                new[key] = new[key] + weight * (value * scale)
        return new

    def total_rate(self, configuration):
        return sum(rate for _, rate, _ in self.process.moves(configuration, self.time))

    def flow(self, span, stamp):
        """Solves the master equation by uniformization."""
        reachable = list({configuration for configuration, _ in self.weights})
        seen = set(reachable)
        for configuration in reachable:
            fresh = {after for after, _, _ in self.process.moves(configuration, self.time)} - seen
            seen |= fresh
            reachable += fresh
        rates = {configuration: self.total_rate(configuration) for configuration in reachable}
        fastest = max(np.max(rate) for rate in rates.values()) + 1e-9
        ticks = stats.poisson(fastest * span)
        now, self.weights = self.weights, defaultdict(float)
        for chance in ticks.pmf(np.arange(ticks.isf(1e-9) + 1)):
            new = self.push(now, stamp, 1 / fastest)
            for key, weight in now.items():
                self.weights[key] = self.weights[key] + chance * weight
                new[key] = new[key] + weight * (1 - rates[key[0]] / fastest)
            now = new

    def settle(self):
        """Goes from change to change until none is left, which needs a one-way model."""
        moving, self.weights = self.weights, defaultdict(float)
        while moving:
            now, moving = moving, defaultdict(float)
            for (configuration, past), weight in now.items():
                moves = self.process.moves(configuration, self.time)
                moves = [(after, value) for after, value, _ in moves if after != configuration]
                if not moves:
                    self.weights[configuration, past] = self.weights[configuration, past] + weight
                total = sum(value for _, value in moves)
                for after, value in moves:
                    moving[after, past] = moving[after, past] + weight * value / total

    def advance(self, until):
        if until == "end":
            self.advance(max((self.time, *self.process.changes)))
            self.settle()
        elif self.process.continuous:
            for stop in sorted(t for t in {*self.process.changes, until} if self.time < t <= until):
                self.flow(stop - self.time, until)
                self.time = stop
        else:
            while self.time < until:
                self.weights = self.push(self.weights, self.time + 1)
                self.time += 1

    def weigh(self, factor, forget=False):
        """Multiplies by the chance of some data, given the nodes' states and the past entries."""
        old, self.weights = self.weights, defaultdict(float)
        for (configuration, past), weight in old.items():
            states = {node: shown(s) for node, s in self.process.states(configuration).items()}
            weight = weight * factor(states, past)
            if np.any(weight):
                key = configuration, () if forget else past
                self.weights[key] = self.weights[key] + weight


def chance_of_rows(rows, states, test, infectious):
    """The chance of rows (node, time, what was seen), given those nodes' states."""
    chance = 1.0
    for node, _, seen in rows:
        if seen in ("positive", "negative"):
            positive = np.where(np.isin(states[node], infectious), test[0], 1 - test[1])
            chance = chance * (positive if seen == "positive" else 1 - positive)
        else:
            chance = chance * np.isin(states[node], seen.split("|"))
    return chance


def node_chances(process, starts, rows, until, grid, test=(1, 1), infectious=("I",)):
    """The likelihood at each point of the grid, and the posterior of each (column, node)."""
    weights = {}
    for index, (states, chance) in enumerate(starts):
        weight = np.zeros((len(starts), len(grid.mass)))
        weight[index] = chance
        weights[process.configuration(states), ()] = weight
    forward = Forward(process, weights)
    times = {time for _, time, _ in rows} | {until}
    for time in sorted(times, key=lambda time: math.inf if time == "end" else time):
        due = [row for row in rows if row[1] == time]
        forward.advance(time)
        forward.weigh(lambda states, _, due=due: chance_of_rows(due, states, test, infectious))
    likelihood = sum(forward.weights.values()).sum(axis=0)
    chances = defaultdict(float)
    for (configuration, _), weight in forward.weights.items():
        shares = weight @ grid.mass / (likelihood @ grid.mass)
        for (start, _), share in zip(starts, shares.tolist(), strict=True):
            for node, state in process.states(configuration).items() if share else ():
                first = start.get(node, "S")
                chances[f"p_{shown(state)}", node] += share
                chances["p_source", node] += share * (first not in "SR")
                chances["p_ever_infected", node] += share * (state != "S" and first != "R")
    return likelihood, chances


def weighted_runs(arcs, beta, latent, infectious, rows, until, test=(1, 1), runs=200_000):
    """Like node_chances for continuous SEIR with any periods, from one random start in I.

    It gives the effective number of runs in place of the likelihood.
    """
    random = np.random.default_rng(1)
    nodes = sorted({node for arc in arcs for node in arc[:2]})
    source = random.integers(len(nodes), size=runs)
    caught, waits, stays = {}, {}, {}
    for index, node in enumerate(nodes):
        caught[node] = np.where(source == index, 0, np.inf)
        waits[node] = np.where(source == index, 0, latent.rvs(size=runs, random_state=random))
        stays[node] = infectious.rvs(size=runs, random_state=random)
    lags = {}
    for arc in arcs:
        attempt = random.exponential(1 / beta, runs)
        lags[arc] = np.where(attempt < stays[arc.source], waits[arc.source] + attempt, np.inf)
    for _, arc in itertools.product(nodes, arcs):
        caught[arc.target] = np.minimum(caught[arc.target], caught[arc.source] + lags[arc])

    def state(node, time):
        time = 1e9 if time == "end" else time
        onset = caught[node] + waits[node]
        passed = 1 * (caught[node] <= time) + (onset <= time) + (onset + stays[node] <= time)
        return np.array(list("SEIR"))[passed]

    weight = math.prod(
        chance_of_rows([row], {row[0]: state(*row[:2])}, test, ("I",)) for row in rows
    )
    weight = weight / weight.sum()
    chances = defaultdict(float)
    for index, node in enumerate(nodes):
        last = state(node, until)
        chances["p_source", node] = weight[source == index].sum()
        chances["p_ever_infected", node] = weight[last != "S"].sum()
        for name in "SEIR":
            chances[f"p_{name}", node] = weight[last == name].sum()
    return 1 / (weight**2).sum(), chances


def chance_of_count(count, mean, dispersion):
    if dispersion is None:
        return np.exp(-mean) * mean**count / math.factorial(count)
    ways = math.prod((dispersion + k) / (k + 1) for k in range(count))
    share = mean / (mean + dispersion)
    return ways * share**count * (1 - share) ** dispersion


def likelihood_of_cases(
    process, starts, rows, count="I", reported=1.0, dispersion=None, delay=None
):
    """Rows are (time, count). `count` is the state whose entries are counted, or in:STATE."""
    weights = {}
    for states, chance in starts:
        past = tuple((0, node) for node in states) if process.watches else ()
        weights[process.configuration(states), past] = chance
    forward = Forward(process, weights, count)
    forget = delay is None and not process.watches
    delay = delay or Fixed(0)
    at_most = [1 - delay.sf(steps + 0.5) for steps in range(math.ceil(rows[-1][0]) + 1)]

    def reported_by(time, entry):
        return at_most[int(time - entry)] if time >= entry > 0 else 0

    for (before, _), (time, seen) in itertools.pairwise([(0, 0), *rows]):

        def factor(states, past, before=before, time=time, seen=seen):
            if count.startswith("in:"):
                true = list(states.values()).count(count[3:])
            else:
                true = sum(reported_by(time, t) - reported_by(before, t) for t, _ in past)
            return chance_of_count(seen, reported * true, dispersion)

        forward.advance(time)
        forward.weigh(factor, forget)
    return sum(forward.weights.values())


def log_likelihood_of_events(process, rows, until):
    """Rows are (node, time, to). It is conditional on those at time 0."""
    states = dict.fromkeys(process.nodes, "S") | {node: to for node, time, to in rows if time == 0}
    since = dict.fromkeys(process.nodes, 0)
    moves = {(node, time): to for node, time, to in rows if time > 0}
    if process.continuous:
        stops = sorted({0, until, *(t for _, t in moves), *process.changes})
    else:
        stops = range(until + 1)
    total = 0.0
    for before, time in itertools.pairwise(stop for stop in stops if stop <= until):
        for node, state in states.items():
            to, age = moves.get((node, time)), before - since[node]
            if not process.continuous:
                step = process.step_of_node(states, node, age * (state in process.periods), before)
                total += np.log(sum(p for (s, _), p in step.items() if s == (to or state)))
                continue
            rates = process.rates(states, node, before)
            total -= sum(rates.values()) * (time - before)
            if state in process.periods:
                (end, law), older = process.periods[state], time - since[node]
                total += law.logsf(older) - law.logsf(age)
                hazard = np.exp(law.logpdf(older) - law.logsf(older))
                rates = process.landings([*rates.items(), (end, hazard)])
            if to:
                total += np.log(rates[to])
        for node in process.nodes:
            if (node, time) in moves:
                states[node], since[node] = moves[node, time], time
    return total


def period_points(law, continuous):
    """Lengths and their chances, as columns, which broadcast against a grid."""
    if isinstance(law, Fixed):
        return np.array([[law.length]]), np.array([[1.0]])
    if continuous:
        roots, weights = (column[:, None] for column in np.polynomial.legendre.leggauss(80))
        lengths = 60 * ((roots + 1) / 2) ** 2
        return lengths, law.pdf(lengths) * weights * 30 * (roots + 1)
    lengths = np.arange(1, 121)[:, None]
    return lengths, np.where(lengths == 1, 1, law.sf(lengths - 0.5)) - law.sf(lengths + 0.5)


def final_outcomes(arcs, escape, period, starts):
    """The chance of each set of cases. `escape` is an arc's chance not to transmit in unit time.

    Each case in turn draws its period, and then whom of those still healthy it would infect.
    """
    lengths, chances = period
    spared = {arc: escape(arc) ** lengths for arc in arcs}
    going, ended, known = defaultdict(float), defaultdict(float), {}
    for states, chance in starts:
        going[frozenset(states), frozenset()] = chance
    while going:
        now, going = going, defaultdict(float)
        for (cases, done), weight in now.items():
            if cases == done:
                ended[cases] = ended[cases] + weight
                continue
            node = min(cases - done)
            tries = tuple(arc for arc in arcs if arc.source == node and arc.target not in cases)
            for hits in itertools.product((False, True), repeat=len(tries)):
                if (tries, hits) not in known:
                    each = (
                        1 - spared[a] if h else spared[a] for a, h in zip(tries, hits, strict=True)
                    )
                    known[tries, hits] = (chances * math.prod(each)).sum(axis=0)
                key = cases | {arc.target for arc in itertools.compress(tries, hits)}, done | {node}
                going[key] = going[key] + weight * known[tries, hits]
    return ended


class Grid:
    """Gauss-Legendre points for priors, each (low, high) or (low, high, density)."""

    def __init__(self, priors, points):
        self.priors = priors
        self.roots, self.weights = np.polynomial.legendre.leggauss(points)
        picks = np.array(list(itertools.product(range(points), repeat=len(priors))), dtype=int)
        self.index = dict(zip(priors, picks.T, strict=True))
        self.values, self.mass = {}, np.ones(len(picks))
        for name, (low, high, *density) in priors.items():
            self.values[name] = low + (high - low) * (self.roots[self.index[name]] + 1) / 2
            self.mass *= self.weights[self.index[name]]
            if density:
                self.mass *= density[0](self.values[name])

    def marginal(self, name, likelihood):
        """The posterior's mean, variance, fourth central moment and distribution function."""
        mass = self.mass * likelihood / (self.mass @ likelihood)
        mean = mass @ self.values[name]
        second, fourth = (mass @ (self.values[name] - mean) ** power for power in (2, 4))
        density = np.bincount(self.index[name], mass) / self.weights
        series = np.polynomial.legendre.legfit(self.roots, density, len(self.roots) - 1)
        area = np.polynomial.Legendre(series).integ(lbnd=-1)
        low, high = self.priors[name][:2]
        return mean, second, fourth, lambda value: area(2 * (value - low) / (high - low) - 1)
