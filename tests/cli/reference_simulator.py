"""A slow, plain reading of docs/models.md and docs/policies.md, to hold the engines against.

It reads no text: values are numbers or Python functions. It keeps no running counts, and works
everything out afresh whenever it is needed.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

NEVER = math.inf


@dataclass
class Edge:
    source: int
    target: int
    layer: str
    weight: float = 1
    spells: list | None = None  # of (start, end); without them it is always on


@dataclass
class Condition:
    count: str  # "now", "cumulative" or "new"
    name: str
    compare: Callable
    number: float
    percent: bool = False


@dataclass
class Status:
    infectivity: dict = field(default_factory=dict)  # by layer
    susceptibility: dict = field(default_factory=dict)
    scale: dict = field(default_factory=dict)  # by parameter


@dataclass
class Policy:
    status: str | None
    moves: dict = field(default_factory=dict)  # from a state to another
    lifts: bool = False
    on: str | None = None
    when: Condition | None = None
    clock: list = field(default_factory=list)  # the times of `at` or `every`
    opens: float = 0
    closes: float = NEVER
    per: str | None = None
    times: float = NEVER
    # Or self, (contacts, layers), (group, column), (nodes, list), (random, k), (top, k, column).
    who: tuple = ("all",)
    window: float = 1
    chance: Callable = lambda values: 1
    delay: Callable = lambda values, random: 0
    was: list = field(default_factory=list)
    only_if: list = field(default_factory=list)
    unless: list = field(default_factory=list)
    limit: float = NEVER
    order: Callable = lambda node: 0  # the lowest first
    lasts: Callable = lambda values, random: NEVER
    until: Condition | None = None


@dataclass
class Scenario:
    """`values` are a node's parameters, and a destination is a state or a branch."""

    continuous: bool
    values: list  # a dict for each node
    columns: dict = field(default_factory=dict)  # None is a blank
    edges: list = field(default_factory=list)
    directed: bool = False
    period: float | None = None  # with which the spells repeat
    random_start: bool = False
    states: list = field(default_factory=list)
    totals: dict = field(default_factory=dict)  # with `infected`
    contacts: list = field(default_factory=list)  # (state, by, to, f(layer, source, target))
    exits: list = field(default_factory=list)  # (state, to, f(values))
    stays: dict = field(default_factory=dict)  # state: (to, f(values, random))
    branches: dict = field(default_factory=dict)  # name: {to: f(values)}
    starts: tuple = ("random", 1)  # or (nodes, list), (chance, p)
    statuses: dict = field(default_factory=dict)
    policies: list = field(default_factory=list)
    moves: list = field(default_factory=list)  # (time, choice, state): immunize and infect
    isolations: list = field(default_factory=list)  # (from, to, nodes)
    scalings: list = field(default_factory=list)  # (from, to, layer, factor), of contacts
    stop: Condition | None = None
    until: float = NEVER


@dataclass
class Grant:
    """A node has a status until `end`, and for as long as a (policy, group) holds it."""

    end: float = 0
    holds: set = field(default_factory=set)


def exact(time):
    """On this grid sums of times have no rounding, so what ties on paper ties here."""
    return time if time == NEVER else round(time * 2**30) / 2**30


class Run:
    def __init__(self, scenario, random):
        self.scenario, self.random = scenario, random
        self.nodes = range(len(scenario.values))
        self.now = self.last_change = 0
        self.shift = exact(random.uniform(0, scenario.period)) if scenario.random_start else 0
        self.state = [scenario.states[0] for _ in self.nodes]
        self.stay_ends = {}
        self.grants = [{} for _ in self.nodes]
        self.entries = []  # (time, node, name)
        self.figures = Counter()
        self.arcs = [(edge.source, edge.target, edge) for edge in scenario.edges]
        if not scenario.directed:
            self.arcs += [(edge.target, edge.source, edge) for edge in scenario.edges]
        self.seen = Counter()  # entries, by policy
        self.was_true = {}  # by (policy, group)
        self.fired = Counter()  # by (policy, group)
        self.spent = Counter()  # by (policy, whole time)
        self.acted = set()
        self.delayed = []  # (time, policy, node, group)
        self.changes = 0

    def play(self):
        """Returns the figures of the run; those that are missing are 0."""
        for node in self.choose(self.scenario.starts, self.nodes):
            self.move(node, "I")
        while not self.settle():
            if not (self.next_event() if self.scenario.continuous else self.next_step()):
                break
        return self.results()

    # Nodes

    def choose(self, choice, nodes):
        kind, which = choice
        if kind == "nodes":
            return [node for node in which if node in nodes]
        if kind == "chance":
            return [node for node in nodes if self.random.random() < which]
        return self.random.sample(nodes, min(which, len(nodes)))

    def values(self, node):
        values = self.scenario.values[node]
        for status in self.grants[node]:
            for name, factor in self.scenario.statuses[status].scale.items():
                values = values | {name: values[name] * factor}
        return values

    def is_in(self, node, name):
        return name in self.grants[node] or self.state[node] in self.scenario.totals.get(
            name, [name]
        )

    def length(self, law, node, least):
        drawn = law(self.scenario.values[node], self.random)
        if self.scenario.continuous or drawn == NEVER:
            return exact(drawn)
        return max(least, math.floor(drawn + 0.5))

    def move(self, node, to, layer=None):
        while to in self.scenario.branches:
            ways = self.scenario.branches[to]
            chances = [chance(self.values(node)) for chance in ways.values()]
            [to] = self.random.choices(list(ways), chances)
        old, self.state[node] = self.state[node], to
        totals = self.scenario.totals.items()
        for name in [to, *(name for name, states in totals if to in states and old not in states)]:
            self.entries.append((self.now, node, name))
        if layer:
            self.figures[f"layers.{layer}.infections"] += 1
        self.stay_ends.pop(node, None)
        if to in self.scenario.stays:
            self.stay_ends[node] = self.now + self.length(self.scenario.stays[to][1], node, 1)
        self.last_change = self.now

    # Contacts

    def spells(self, edge):
        """In the run's own time."""
        period = self.scenario.period
        passes = [0] if period is None else range(0, int(self.now) + 3 * period, period)
        return [(a + p - self.shift, b + p - self.shift) for p in passes for a, b in edge.spells]

    def time_in_contact(self, edge, start, end):
        return sum(max(0, min(b, end) - max(a, start)) for a, b in self.spells(edge))

    def exposure(self, edge):
        if edge.spells is None:
            return edge.weight
        if self.scenario.continuous:
            return any(a <= self.now < b for a, b in self.spells(edge))
        return self.time_in_contact(edge, self.now, self.now + 1)

    def factor(self, source, target, layer):
        scenario, factor = self.scenario, 1
        for status in self.grants[source]:
            factor *= scenario.statuses[status].infectivity.get(layer, 1)
        for status in self.grants[target]:
            factor *= scenario.statuses[status].susceptibility.get(layer, 1)
        for start, end, nodes in scenario.isolations:
            if start <= self.now < end and (source in nodes or target in nodes):
                factor = 0
        for start, end, scaled, by in scenario.scalings:
            if start <= self.now < end and scaled in (None, layer):
                factor *= by
        return factor

    def threats(self):
        """Yields (target, destination, layer, chance or rate, number of contacts)."""
        for state, by, to, value in self.scenario.contacts:
            for source, target, edge in self.arcs:
                if self.state[source] == by and self.state[target] == state:
                    strength = value(edge.layer, self.values(source), self.values(target))
                    strength *= self.factor(source, target, edge.layer)
                    yield target, to, edge.layer, strength, self.exposure(edge)

    def own_exits(self):
        for state, to, value in self.scenario.exits:
            for node in self.nodes:
                if self.state[node] == state:
                    yield node, to, value(self.values(node))

    # Time

    def next_due(self):
        """The next time at which anything but a rate could change something."""
        scenario = self.scenario
        times = [*self.stay_ends.values(), *(each[0] for each in self.delayed + scenario.moves)]
        times += [grant.end for grants in self.grants for grant in grants.values()]
        for each in scenario.isolations + scenario.scalings:
            times += each[:2]
        for policy in scenario.policies:
            times += [*policy.clock, policy.opens]
            for test in (policy.when, policy.until):
                if test and test.count == "new":
                    times += [t + policy.window for t, _, name in self.entries if name == test.name]
        for edge in scenario.edges:
            if edge.spells and scenario.continuous:
                times += [time for spell in self.spells(edge) for time in spell]
        return min((time for time in times if time > self.now), default=NEVER)

    def advance(self, time):
        """Returns whether the run gets there."""
        if time == NEVER or time > self.scenario.until:
            return False
        self.count_person_time(time)
        self.now = time
        return True

    def count_person_time(self, end):
        for grants in self.grants:
            for status in grants:
                self.figures[f"time_in.{status}"] += end - self.now

    def next_step(self):
        threats, exits = list(self.threats()), list(self.own_exits())
        if not self.advance(self.now + 1 if threats or exits else self.next_due()):
            return False
        hits = {}
        for target, to, layer, chance, contacts in threats:
            if self.random.random() < 1 - (1 - chance) ** contacts:
                hits.setdefault(target, []).append((to, layer))
        moves = {target: self.random.choice(each) for target, each in hits.items()}
        left = [self.random.random() for _ in self.nodes]
        for node, to, chance in exits:
            left[node] -= chance
            if left[node] < 0:
                moves.setdefault(node, (to, None))
        for node, (to, layer) in moves.items():
            self.move(node, to, layer)
        return True

    def next_event(self):
        events = [(node, to, layer, a * b) for node, to, layer, a, b in self.threats()]
        events += [(node, to, None, rate) for node, to, rate in self.own_exits()]
        rates = [event[3] for event in events]
        wait = exact(self.random.expovariate(sum(rates))) if any(rates) else NEVER
        due = self.next_due()
        if not self.advance(min(self.now + wait, due)):
            return False
        if self.now < due:
            self.move(*self.random.choices(events, rates)[0][:3])
        return True

    def settle(self):
        """Does all else that happens now. Returns whether the run is stopped."""
        if self.scenario.continuous:
            self.intervene()
        for node, end in list(self.stay_ends.items()):
            if end <= self.now:
                self.move(node, self.scenario.stays[self.state[node]][0])
        if not self.scenario.continuous:
            self.intervene()
        self.end_statuses()
        numbers = range(len(self.scenario.policies))
        for number in numbers:
            self.act(number, [each[2:] for each in self.delayed if each[:2] == (self.now, number)])
        self.delayed = [each for each in self.delayed if each[0] > self.now]
        first, before = True, None
        while before != self.changes:
            before = self.changes
            for number in numbers:
                self.fire(number, first)
            self.end_statuses()
            first = False
        if self.scenario.stop and self.holds(self.scenario.stop, self.nodes, 1):
            self.figures["stopped"] = 1
        return self.figures["stopped"]

    def intervene(self):
        for time, choice, state in self.scenario.moves:
            if time == self.now:
                healthy = [node for node in self.nodes if self.state[node] == "S"]
                for node in self.choose(choice, healthy):
                    self.move(node, state)

    # Policies

    def members(self, column, value):
        if column is None:
            return self.nodes
        values = self.scenario.columns[column]
        return [node for node in self.nodes if value is not None and values[node] == value]

    def holds(self, test, nodes, window):
        if test.count == "now":
            count = sum(self.is_in(node, test.name) for node in nodes)
        else:
            since = self.now - window if test.count == "new" else -1
            count = sum(
                name == test.name and time > since and node in nodes
                for time, node, name in self.entries
            )
        if test.percent:
            return test.compare(100 * count, test.number * len(nodes))
        return test.compare(count, test.number)

    def triggers(self, number, first_round):
        """The (node, group) for which a policy is set off."""
        policy = self.scenario.policies[number]
        fresh, self.seen[number] = self.entries[self.seen[number] :], len(self.entries)
        if not policy.opens <= self.now < policy.closes:
            return []
        if policy.on:
            return [(node, None) for _, node, name in fresh if name == policy.on]
        if not policy.when:
            return [(None, None)] if first_round and self.now in policy.clock else []
        groups = sorted(set(self.scenario.columns[policy.per]) - {None}) if policy.per else [None]
        turned = []
        for group in groups:
            true = self.holds(policy.when, self.members(policy.per, group), policy.window)
            if true and not self.was_true.get((number, group)):
                turned.append((None, group))
            self.was_true[number, group] = true
        return turned

    def reach(self, policy, node, group):
        kind, *rest = policy.who
        firing = [node] if policy.on else self.members(policy.per, group)
        if kind == "self":
            return [node]
        if kind == "all":
            return self.members(policy.per, group)
        if kind == "group":
            values = self.scenario.columns[rest[0]]
            return {
                *firing,
                *(other for one in firing for other in self.members(rest[0], values[one])),
            }
        if kind == "top":
            scores = {
                each: self.scenario.columns[rest[1]][each]
                for each in self.nodes
                if self.is_in_any(each, policy.was) and self.passes(each, policy)
            }
            best = sorted(scores.values())[-rest[0] :]
            return [each for each in scores if scores[each] in best]
        if kind != "contacts":
            return self.choose(policy.who, self.nodes)
        since = max(0, self.now - policy.window)
        return {
            edge.source + edge.target - node
            for edge in self.scenario.edges
            if node in (edge.source, edge.target) and edge.layer in rest[0]
            if edge.spells is None or self.time_in_contact(edge, since, self.now) > 0
        }

    def is_in_any(self, node, names):
        return not names or any(self.is_in(node, name) for name in names)

    def passes(self, node, policy):
        barred = any(self.is_in(node, name) for name in policy.unless)
        can_act = policy.status or self.state[node] in policy.moves
        return self.is_in_any(node, policy.only_if) and not barred and can_act

    def fire(self, number, first_round):
        policy = self.scenario.policies[number]
        triggers, at_once = self.triggers(number, first_round), []
        self.random.shuffle(triggers)
        for node, group in triggers:
            if self.fired[number, group] >= policy.times:
                continue
            self.fired[number, group] += 1
            self.figures[f"policies.policy_{number + 1}.fired"] += 1
            for other in self.reach(policy, node, group):
                if self.random.random() >= policy.chance(self.scenario.values[other]):
                    continue
                if not self.is_in_any(other, policy.was):
                    continue
                if delay := self.length(policy.delay, other, 0):
                    self.delayed.append((self.now + delay, number, other, group))
                else:
                    at_once.append((other, group))
        self.act(number, at_once)

    def act(self, number, reached):
        policy = self.scenario.policies[number]
        reached = list(dict(reached).items())  # each node once
        self.random.shuffle(reached)
        for node, group in sorted(reached, key=lambda each: policy.order(each[0])):
            is_done = not policy.status or self.is_in(node, policy.status) != policy.lifts
            is_done &= self.state[node] not in policy.moves.keys() - policy.moves.values()
            if not self.passes(node, policy) or (
                is_done and (self.now, number, node) in self.acted
            ):
                continue
            if self.spent[number, int(self.now)] >= policy.limit:
                continue
            self.spent[number, int(self.now)] += 1
            self.acted.add((self.now, number, node))
            if self.state[node] in policy.moves:
                self.move(node, policy.moves[self.state[node]])
                self.note_change()
            if not policy.status:
                continue
            if policy.lifts:
                self.take(node, policy.status)
            elif policy.until:
                self.give(node, policy.status).holds.add((number, group))
            else:
                grant = self.give(node, policy.status)
                grant.end = max(grant.end, self.now + self.length(policy.lasts, node, 1))

    def give(self, node, status):
        if status not in self.grants[node]:
            self.grants[node][status] = Grant()
            self.entries.append((self.now, node, status))
            self.note_change()
        return self.grants[node][status]

    def take(self, node, status):
        if self.grants[node].pop(status, None):
            self.note_change()

    def note_change(self):
        self.changes += 1
        self.last_change = self.now

    def end_statuses(self):
        grants = [(node, *each) for node in self.nodes for each in self.grants[node].items()]
        over = set()
        for number, group in {hold for _, _, grant in grants for hold in grant.holds}:
            policy = self.scenario.policies[number]
            if self.holds(policy.until, self.members(policy.per, group), policy.window):
                over.add((number, group))
        for node, status, grant in grants:
            grant.holds -= over
            if grant.end <= self.now and not grant.holds:
                self.take(node, status)

    def results(self):
        if not self.figures["stopped"]:
            until = self.scenario.until
            self.count_person_time(self.last_change if until == NEVER else until)
        cases = {node for _, node, name in self.entries if name == "infected"}
        self.figures["ever_infected"] = len(cases)
        self.figures.update(f"final.{state}" for state in self.state)
        for time, _, name in self.entries:
            self.figures[f"entered.{name}"] += 1
            self.figures[f"incidence.{name}.{math.ceil(time)}"] += 1
        return self.figures
