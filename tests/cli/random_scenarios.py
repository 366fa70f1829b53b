"""Makes up scenarios twice over: as data for the reference simulator, and as netspread's files."""

import itertools
import math
import operator
import random

from reference_simulator import NEVER, Condition, Edge, Policy, Scenario, Status
from toml_writer import write_toml

LAYERS = ["home", "shop", "work"]
STATUSES = ["amber", "blue", "cyan"]
RISING = {">=": operator.ge, ">": operator.gt, "==": operator.eq, "!=": operator.ne}
FALLING = {"<": operator.lt, "<=": operator.le}

# Each has the text that netspread reads, and what it should mean.
LENGTHS = [
    (1, lambda values, random: 1),
    (2, lambda values, random: 2),
    (3, lambda values, random: 3),
    ("wait", lambda values, random: values["wait"]),
    ("uniform:0,4", lambda values, random: random.uniform(0, 4)),
    ("exponential:mean=wait", lambda values, random: random.expovariate(1 / values["wait"])),
]
PERIODS = [
    ("fixed:3", lambda values, random: 3),
    ("fixed:wait", lambda values, random: values["wait"]),
    ("uniform:1,5", lambda values, random: random.uniform(1, 5)),
    ("gamma:mean=wait,sd=1", lambda v, random: random.gammavariate(v["wait"] ** 2, 1 / v["wait"])),
    ("weibull:shape=2,scale=3", lambda values, random: random.weibullvariate(3, 2)),
]
MOVES = [
    {"I": "S", "E": "S"},
    {"I": "R", "A": "R"},
    {"S": "R"},
    {"S": "I", "R": "S"},
    {"E": "I", "I": "A", "A": "R"},
]
CHANCES = [
    (0.5, lambda values: 0.5),
    ("shed", lambda values: values["shed"]),
    ("1 - silent / 2", lambda values: 1 - values["silent"] / 2),
]


def csv(rows):
    return "".join(",".join("" if x is None else str(x) for x in row) + "\n" for row in rows)


class Maker:
    """`scenario` is for the reference; `words` and `write` are for netspread."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.nodes = range(self.random.randint(7, 11))
        self.scenario = Scenario(continuous=seed % 2 == 1, values=[])
        self.words = ["edges.csv", "--layer", "kind", "--nodes", "nodes.csv", "--every", "1"]
        self.words += ["--model", "model.toml", "--policy", "policy.toml"]
        self.words += ["--time", "continuous"] * self.scenario.continuous
        self.measures = {"status": {}, "policy": []}
        self.endless = self.maybe(0.75)  # whether it may need --until
        if self.endless:
            self.scenario.until = 10
            self.words += ["--until", "10"]
        self.make_nodes()
        self.make_edges()
        self.make_model()
        for name in STATUSES:
            self.make_status(name)
        for number in range(self.random.randint(2, 5)):
            self.make_policy(number)
        self.make_interventions()
        self.make_start_and_stop()
        if self.endless and self.maybe(0.7):
            self.make_mover()
        if self.endless and self.maybe(0.5):
            self.make_season()

    def write(self, folder):
        (folder / "nodes.csv").write_text(csv(self.node_rows))
        (folder / "edges.csv").write_text(csv(self.edge_rows))
        write_toml(folder / "model.toml", self.model)
        write_toml(folder / "policy.toml", self.measures)

    def draws_waits(self):
        laws = [text for text, _ in LENGTHS + PERIODS if ":" in str(text) and "fixed" not in text]
        return any(law in f"{self.model}{self.measures}" for law in laws)

    def maybe(self, chance):
        return self.random.random() < chance

    def time(self, low, high):
        parts = 2 if self.scenario.continuous else 1
        return self.random.randint(low * parts, high * parts) / parts

    def choice(self):
        count = self.random.randint(1, 3)
        if self.maybe(0.5):
            return f"random:{count}", ("random", count)
        nodes = self.random.sample(self.nodes, count)
        return "nodes:" + ",".join(f"n{node}" for node in nodes), ("nodes", nodes)

    def make_nodes(self):
        columns = self.scenario.columns
        columns["room"] = [*"xy", *(self.pick([*"xxyyz", None]) for _ in self.nodes[2:])]
        columns["flat"] = ["p", *(self.pick([*"pqrs", None]) for _ in self.nodes[1:])]
        columns["age"] = ["young" if node % 2 else "old" for node in self.nodes]
        columns["load"] = [self.pick([0.4, 0.7, 1]) for _ in self.nodes]
        labels = [f"n{node}" for node in self.nodes]
        self.node_rows = [["node", *columns], *zip(labels, *columns.values(), strict=True)]
        self.parameters = {
            "gamma": 0.25,
            "shed": "column:load",
            "frail": 1,
            "silent": "by:age,young=0.6,old=0.3",
            "wait": "by:age,young=2,old=3",
        }
        for age, load in zip(columns["age"], columns["load"], strict=True):
            silent, wait = (0.6, 2) if age == "young" else (0.3, 3)
            values = {"gamma": 0.25, "shed": load, "frail": 1, "silent": silent, "wait": wait}
            self.scenario.values.append(values)

    def make_edges(self):
        scenario = self.scenario
        self.timed = self.endless and self.maybe(0.35)
        weighted = not self.timed and self.maybe(0.5)
        scenario.directed = self.maybe(0.2)
        self.words += ["--weight", "w"] * weighted + ["--directed"] * scenario.directed
        self.edge_rows = [["source", "target", "kind", "w", "time", "duration"]]
        pairs = list(itertools.combinations(self.nodes, 2))
        for layer in LAYERS:
            for pair in self.random.sample(pairs, len(self.nodes) - 2):
                edge = Edge(*self.random.sample(pair, 2), layer)
                edge.weight = self.pick([0.5, 1, 2]) if weighted else 1
                row = [f"n{edge.source}", f"n{edge.target}", layer, edge.weight]
                if self.timed and layer != "home":
                    starts = [self.pick([0, 1]) + 0.125, self.pick([3, 4]) + 0.375]
                    edge.spells = [(start, start + self.pick([0.5, 1.5])) for start in starts]
                    self.edge_rows += [[*row, a, b - a] for a, b in edge.spells]
                else:
                    self.edge_rows.append([*row, None, None])
                scenario.edges.append(edge)
        if not self.timed:
            self.edge_rows = [row[:4] for row in self.edge_rows]
            return
        scenario.period = self.pick([None, 6])
        scenario.random_start = bool(scenario.period) and scenario.continuous and self.maybe(0.5)
        start = "start=random" if scenario.random_start else "start=0"
        self.words += [
            "--temporal",
            f"repeat:period=6,{start}" if scenario.period else "once:start=0",
        ]

    def make_model(self):
        scenario = self.scenario
        beta = {layer: self.pick([0.1, 0.2, 0.3]) for layer in LAYERS}
        self.parameters["beta"] = "by:layer," + ",".join(f"{k}={v}" for k, v in beta.items())
        first = self.pick(["E", "onset"]) if self.endless else "E"
        after_silence = self.pick("RI")
        reactions = [
            f"S + I -> {first} + I : beta * target.frail",
            f"S + A -> {first} + A : exp(-0.5) * beta * source.shed ^ 2",
            f"A -> {after_silence} : 2 * gamma / wait",
        ]
        scenario.contacts = [
            ("S", "I", first, lambda layer, source, target: beta[layer] * target["frail"]),
            ("S", "A", first, lambda layer, s, _: math.exp(-0.5) * beta[layer] * s["shed"] ** 2),
        ]
        scenario.exits = [("A", after_silence, lambda values: 2 * values["gamma"] / values["wait"])]
        ways = [("E", "onset"), ("I", "R")]
        for state, to in ways + [("R", "S")] * (self.endless and self.maybe(0.4)):
            if self.maybe(0.5):
                text, period = self.pick(PERIODS)
                reactions.append(f"{state} -> {to} : after {text}")
                scenario.stays[state] = (to, period)
            else:
                factor = 1.5 if state == "E" else 1
                reactions.append(f"{state} -> {to} : {factor} * gamma")
                scenario.exits.append((state, to, lambda values, by=factor: by * values["gamma"]))
        if first == "onset":  # E must be within reach
            reactions.append("A -> E : 0.1")
            scenario.exits.append(("A", "E", lambda values: 0.1))
        scenario.states = list("SEAIR")
        scenario.totals = {"ill": ["A", "I"], "infected": ["E", "A", "I"]}
        scenario.branches = {"onset": {"A": lambda v: v["silent"], "I": lambda v: 1 - v["silent"]}}
        self.model = {
            "states": scenario.states,
            "reactions": reactions,
            "branches": {"onset": {"A": "silent", "I": "1 - silent"}},
            "totals": {"ill": ["A", "I"]},
            "parameters": self.parameters,
            "infected": ["E", "A", "I"],
            "start": "I",
        }

    def make_status(self, name):
        status, keys = Status(), {}
        for key in self.random.sample(
            ["contacts", "infectivity", "susceptibility"], self.pick([0, 1, 2])
        ):
            # Only one status may raise anything, so that chances stay below 1.
            factors = [0, 0.3, 0.6] + [1.3] * (name == "amber")
            keys[key] = self.pick(factors)
            by_layer = dict.fromkeys(LAYERS, keys[key])
            if self.maybe(0.5):
                named = {self.pick(LAYERS): self.pick(factors)}
                rest = {"rest": keys[key]} if self.maybe(0.5) else {}
                keys[key] = named | rest
                by_layer = dict.fromkeys(LAYERS, rest.get("rest", 1)) | named
            for side in ["infectivity", "susceptibility"] if key == "contacts" else [key]:
                so_far = getattr(status, side)
                so_far.update({layer: so_far.get(layer, 1) * x for layer, x in by_layer.items()})
        if self.maybe(0.5):
            scaled = self.pick(["gamma", "silent", "shed", "frail"])
            raised = (scaled, name) == ("gamma", "amber")
            keys["scale"] = status.scale = {scaled: 2 if raised else 0.4}
        self.scenario.statuses[name] = status
        self.measures["status"][name] = keys

    def condition(self, names, signs):
        count, name = self.pick(["now", "now", "cumulative", "new"]), self.pick(names)
        sign, percent = self.pick(list(signs)), self.maybe(0.25)
        number = self.pick([20, 25, 50]) if percent else self.pick([1, 2, 3])
        text = f"{'' if count == 'now' else count + '.'}{name} {sign} {number}{'%' * percent}"
        return text, Condition(count, name, signs[sign], number, percent)

    def make_policy(self, number):
        policy = Policy(status=STATUSES[number] if number < 2 else self.pick(STATUSES))
        keys = {}
        self.make_trigger(policy, keys)
        self.make_action(policy, keys, may_lift=number >= 2)
        self.make_reach(policy, keys)
        self.make_filters(policy, keys)
        counts = [test.count for test in (policy.when, policy.until) if test]
        if ("new" in counts or (self.timed and policy.who[0] == "contacts")) and self.maybe(0.7):
            keys["window"] = policy.window = self.time(1, 3)
        self.scenario.policies.append(policy)
        self.measures["policy"].append(keys)

    def make_mover(self):
        policy = Policy(status=self.pick([None, None, "cyan"]))
        keys = {}
        self.make_trigger(policy, keys)
        keys["times"] = policy.times = self.random.randint(2, 6)
        if policy.status:
            self.make_action(policy, keys, may_lift=True)
        self.make_reach(policy, keys)
        self.make_filters(policy, keys)
        keys["move"] = policy.moves = self.pick(MOVES)
        self.scenario.policies.append(policy)
        self.measures["policy"].append(keys)

    def make_season(self):
        """A status that the clock gives to everyone."""
        self.make_status("winter")
        keys = {"status": "winter", "from": self.time(0, 2), "every": self.time(3, 4)}
        policy = Policy("winter", opens=keys["from"])
        policy.clock = [keys["from"] + turn * keys["every"] for turn in range(5)]
        keys["for"], policy.lasts = self.pick(LENGTHS[:2])
        self.scenario.policies.append(policy)
        self.measures["policy"].append(keys)
        if "if" not in self.measures["policy"][0] and self.maybe(0.5):
            self.measures["policy"][0]["if"] = self.scenario.policies[0].only_if = ["winter"]

    def make_trigger(self, policy, keys):
        kind = self.pick(["on", "on", "on", "when", "when", "at", "every"])
        names = ["I", "A", "R", "ill", "infected", "amber", "blue"]
        if kind == "at":
            keys["at"] = self.time(0, 4)
            policy.clock = [keys["at"]]
            return
        if self.maybe(0.3):
            keys["from"] = policy.opens = self.time(1, 3)
        if self.maybe(0.3) or (kind == "every" and not self.endless):
            keys["to"] = policy.closes = self.time(4, 8)
        if kind == "every":
            keys["every"] = self.time(1, 3)
            policy.clock = [policy.opens + turn * keys["every"] for turn in range(11)]
        elif kind == "on":
            keys["on"] = policy.on = self.pick(names)
        else:
            keys["when"], policy.when = self.condition(names, self.pick([RISING, RISING, FALLING]))
            if self.maybe(0.5):
                keys["per"] = policy.per = "room"
        cause = policy.when.name if policy.when else policy.on
        may_loop = policy.status and cause in STATUSES[STATUSES.index(policy.status) :]
        if may_loop or self.maybe(0.2):
            keys["times"] = policy.times = self.random.randint(1, 4)

    def make_action(self, policy, keys, may_lift):
        policy.lifts = may_lift and self.maybe(0.3)
        keys["lift" if policy.lifts else "status"] = policy.status
        if policy.lifts or self.maybe(0.15):
            return
        if self.maybe(0.7):
            keys["for"], policy.lasts = self.pick(LENGTHS)
        elif self.maybe(0.7):
            keys["until"], policy.until = self.condition(["I", "ill", "infected"], FALLING)
        else:
            keys["until"], policy.until = self.condition(["R", "A"], RISING)

    def make_reach(self, policy, keys):
        kinds = ["default", "choice", "top"] + ["group"] * bool(policy.on or policy.per)
        kinds += ["default", "contacts", "contacts", "all"] * bool(policy.on)
        kind = "default" if policy.per and policy.until else self.pick(kinds)
        if kind == "default":
            policy.who = ("self",) if policy.on else ("all",)
        elif kind == "all":
            keys["who"] = "all"
        elif kind == "choice":
            keys["who"], policy.who = self.choice()
        elif kind == "top":
            keys["who"], policy.who = "top:3,by=load,ties=all", ("top", 3, "load")
            policy.order = lambda node: -self.scenario.columns["load"][node]
        elif kind == "group":
            keys["who"], policy.who = "group:flat", ("group", "flat")
        else:
            keys["who"] = "contacts"
            if self.maybe(0.5):
                keys["layers"] = self.random.sample(LAYERS, 2)
            policy.who = ("contacts", keys.get("layers", LAYERS))

    def make_filters(self, policy, keys):
        if self.maybe(0.4):
            keys["chance"], policy.chance = self.pick(CHANCES)
        if self.maybe(0.45):
            keys["delay"], policy.delay = self.pick(LENGTHS)
        if self.maybe(0.2):
            keys["if"] = policy.only_if = self.random.sample(["S", "ill", "R", "amber"], 2)
        if self.maybe(0.3):
            keys["unless"] = policy.unless = self.random.sample(["I", "R", *STATUSES], 2)
        if self.maybe(0.3):
            keys["limit"] = policy.limit = self.random.randint(1, 3)
            if self.maybe(0.4):
                keys["order"], sign = self.pick([("load", 1), ("-load", -1)])
                policy.order = lambda node: sign * self.scenario.columns["load"][node]
        if self.maybe(0.2):
            keys["was"] = policy.was = self.random.sample(["S", "ill", "R", "amber"], 2)

    def make_interventions(self):
        scenario = self.scenario
        for kind in self.random.sample(
            ["immunize", "infect", "isolate", "scale"], self.pick([0, 0, 1, 2])
        ):
            start, end = self.time(1, 3), self.pick([NEVER, self.time(4, 7)])
            during = f"at={start}" if end == NEVER else f"from={start},to={end}"
            if kind == "scale":
                layer = self.pick([None, *LAYERS])
                scenario.scalings.append((start, end, layer, 0.3))
                text = f"beta=0.3,{during}" + (f",layer={layer}" if layer else "")
            elif kind == "isolate":
                nodes = self.random.sample(self.nodes, 2)
                scenario.isolations.append((start, end, nodes))
                text = f"nodes:n{nodes[0]},n{nodes[1]},{during}"
            else:
                text, choice = self.choice()
                scenario.moves.append((start, choice, "R" if kind == "immunize" else "I"))
                text += f",at={start}"
            self.words += ["--intervene", f"{kind}:{text}"]

    def make_start_and_stop(self):
        by_chance = ("chance:0.25", ("chance", 0.25))
        text, self.scenario.starts = by_chance if self.maybe(0.2) else self.choice()
        self.words += ["--infect", text]
        if self.maybe(0.3):
            text, self.scenario.stop = self.pick(
                [
                    ("infected < 1", Condition("now", "infected", operator.lt, 1)),
                    ("cumulative.ill > 50%", Condition("cumulative", "ill", operator.gt, 50, True)),
                    ("blue >= 4", Condition("now", "blue", operator.ge, 4)),
                ]
            )
            self.words += ["--stop-when", text]
