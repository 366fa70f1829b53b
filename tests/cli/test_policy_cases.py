"""Layers and policies on tiny networks, where the answer can be worked out on paper."""

import math
import shlex
import time
from dataclasses import dataclass
from itertools import pairwise

import pytest
from studies import rows_of
from toml_writer import write_toml

RUNS = 8192

# With an attempt after each unit of time, continuous time has the law of discrete time.
ENGINES = {
    "lanes": "--engine lanes",
    "frontier": "--engine frontier",
    "events": "--time continuous --transmission-delay fixed:1",
}

FILES = {
    "pair.csv": "source,target\na,b\n",
    "twice.csv": "source,target,kind\na,b,home\na,b,work\n",
    "heavy.csv": "source,target,w\na,b,2\n",
    "star.csv": "source,target,kind\na,b,home\na,b,work\na,c,work\nd,a,shop\n",
    "diary.csv": "source,target,time\na,b,0\na,c,2\na,d,4\na,e,6\n",
    **{
        f"path{size}.csv": "source,target\n"
        + "".join(f"{one},{other}\n" for one, other in pairwise(row))
        for size, row in [(3, "abc"), (5, "abcde"), (10, "abcdefghij")]
    },
    "people.csv": "node,room,flat,keen\n"
    "a,x,1,1\nb,x,2,0\nc,x,3,0.5\nd,y,1,0\ne,y,4,0\nf,y,4,0\ng,y,5,0\nh,,5,0\ni,,,0\nj,,,0.25\n",
    "onset.toml": """
        states = ["S", "E", "A", "I", "R"]
        reactions = ["S + I -> E + I : beta", "E -> onset : after fixed:1",
                     "A -> R : after fixed:1", "I -> R : after fixed:2"]
        branches.onset = { A = "1 - shows", I = "shows" }
        totals = { ill = ["A", "I"], carrying = ["E", "A", "I"] }
        parameters = { shows = 0.6, beta = 0 }
        start = "E"
        infected = ["E", "A", "I"]
    """,
    "frail.toml": """
        states = ["S", "I"]
        reactions = ["S + I -> I + I : beta * source.shed * target.frail ^ 2"]
        parameters = { shed = 1, frail = 1 }
    """,
}

# From a, along these, a node falls ill at each time.
PATH = "path10.csv --nodes people.csv --model si --beta 1"
# Nothing spreads among these ten.
STILL = "path10.csv --nodes people.csv --model si --beta 0 --until 10"
ONE_TRY = "--infectious-period fixed:1"
STAR = "star.csv --layer kind --model si --beta 0 --until 1"
DIARY = "diary.csv --temporal once:resolution=1 --model si --beta 0 --until 8"
ONSET = "pair.csv --model onset.toml"


@dataclass
class Case:
    """`answers` are means: of a figure of the summary, or of a curve at times 0, 1, ..."""

    words: str
    policies: list
    answers: dict
    effect: dict | None = None  # of the status `given`


def cut(**keys):
    return {"status": "cut", **keys}


def mark(**keys):
    return {"status": "mark", **keys}


def give(**keys):
    return {"status": "given", **keys}


def lasting(length, policy):
    return policy | {"for": length}


LAYERS = {
    "layers transmit independently": Case(
        f"twice.csv --layer kind --beta by:layer,home=0.3,work=0.4 {ONE_TRY}",
        [],
        {
            "ever_infected": 1.58,
            "layers.home.infections": 0.3 * 0.6 + 0.06,
            "layers.work.infections": 0.4 * 0.7 + 0.06,
        },
    ),
    "a layer scaled to nothing": Case(
        f"twice.csv --layer kind --beta by:layer,home=0.3,work=0.4 {ONE_TRY} "
        "--intervene scale:beta=0,layer=work,at=0",
        [],
        {"ever_infected": 1.3, "layers.work.infections": 0},
    ),
    "incidence along a path": Case(
        "path5.csv --model si --beta 1", [], {"incidence infected": [1, 1, 1, 1, 1]}
    ),
    "a branch and totals": Case(
        ONSET,
        [],
        {"entered.I": 0.6, "series ill": [0, 1, 0.6, 0], "incidence carrying": [1, 0, 0, 0]},
    ),
    "starts by chance": Case(
        f"{STILL} --infect chance:keen --set keen=column:keen", [], {"ever_infected": 1.75}
    ),
}

STATUSES = {
    "a leaky vaccine": Case(
        f"pair.csv --beta 0.8 {ONE_TRY}",
        [give(at=0)],
        {"ever_infected": 1.2},
        {"susceptibility": 0.25},
    ),
    "infectivity goes by the source": Case(
        f"path3.csv --beta 1 {ONE_TRY}",
        [give(at=0, who="nodes:b")],
        {"incidence infected": [1, 1, 0.25]},
        {"infectivity": 0.25},
    ),
    "susceptibility goes by the target": Case(
        f"path3.csv --beta 1 {ONE_TRY}",
        [give(at=0, who="nodes:b")],
        {"incidence infected": [1, 0.25, 0.25]},
        {"susceptibility": 0.25},
    ),
    "contacts count at both ends": Case(
        f"pair.csv --beta 0.8 {ONE_TRY}", [give(at=0)], {"ever_infected": 1.2}, {"contacts": 0.5}
    ),
    "a factor above 1": Case(
        f"pair.csv --beta 0.2 {ONE_TRY}", [give(at=0)], {"ever_infected": 1.8}, {"contacts": 2}
    ),
    "statuses multiply": Case(
        f"pair.csv --beta 0.8 {ONE_TRY}",
        [give(on="I"), {"at": 0, "who": "nodes:a", "status": "masked"}],
        {"ever_infected": 1.1},
        {"contacts": 0.25},
    ),
    "a factor acts on each contact of a weight": Case(
        f"heavy.csv --weight w --beta 0.8 {ONE_TRY}",
        [give(on="I")],
        {"ever_infected": 2 - 0.6**2},
        {"contacts": 0.5},
    ),
    "a layer that is not named keeps its strength": Case(
        f"twice.csv --layer kind --beta 0.4 {ONE_TRY}",
        [give(on="I")],
        {"ever_infected": 2 - 0.8 * 0.6},
        {"contacts": {"home": 0.5}},
    ),
    "the rest of the layers": Case(
        f"twice.csv --layer kind --beta 0.4 {ONE_TRY}",
        [give(on="I")],
        {"layers.home.infections": 0.2, "layers.work.infections": 0},
        {"infectivity": {"home": 0.5, "rest": 0}},
    ),
    "scale reaches a branch": Case(
        ONSET, [give(at=0)], {"entered.I": 0.15, "entered.A": 0.85}, {"scale": {"shows": 0.25}}
    ),
    "scale reaches the source and a power of the target": Case(
        "pair.csv --model frail.toml --beta 1 --until 1",
        [give(at=0)],
        {"ever_infected": 1 + 0.8 * 0.25},
        {"scale": {"shed": 0.8, "frail": 0.5}},
    ),
    "a status and an intervention multiply": Case(
        f"pair.csv --beta 0.8 {ONE_TRY} --intervene scale:beta=0.5,at=0",
        [give(on="I")],
        {"ever_infected": 1.2},
        {"contacts": 0.5},
    ),
}

TRIGGERS = {
    "a lockdown holds the outbreak up": Case(
        PATH,
        [lasting(2, cut(when="I >= 3", times=1))],
        {"series I": [1, 2, 3, 3, 3, 4, 5], "time_in.cut": 20, "policies.policy_1.first_time": 2},
    ),
    "a total is entered once": Case(
        ONSET, [mark(on="carrying", name="seen")], {"policies.seen.fired": 1}
    ),
    "on a total": Case(ONSET, [mark(on="ill")], {"series mark": [0, 1, 1]}),
    "nobody enters the first state by starting": Case(STILL, [mark(on="S")], {"entered.mark": 0}),
    "a policy sets off an earlier one at once": Case(
        PATH, [cut(on="mark"), mark(on="I")], {"ever_infected": 1}
    ),
    "a condition fires only as it turns true": Case(
        PATH, [lasting(1, mark(when="I >= 3"))], {"policies.policy_1.fired": 1, "time_in.mark": 10}
    ),
    "a condition turns true twice": Case(
        PATH, [mark(when="I != 4")], {"policies.policy_1.fired": 2}
    ),
    "a condition that is true when the policy opens": Case(
        PATH, [mark(when="I >= 2", **{"from": 4})], {"policies.policy_1.first_time": 4}
    ),
    "a condition that comes too late": Case(
        PATH, [mark(when="I >= 5", to=4)], {"policies.policy_1.fired": 0}
    ),
    **{
        f"when {test}": Case(PATH, [mark(when=test)], {"policies.policy_1.first_time": first})
        for test, first in [
            ("I > 3", 3),
            ("I == 3", 2),
            ("S < 5", 5),
            ("S <= 5", 4),
            ("I >= 30%", 2),
            ("I > 70%", 7),
            ("infected >= 2 * 2", 3),
        ]
    },
    "entries so far": Case(
        f"path10.csv --beta 1 {ONE_TRY}", [cut(when="cumulative.I >= 4")], {"ever_infected": 4}
    ),
    "a window holds so many steps": Case(
        PATH,
        [mark(when="new.I >= 3", window=3), cut(when="new.I >= 4", window=3)],
        {"policies.policy_1.first_time": 2, "policies.policy_2.fired": 0},
    ),
    "a window empties while nothing happens": Case(
        STILL, [mark(when="new.I < 1", window=3)], {"policies.policy_1.first_time": 3}
    ),
    "the clock": Case(
        STILL,
        [lasting(1, mark(every=3, to=8, **{"from": 2}))],
        {"series mark": [0, 0, 10, 0, 0, 10, 0, 0, 0], "policies.policy_1.fired": 2},
    ),
    "an endless clock stops with the disease": Case(
        "pair.csv --beta 0 --infectious-period fixed:125",
        [mark(every=10)],
        {"policies.policy_1.fired": 13, "end_time": 125},
    ),
    "an endless clock waits for an import": Case(
        "pair.csv --model si --beta 0 --intervene infect:nodes:b,at=205",
        [mark(every=10)],
        {"policies.policy_1.fired": 21, "ever_infected": 2},
    ),
    "from and to bound the entries": Case(
        PATH, [mark(on="I", to=5, **{"from": 2})], {"series mark": [0, 0, 1, 2, 3, 3, 3]}
    ),
    "each group apart": Case(
        PATH,
        [mark(when="I >= 2", per="room")],
        {"series mark": [0, 3, 3, 3, 7, 7, 7, 7, 7, 7], "policies.policy_1.fired": 2},
    ),
    "a share of the group": Case(
        PATH, [mark(when="I >= 75%", per="room")], {"series mark": [0, 0, 3, 3, 3, 7]}
    ),
    "times counts for each group": Case(
        PATH, [mark(when="I != 2", per="room", times=1)], {"policies.policy_1.fired": 2}
    ),
    "chance decides who uses up the times": Case(
        "path3.csv --model si --beta 1 --infect nodes:a,b --until 3",
        [cut(on="I", times=1)],
        {"ever_infected": 2.5, "entered.cut": 1},
    ),
}

REACH = {
    "isolation after a delay": Case(
        "pair.csv --model si --beta 0.5", [cut(on="I", delay=2)], {"ever_infected": 1.75}
    ),
    "isolation of half the cases": Case(
        "pair.csv --model si --beta 0.5 --until 4",
        [cut(on="I", delay=2, chance=0.5)],
        {"ever_infected": 1.84375},
    ),
    "tracing": Case(
        "path3.csv --model si --beta 1",
        [mark(on="I", delay=1), cut(on="mark", who="contacts", chance=0.6)],
        {"ever_infected": 2.4},
    ),
    "a contact is tried once for all layers": Case(
        STAR, [mark(on="I", who="contacts", chance=0.5)], {"entered.mark": 1.5}
    ),
    "contacts in some layers": Case(
        STAR, [mark(on="I", who="contacts", layers=["home", "shop"])], {"entered.mark": 2}
    ),
    "contacts either way round": Case(
        f"{STAR} --directed", [mark(on="I", who="contacts")], {"entered.mark": 3}
    ),
    "contacts of contacts": Case(
        f"{STILL} --infect nodes:e",
        [mark(on="I", who="contacts"), cut(on="mark", who="contacts")],
        {"entered.mark": 2, "entered.cut": 3},
    ),
    "contacts met in a window": Case(
        DIARY,
        [mark(at=5, who="nodes:a"), cut(on="mark", who="contacts", window=3)],
        {"entered.cut": 2},
    ),
    "the group of a case": Case(STILL, [mark(on="I", who="group:room")], {"entered.mark": 3}),
    "the flats of a room": Case(
        STILL, [mark(when="I >= 1", per="room", who="group:flat")], {"entered.mark": 4}
    ),
    "everyone for a case": Case(STILL, [mark(on="I", who="all")], {"entered.mark": 10}),
    "each case of an instant has its own chance of reaching everyone": Case(
        f"{STILL} --infect chance:0.3",
        [mark(on="I", who="all", chance=0.5)],
        {"entered.mark": 10 * (1 - 0.85**10), "policies.policy_1.fired": 3},
    ),
    "and of reaching those who are keen": Case(
        f"{STILL} --infect nodes:a,b",
        [mark(on="I", who="all", chance="column:keen")],
        {"entered.mark": 1 + 0.75 + 0.4375},
    ),
    "and of reaching the best": Case(
        f"{STILL} --infect nodes:a,b,c",
        [mark(on="I", who="top:2,by=keen", chance=0.5)],
        {"entered.mark": 2 * 0.875},
    ),
    "a random choice at each firing": Case(
        STILL, [mark(every=1, times=2, who="random:50%")], {"series mark": [5, 7.5, 7.5]}
    ),
    "a choice within a group": Case(
        PATH, [cut(at=0, who="top:1,by=keen,in=flat:3")], {"ever_infected": 2}
    ),
    "a chance by node": Case(STILL, [mark(at=0, chance="column:keen")], {"entered.mark": 1.75}),
    "a parameter from the command line": Case(
        f"{STILL} --set uptake=0.8", [mark(at=0, chance="uptake / 2")], {"entered.mark": 4}
    ),
    "if is judged after the delay": Case(
        PATH, [mark(at=0, delay=3, **{"if": ["I"]})], {"series mark": [0, 0, 0, 4, 4]}
    ),
    "unless takes states and statuses": Case(
        STILL, [cut(at=0, who="nodes:b,c"), mark(at=0, unless=["I", "cut"])], {"entered.mark": 7}
    ),
    "a limit": Case(STILL, [mark(at=0, limit=3)], {"entered.mark": 3}),
    "a limit picks at random": Case(
        f"path3.csv --beta 1 {ONE_TRY}", [cut(at=0, limit=1)], {"ever_infected": 4 / 3}
    ),
    "a limit is for all the firings of a time": Case(
        f"{STILL} --infect nodes:a,b,c", [mark(on="I", limit=2)], {"entered.mark": 2}
    ),
    "a node that is reached twice takes one place": Case(
        f"{STILL} --infect nodes:a,b",
        [mark(on="I", who="group:room", limit=3)],
        {"entered.mark": 3},
    ),
    "a limit comes after unless": Case(
        STILL, [mark(every=1, limit=3, unless=["mark"])], {"series mark": [3, 6, 9, 10, 10]}
    ),
    "a limit is spent on those who have the status": Case(
        STILL, [mark(every=1, limit=5)], {"series mark": [5, 7.5, 8.75]}
    ),
    "a case without a group is its own": Case(
        f"{STILL} --infect nodes:h", [mark(on="I", who="group:room")], {"entered.mark": 1}
    ),
    "was is judged before the delay": Case(
        PATH, [mark(at=1, delay=3, was=["I"])], {"series mark": [0, 0, 0, 0, 2, 2]}
    ),
    "a daily test whose result comes late": Case(
        "path3.csv --model si --beta 0.5 --until 10",
        [cut(every=1, delay=2, was=["I"])],
        {"ever_infected": 1 + 0.75 + 0.75**2},
    ),
    "was holds for contacts": Case(
        PATH, [mark(on="I", who="contacts", was=["S"], delay=2, to=3)], {"entered.mark": 3}
    ),
    "a rank is among those who pass": Case(
        STILL,
        [mark(every=1, who="top:2,by=keen", unless=["mark"])],
        {"series mark": [2, 4, 6, 8, 10, 10]},
    ),
    "a rank with its ties": Case(
        STILL,
        [mark(every=1, who="top:2,by=keen,ties=all", unless=["mark"])],
        {"series mark": [2, 10]},
    ),
    "a rank among all": Case(
        f"{STILL} --ranking all",
        [mark(every=1, who="top:2,by=keen", unless=["mark"])],
        {"series mark": [2, 2, 2]},
    ),
    "a limit follows the rank": Case(
        PATH, [cut(at=0, who="top:100%,by=keen", unless=["I"], limit=1)], {"ever_infected": 2}
    ),
    "an order, the highest first": Case(
        PATH, [cut(at=0, unless=["I"], limit=1, order="-keen")], {"ever_infected": 2}
    ),
    "the ties of an order go at random": Case(
        PATH, [cut(at=0, limit=1, order="keen")], {"ever_infected": (1 + 3 + 4 + 5 + 6 + 7 + 8) / 7}
    ),
    "a node that comes due again in an instant takes one place": Case(
        f"{STILL} --infect nodes:e",
        [mark(on="I"), mark(on="mark", who="contacts", limit=10)],
        {"entered.mark": 10},
    ),
}

ACTIONS = {
    "a status leaves the clock of the disease alone": Case(
        "pair.csv --beta 0.5 --infectious-period fixed:4",
        [lasting(2, cut(on="I", delay=1))],
        {"ever_infected": 1.75, "series R": [0, 0, 0, 0, 1]},
    ),
    "for 0 gives nothing": Case(STILL, [lasting(0, mark(at=1))], {"entered.mark": 0}),
    "the later end is kept": Case(
        STILL,
        [lasting(5, mark(at=0)), lasting(1, mark(at=2)), lasting(3, mark(at=4))],
        {"entered.mark": 10, "time_in.mark": 70},
    ),
    "a status ends before it is given again": Case(
        STILL, [lasting(2, mark(every=2, times=3))], {"entered.mark": 30, "time_in.mark": 60}
    ),
    "until": Case(
        f"{PATH} --until 10", [mark(at=1, until="I >= 5")], {"series mark": [0, 10, 10, 10, 0, 0]}
    ),
    "until may hold at once": Case(STILL, [mark(at=1, until="I >= 1")], {"time_in.mark": 0}),
    "until in the group": Case(
        f"{PATH} --until 10",
        [mark(when="I >= 1", per="room", until="S < 1")],
        {"series mark": [3, 3, 0, 4, 4, 4, 0]},
    ),
    "for outlasts until": Case(
        f"{PATH} --until 10",
        [mark(at=0, until="I >= 3"), lasting(5, mark(at=1, who="nodes:j"))],
        {"series mark": [10, 10, 1, 1, 1, 1, 0]},
    ),
    "lift": Case(
        f"{PATH} --until 6",
        [cut(at=0), {"at": 3, "lift": "cut"}],
        {"series I": [1, 1, 1, 1, 2, 3, 4], "time_in.cut": 30},
    ),
    "the end of a lifted status does not cut a new one short": Case(
        STILL,
        [lasting(4, mark(at=0)), {"at": 1, "lift": "mark"}, lasting(5, mark(at=2))],
        {"time_in.mark": 60, "entered.mark": 20},
    ),
    "policies fire in the order of the file": Case(
        STILL, [mark(at=0, unless=["cut"]), cut(at=0, unless=["mark"])], {"entered.cut": 0}
    ),
    "delayed actions come before policies": Case(
        STILL, [mark(at=2, unless=["cut"]), cut(at=0, delay=2)], {"entered.mark": 0}
    ),
    "person-time goes on after the disease": Case(
        f"pair.csv --beta 0 {ONE_TRY}",
        [lasting(6, mark(on="I"))],
        {"time_in.mark": 6, "end_time": 1},
    ),
    "a stop ends the run and its person-time": Case(
        f"{PATH} --stop-when 'I >= 4'",
        [mark(on="I")],
        {"ever_infected": 4, "entered.mark": 4, "time_in.mark": 6, "stopped.probability": 1},
    ),
}

BY_STEPS = LAYERS | STATUSES | TRIGGERS | REACH | ACTIONS

DISCRETE = {
    "a weight counts for those whom a raising status passes over": Case(
        f"heavy.csv --weight w --beta 0.3 {ONE_TRY}",
        [give(on="R")],
        {"ever_infected": 2 - 0.7**2},
        {"contacts": 1.5},
    ),
    "layers with a chance to recover": Case(
        "twice.csv --layer kind --beta by:layer,home=0.3,work=0.4 --gamma 1",
        [],
        {"ever_infected": 1.58},
    ),
    "a vaccine with a chance to recover": Case(
        "pair.csv --beta 0.8 --gamma 1",
        [give(at=0)],
        {"ever_infected": 1.2},
        {"susceptibility": 0.25},
    ),
    "scale reaches an exit": Case(
        "pair.csv --beta 0 --gamma 0.2",
        [give(at=1)],
        {"series I": [1, 0.8, 0.4, 0.2]},
        {"scale": {"gamma": 2.5}},
    ),
    "a drawn delay is rounded, and may be 0": Case(
        STILL, [mark(at=0, delay="uniform:0,2")], {"series mark": [2.5, 7.5, 10]}
    ),
    "a drawn length is at least a step": Case(
        f"{STILL} --rounding nearest",
        [lasting("uniform:0,2", mark(at=0))],
        {"series mark": [10, 2.5, 0]},
    ),
    "a delayed action and one without delay are one": Case(
        f"{STILL} --rounding nearest",
        [lasting("uniform:0.5,2.5", mark(every=1, times=2, delay="uniform:0,1"))],
        # Half are acted on at 0, and three quarters at 1. Half of those last to the next step.
        {"series mark": [5, 10 * (0.75 + 0.25 / 2), 10 * (0.5 + 0.5 / 2)]},
    ),
    "a drawn length keeps its mean": Case(
        STILL, [lasting("uniform:1.3,1.4", mark(at=0))], {"series mark": [10, 3.5, 0]}
    ),
}

CONTINUOUS = {
    "the rates of layers add up": Case(
        "twice.csv --layer kind --beta by:layer,home=0.3,work=0.4 --gamma 1",
        [],
        {"ever_infected": 1 + 0.7 / 1.7, "layers.home.infections": 0.3 / 1.7},
    ),
    "a layer scaled to nothing": Case(
        "twice.csv --layer kind --beta by:layer,home=0.3,work=0.4 --gamma 1 "
        "--intervene scale:beta=0,layer=work,at=0",
        [],
        {"ever_infected": 1 + 0.3 / 1.3},
    ),
    "isolation races infection": Case(
        "pair.csv --model si --beta 1",
        [cut(on="I", delay="exponential:mean=1")],
        {"ever_infected": 1.5},
    ),
    "isolation after a delay": Case(
        "pair.csv --model si --beta 0.5", [cut(on="I", delay=2)], {"ever_infected": 2 - 1 / math.e}
    ),
    "isolation of half the cases": Case(
        "pair.csv --model si --beta 0.5 --until 4",
        [cut(on="I", delay=2, chance=0.5)],
        {"ever_infected": 2 - (math.exp(-1) + math.exp(-2)) / 2},
    ),
    "a status leaves the clock of the disease alone": Case(
        "pair.csv --beta 0.5 --infectious-period fixed:4",
        [lasting(2, cut(on="I", delay=1))],
        {"ever_infected": 2 - 1 / math.e, "series R": [0, 0, 0, 0, 1]},
    ),
    "a leaky vaccine": Case(
        "pair.csv --beta 0.8 --gamma 1",
        [give(at=0)],
        {"ever_infected": 1 + 0.2 / 1.2},
        {"susceptibility": 0.25},
    ),
    "a rate rises when a status comes": Case(
        "pair.csv --model si --beta 0.1 --until 2",
        [give(at=0.5)],
        {"ever_infected": 2 - math.exp(-0.05 - 1.5 * 0.9)},
        {"contacts": 3},
    ),
    "scale reaches an exit": Case(
        "pair.csv --beta 0 --gamma 0.2",
        [lasting(1, give(at=1))],
        {"series I": [math.exp(-exposure) for exposure in (0, 0.2, 0.7, 0.9)]},
        {"scale": {"gamma": 2.5}},
    ),
    "a lockdown stops the outbreak at once": Case(
        PATH, [cut(when="I >= 3")], {"ever_infected": 3, "policies.policy_1.first_time": 2}
    ),
    "a lockdown holds the outbreak up": Case(
        PATH, [lasting(2, cut(when="I >= 3", times=1))], {"end_time": 11, "time_in.cut": 20}
    ),
    "each case holds everyone up": Case(
        "path3.csv --model si --beta 1",
        [lasting(1, cut(on="I", who="all"))],
        {"end_time": 4, "time_in.cut": 9, "entered.cut": 9},
    ),
    "a case slows everyone down for a while": Case(
        "pair.csv --model si --beta 1 --until 2",
        [lasting(1, give(on="I", who="all"))],
        {"ever_infected": 2 - math.exp(-0.25 - 1)},
        {"contacts": 0.5},
    ),
    "a limit runs from one whole time to the next": Case(
        STILL, [mark(every=0.25, limit=3, unless=["mark"], to=2)], {"entered.mark": 6}
    ),
    "a drawn length is not rounded": Case(
        STILL, [lasting("uniform:0,0.5", mark(at=0))], {"time_in.mark": 2.5}
    ),
    "a gap between cases": Case(
        "path3.csv --model si --beta 1",
        [cut(when="new.I < 1", window=0.5)],
        {"ever_infected": 1 + (1 - math.exp(-0.5)) + (1 - math.exp(-0.5)) ** 2},
    ),
}


@pytest.fixture(autouse=True)
def files(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


def simulate(netspread, case, engine):
    words = shlex.split(f"{case.words} {engine} --every 1 --runs {RUNS} --seed 1 --threads 1")
    if "--infect" not in words:
        words += ["--infect", "nodes:a"]
    if case.policies:
        known = {"cut": {"contacts": 0}, "masked": {"infectivity": 0.5}, "given": case.effect}
        names = [policy["status"] for policy in case.policies if "status" in policy]
        statuses = {name: known.get(name, {}) for name in names}
        write_toml(netspread.folder / "p.toml", {"status": statuses, "policy": case.policies})
        words += ["--policy", "p.toml"]
    return netspread.json("simulate", *words, "--out", "out")


def near(answer, error):
    return pytest.approx(answer, abs=4.5 * error + 1e-6)


def check(netspread, case, engine):
    summary = simulate(netspread, case, engine)
    for key, answer in case.answers.items():
        if isinstance(answer, list):
            table, name = key.split()
            rows = rows_of(netspread.folder / "out" / f"{table}.csv")
            rows = [row for row in rows if row["state"] == name][: len(answer)]
            errors = [float(row["sd"]) / math.sqrt(RUNS) for row in rows]
            assert len(rows) == len(answer), key
            assert [float(row["mean"]) for row in rows] == list(map(near, answer, errors)), key
            continue
        found = summary
        for part in key.split("."):
            found = found[part]
        mean, error = (found["mean"], found["se"]) if isinstance(found, dict) else (found, 0)
        assert mean == near(answer, error), key


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", BY_STEPS)
def test_every_engine(netspread, name, engine):
    check(netspread, BY_STEPS[name], ENGINES[engine])


@pytest.mark.parametrize("engine", ["lanes", "frontier"])
@pytest.mark.parametrize("name", DISCRETE)
def test_discrete_time(netspread, name, engine):
    check(netspread, DISCRETE[name], ENGINES[engine])


@pytest.mark.parametrize("name", CONTINUOUS)
def test_continuous_time(netspread, name):
    check(netspread, CONTINUOUS[name], "--time continuous")


@pytest.mark.parametrize("idle", ["", "--stop-when 'R > 100'", "policy"])
@pytest.mark.parametrize(("when", "infected"), [("at=1", 1), ("from=0.5,to=1", 2)])
def test_an_isolation_comes_before_the_contacts_of_its_instant(netspread, idle, when, infected):
    words = f"pair.csv --beta 1 --infectious-period fixed:1.5 --intervene isolate:nodes:a,{when}"
    policies = [mark(every=0.5, times=4)] if idle == "policy" else []
    case = Case(f"{words} {'' if policies else idle}", policies, {"ever_infected": infected})
    check(netspread, case, ENGINES["events"])


@pytest.mark.parametrize("engine", ENGINES)
def test_doses_go_to_exactly_the_oldest(netspread, tmp_path, engine):
    ages = "".join(f"{node},{node * 7 % 1000}\n" for node in range(1000))
    (tmp_path / "ages.csv").write_text(f"node,age\n{ages}")
    doses = give(every=1, to=3, limit=100, order="-age", unless=["given"])
    write_toml(tmp_path / "p.toml", {"status": {"given": {}}, "policy": [doses]})
    words = "simulate empty --nodes ages.csv --bin age:700,800,900 --group-by age_band --beta 0"
    words += (
        f" --gamma 1 --policy p.toml --until 4 --every 1 --runs 300 --out out {ENGINES[engine]}"
    )
    netspread(*words.split())
    rows = [row for row in rows_of(tmp_path / "out/series.csv") if row["state"] == "given"]
    given = {(float(row["time"]), row["group"]): float(row["mean"]) for row in rows}
    for now in range(4):
        found = [given[now, band] for band in ("900+", "800-900", "700-800", "all")]
        assert found == [100, 100 * (now >= 1), 100 * (now >= 2), 100 * min(now + 1, 3)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("[status.s]\n[[policy]]\nevery = 1e-9\nstatus = 's'\nfor = 1", "every = 1e-09"),
        ("[status.s]\n[[policy]]\nat = 0\nstatus = 's'\norder = 'degree'", "goes with limit"),
    ],
)
def test_a_policy_that_makes_no_sense_is_refused(netspread, tmp_path, text, cause):
    (tmp_path / "p.toml").write_text(text)
    words = "simulate pair.csv --beta 1 --gamma 1 --time continuous --policy p.toml"
    assert cause in netspread.refusal(*words.split())


def test_files_share_their_statuses_and_parameters(netspread, tmp_path):
    (tmp_path / "one.toml").write_text("[status.mark]\n[parameters]\ndoses = 4\n")
    (tmp_path / "two.toml").write_text('[[policy]]\nat = 0\nlimit = "doses"\nstatus = "mark"\n')
    case = Case(f"{STILL} --policy one.toml --policy two.toml", [], {"entered.mark": 4})
    check(netspread, case, "")


SOUND = """\
[status.isolated]
contacts = { home = 0.5 }

[[policy]]
on = "I"
who = "contacts"
layers = ["home"]
chance = "found"
delay = 1
unless = ["isolated"]
status = "isolated"
for = 3

[[policy]]
when = "cumulative.I >= 2"
per = "room"
lift = "isolated"

[parameters]
found = 0.5
"""

# What is replaced, by what, and the line and words that the message must have.
MISTAKES = [
    ("contacts =", "contact =", 2, ["'contact'", "are 'contacts'"]),
    ("home = 0.5", "hom = 0.5", 2, ["'hom'", "are 'home'"]),
    ("home = 0.5", "home = -1", 2, ["-1"]),
    ("contacts = { home = 0.5 }", "scale = { gama = 2 }", 2, ["'gama'", "are 'gamma'"]),
    ('on = "I"', 'on = "infectd"', 5, ["'infectd'", "are 'infected'"]),
    ('on = "I"', "on = I", 5, []),
    ('on = "I"', "", 4, ["on, when, at and every"]),
    ('on = "I"', "at = 2", 6, ["only a policy with on"]),
    ("delay = 1", "at = 1", 9, ["just one of"]),
    ('"contacts"', '"contcts"', 6, ["'contcts'", "are 'contacts'"]),
    ('"contacts"', '"group:rom"', 6, ["'rom'", "are 'room'"]),
    ('"contacts"', '"self"', 7, ["layers goes with"]),
    ('["home"]', '["wrok"]', 7, ["'wrok'", "are 'work'"]),
    ('"found"', '"fuond"', 8, ["'fuond'", "are 'found'"]),
    ('"found"', '"3 * found"', 8, ["at most 1"]),
    ("delay = 1", "dealy = 1", 9, ["'dealy'", "are 'delay'"]),
    ("delay = 1", "delay = 1.5", 9, ["whole number"]),
    ("delay = 1", "delay = -1", 9, ["-1"]),
    ("delay = 1", 'delay = "gama:mean=2,sd=1"', 9, ["'gama'", "are 'gamma'"]),
    ("delay = 1", "limit = 2.5", 9, ["whole number"]),
    ("delay = 1", 'per = "room"', 9, ["per goes with when"]),
    ('["isolated"]', '["isolate"]', 10, ["'isolate'", "are 'isolated'"]),
    ('status = "isolated"', 'status = "isolatd"', 11, ["'isolatd'", "are 'isolated'"]),
    ("cumulative.I", "cumulativ.I", 15, ["'cumulativ'", "are 'cumulative'"]),
    ("I >= 2", "I => 2", 15, ["comparison"]),
    ("I >= 2", "I >= 2 and R < 1", 15, ["one comparison"]),
    ('per = "room"', 'per = "rooms"', 16, ["'rooms'", "are 'room'"]),
    ('per = "room"', "for = 2", 16, ["not with lift"]),
    ('per = "room"', "from = 3\nto = 3", 17, ["after from"]),
    ('lift = "isolated"', "", 14, ["status and lift"]),
    ("[parameters]", "[parameter]", 19, ["'parameter'", "are 'parameters'"]),
]
WITH_FILE = shlex.split(
    "simulate star.csv --layer kind --nodes people.csv --beta 0.5 --gamma 0.2 --infect nodes:a "
    "--runs 10 --seed 1 --policy p.toml"
)


def test_the_file_without_mistakes_runs(netspread, tmp_path):
    (tmp_path / "p.toml").write_text(SOUND)
    assert netspread.json(*WITH_FILE)["policies"]["policy_1"]["probability"] == 1


@pytest.mark.parametrize(("right", "wrong", "line", "words"), MISTAKES)
def test_a_mistake_gets_its_line_and_cause(netspread, tmp_path, right, wrong, line, words):
    (tmp_path / "p.toml").write_text(SOUND.replace(right, wrong, 1))
    message = netspread.refusal(*WITH_FILE)
    for word in ["p.toml", f"line {line}", *words]:
        assert word in message


def write_policies(folder, *policies):
    write_toml(folder / "p.toml", {"status": {"mark": {}, "cut": {}}, "policy": list(policies)})


@pytest.mark.parametrize(
    "loop",
    [
        [lasting(1, mark(on="mark", delay=2))],
        [lasting(1, cut(on="mark", delay=2)), lasting(1, mark(on="cut", delay=2))],
        [lasting(1, mark(when="mark < 1"))],
    ],
)
def test_an_endless_loop_needs_an_end(netspread, tmp_path, loop):
    start = lasting(1, mark(at=0))
    write_policies(tmp_path, start, *loop)
    assert "for ever" in netspread.refusal(*WITH_FILE)
    assert netspread.json(*WITH_FILE, "--until", 20)["policies"]["policy_2"]["fired"]["mean"] > 3
    write_policies(tmp_path, start, *(policy | {"times": 3} for policy in loop))
    assert netspread.json(*WITH_FILE)["policies"]["policy_2"]["fired"]["mean"] == 3


@pytest.mark.parametrize("engine", ENGINES)
def test_a_loop_within_an_instant_is_stopped(netspread, tmp_path, engine):
    write_policies(tmp_path, mark(at=0), {"on": "mark", "lift": "mark"}, mark(on="mark"))
    message = netspread.refusal(*WITH_FILE, "--until", 5, *ENGINES[engine].split())
    assert "for ever at time 0" in message


def test_connect_refuses_a_huge_group_quickly(netspread, tmp_path):
    rows = "".join(f"{node},north\n" for node in range(100_000))
    (tmp_path / "many.csv").write_text(f"node,city\n{rows}")
    began = time.monotonic()
    message = netspread.refusal("info", "empty", "--nodes", "many.csv", "--connect", "city")
    assert time.monotonic() - began < 10
    assert "city" in message
    assert "north" in message


def test_a_list_of_nodes_lies_beside_its_policy_file(netspread, tmp_path):
    (tmp_path / "plans").mkdir()
    (tmp_path / "plans/staff.txt").write_text("1\n2\n")
    rules = '[status.marked]\n[[policy]]\nat = 0\nwho = "file:staff.txt"\nstatus = "marked"\n'
    (tmp_path / "plans/mark.toml").write_text(rules)
    words = "simulate complete:n=5 --beta 0.1 --gamma 0.5 --policy plans/mark.toml"
    assert netspread.json(*words.split())["entered"]["marked"]["mean"] == 2
