"""`fit` and `infer` claim no more than they know, and don't fit data that lack a kind of row."""

import csv
import json
import random
import statistics
import subprocess
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import pytest


def rows_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def write(folder, name, header, rows):
    (folder / name).write_text(header + "\n" + "".join(",".join(map(str, r)) + "\n" for r in rows))
    return name


def ring(folder, size):
    return write(folder, "ring.csv", "source,target", [(i, (i + 1) % size) for i in range(size)])


def outbreaks(netspread, words, runs):
    netspread("simulate", *words, "--runs", runs, "--log-runs", "all", "--seed", 1, "--out", "made")
    events = defaultdict(list)
    for row in rows_of(netspread.folder / "made" / "events.csv"):
        events[row["run"]].append((row["node"], row["time"], row["to"]))
    return list(events.values())


def summary_of(netspread, *words):
    """Whether or not it converges."""
    command = [netspread.program, *map(str, words), "--json", "--threads", "1"]
    done = subprocess.run(command, cwd=netspread.folder, capture_output=True, text=True)
    found = json.loads(done.stdout)
    assert done.returncode == (0 if found["converged"] else 3)
    return found


@pytest.mark.slow
def test_source_sets_hold_their_share_at_a_realistic_size(netspread, tmp_path):
    model = ["erdos-renyi:n=500,degree=6,seed=1", "--beta", 0.1, "--gamma", 0.2, "--until", 8]

    def search(number, events):
        draw, states = random.Random(number), {node: state for node, _, state in events}
        results = [
            (node, 8, "positive" if draw.random() < chance else "negative")
            for node in draw.sample(range(500), 125)
            for chance in [0.9 if states.get(str(node)) == "I" else 0.01]
        ]
        tests = write(tmp_path, f"{number}.csv", "node,time,state", results)
        accuracy = ["--test", "sensitivity=0.9,specificity=0.99", "--seed", number]
        found = summary_of(netspread, "infer", *model, "--observed", tests, *accuracy)
        held = found["source_set"]
        return events[0][0] in held["nodes"], found["converged"], found["fits"], held["size"]

    with ThreadPoolExecutor(2) as pool:
        searches = list(pool.map(search, range(200), outbreaks(netspread, model, 200)))
    covered, converged, fitting, size = map(statistics.fmean, zip(*searches, strict=True))
    print(f"{covered=} {converged=} {fitting=} {size=}")
    assert covered >= 0.87
    assert converged >= 0.8
    assert fitting >= 0.98
    assert size < 420, "450 nodes at random would hold 90% too"


def test_where_all_are_alike_no_source_is_the_likeliest(netspread, tmp_path):
    tests = write(tmp_path, "all.csv", "node,time,state", [(i, 6, "negative") for i in range(200)])
    words = ["infer", ring(tmp_path, 200), "--beta", 0.3, "--gamma", 0.3, "--observed", tests]
    found = netspread.json(*words, "--test", "sensitivity=0.6", "--seed", 1)["source_set"]
    assert found["size"] == pytest.approx(180, abs=8)
    assert not found["has_likeliest"]


@pytest.mark.parametrize("time", ["discrete", "continuous"])
def test_the_source_and_the_immune_swap_roles(netspread, tmp_path, time):
    # Node 0 is one of 3 immune, or else the source, and has recovered within the first step.
    seen = write(tmp_path, "seen.csv", "node,time,state", [(0, 1, "R")])
    words = [ring(tmp_path, 30), "--beta", 0, "--immune", "random:3", "--until", 3, "--time", time]
    words += ["--observed", seen, "--seed", 2]
    recovered = 0.5 if time == "discrete" else 0.3935
    found = netspread.json("infer", *words, "--gamma", 0.5, "--out", "who")
    chance = float(rows_of(tmp_path / "who" / "nodes.csv")[0]["p_source"])
    assert chance == pytest.approx(recovered / (3 + recovered), abs=1.6 / found["ess"] ** 0.5)
    if time == "discrete":  # The posterior of gamma is in proportion to 3 + gamma.
        found = netspread.json("infer", *words, "--unknown", "gamma=0:1")["parameters"]["gamma"]
        assert found["mean"] == pytest.approx(11 / 21, abs=1.2 / found["ess"] ** 0.5)


NETWORK = "erdos-renyi:n=300,degree=6,seed=1"
TRUE = [NETWORK, "--beta", 0.08, "--gamma", 0.2, "--infect", "random:5", "--until", 25]
# Transmission is at first four times as high, and then all but stops.
CHANGING = [*TRUE, "--intervene", "scale:beta=4,to=3", "--intervene", "scale:beta=0.05,at=3"]


def data_options(folder, kind, events):
    if kind == "events":
        return ["--until", 25, "--events", write(folder, "data.csv", "node,time,to", events)]
    if kind == "cases":
        times = [float(time) for _, time, state in events if state == "I"]
        noise = random.Random(len(events))
        # A binomial count of many rare reports is as good as a Poisson one.
        counts = [
            (day, sum(noise.random() < 0.01 for _ in range(100 * times.count(day))))
            for day in range(1, 16)
        ]
        curve = write(folder, "data.csv", "time,count", counts)
        return ["--infect", "random:5", "--dispersion", 4, "--cases", curve]
    rows = []
    for day in (3, 12, 25):
        states = {node: state for node, time, state in events if float(time) <= day}
        rows += [(node, day, states.get(str(node), "S")) for node in range(300)]
    return [
        "--infect",
        "random:5",
        "--observed",
        write(folder, "data.csv", "node,time,state", rows),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["events", "cases", "observed"])
def test_a_wrong_model_is_said_not_to_fit_and_a_right_one_is_not(netspread, tmp_path, kind):
    fit = ["fit", NETWORK, "--gamma", 0.2, "--unknown", "beta=0:0.5", "--seed", 1]
    for events in outbreaks(netspread, TRUE, 10 if kind == "events" else 2):
        assert summary_of(netspread, *fit, *data_options(tmp_path, kind, events))["fits"]
    (events,) = outbreaks(netspread, CHANGING, 1)
    found = summary_of(netspread, *fit, *data_options(tmp_path, kind, events))
    assert not found["fits"]
    assert "time" in found["misfit"]


@pytest.mark.parametrize("recovery", ["--gamma 0.7", "--infectious-period gamma:shape=1.2,mean=2"])
def test_stays_of_the_wrong_length_do_not_fit(netspread, tmp_path, recovery):
    (events,) = outbreaks(netspread, TRUE, 1)
    fit = ["fit", NETWORK, *recovery.split(), "--unknown", "beta=0:0.5", "--seed", 1]
    options = data_options(tmp_path, "events", events)
    assert not summary_of(netspread, *fit, *options[2:], "--until", 10)["fits"]


def test_households_that_no_one_risk_explains_do_not_fit(netspread, tmp_path):
    people = [(f"{house}-{member}", house) for house in range(60) for member in range(4)]
    write(tmp_path, "people.csv", "node,house", people)
    # Exactly two in each of the first 40 houses, and nobody elsewhere.
    rows = [(who, "end", "R" if house < 40 and who[-1] in "01" else "S") for who, house in people]
    words = ["fit", "empty", "--nodes", "people.csv", "--connect", "house", "--gamma", 0.5]
    words += ["--unknown", "beta=0:1", "--seed", 1, "--observed", "ends.csv"]
    by_chance = ["--infect", "chance:p", "--unknown", "p=0:1"]
    write(tmp_path, "ends.csv", "node,time,state", rows)
    assert netspread(*words, *by_chance).stdout.startswith("The model does not fit the data")

    write(tmp_path, "ends.csv", "node,time,state", rows[:160])
    assert "--infect file:" in netspread.refusal(*words, *by_chance)
    mostly_alone = [(who, "end", "R" if who[-1] == "0" else "S") for who, _, _ in rows[:160]]
    write(tmp_path, "nearly.csv", "node,time,state", mostly_alone + rows[160:164])
    assert "--infect file:" in netspread.refusal(*words[:-1], "nearly.csv", *by_chance)
    write(tmp_path, "firsts.csv", "node", [(f"{house}-0",) for house in range(40)])
    assert netspread.json(*words, "--infect", "file:firsts.csv")["method"] == "final size"


def test_a_list_of_cases_alone_needs_a_word_on_the_others(netspread, tmp_path):
    pairs = write(tmp_path, "pairs.csv", "source,target", [(f"a{i}", f"b{i}") for i in range(10)])
    write(tmp_path, "firsts.csv", "node", [(f"a{i}",) for i in range(10)])
    write(tmp_path, "ill.csv", "node,time,state", [(f"b{i}", "end", "R") for i in range(2)])
    words = ["fit", pairs, "--gamma", 1, "--unknown", "beta=0:1", "--infect", "file:firsts.csv"]
    words += ["--observed", "ill.csv", "--seed", 1]
    assert "--unlisted healthy" in netspread.refusal(*words)
    for unlisted, mean in [("healthy", 3 / 12), ("unknown", 3 / 4)]:  # of beta laws
        found = netspread.json(*words, "--unlisted", unlisted)["parameters"]["beta"]
        assert found["mean"] == pytest.approx(mean, abs=0.025)
    # A case that was healthy before tells of nobody who escaped.
    with (tmp_path / "ill.csv").open("a") as file:
        file.write("b0,0,S\nb5,0,S\n")
    assert "--unlisted healthy" in netspread.refusal(*words)
    # Those who are listed without a state are not taken as healthy.
    rows = [(f"b{i}", "end", "R" if i < 2 else "NA") for i in range(6)]
    write(tmp_path, "ill.csv", "node,time,state", rows)
    found = netspread.json(*words, "--unlisted", "healthy")["parameters"]["beta"]
    assert found["mean"] == pytest.approx(3 / 8, abs=0.025)


def test_a_test_of_past_infection(netspread, tmp_path):
    pairs = write(tmp_path, "pairs.csv", "source,target", [(f"a{i}", f"b{i}") for i in range(4)])
    write(
        tmp_path,
        "blood.csv",
        "node,time,state",
        [("b0", "end", "positive"), ("b1", "end", "negative")],
    )
    words = ["infer", pairs, "--gamma", 1, "--beta", 0.2, "--infect", "nodes:a0,a1,a2,a3"]
    words += ["--observed", "blood.csv", "--seed", 1, "--test"]
    accuracy = "sensitivity=0.95,specificity=0.98"
    assert "for=ever_infected" in netspread.refusal(*words, accuracy)
    assert "for=ever_infected" in netspread.refusal(*words, accuracy, "--until", 30)
    assert netspread.json(*words, accuracy + ",for=I", "--until", 30)["converged"]
    for states in ("ever_infected", "R", "I|R"):
        ess = netspread.json(*words, f"{accuracy},for={states}", "--out", "who")["ess"]
        rows = {row["node"]: row for row in rows_of(tmp_path / "who" / "nodes.csv")}
        for node, chance in [("b0", 0.19 / 0.206), ("b1", 0.01 / 0.794), ("b2", 0.2)]:
            error = (chance * (1 - chance) / ess) ** 0.5
            assert float(rows[node]["p_ever_infected"]) == pytest.approx(chance, abs=4.5 * error)
        assert float(rows["b2"]["test_information"]) > 0.3
    immune = ["--immune", "nodes:b3"]
    assert "may or may not" in netspread.refusal(*words, accuracy + ",for=ever_infected", *immune)


@pytest.mark.parametrize(
    "recovery",
    [["--gamma", 0.4], ["--unknown", "gamma=0:1"], ["--infectious-period", "gamma:shape=2,mean=3"]],
)
def test_onsets_alone_are_not_taken_for_every_event(netspread, tmp_path, recovery):
    onsets = write(tmp_path, "onsets.csv", "node,time,to", [(0, 0, "I"), (1, 2, "I"), (2, 5, "I")])
    words = ["fit", ring(tmp_path, 8), "--unknown", "beta=0:1", "--events", onsets, *recovery]
    message = netspread.refusal(*words, "--until", 40)
    assert "no node goes from I to R" in message
    assert "--observed" in message
    assert netspread.json(*words, "--until", 2, "--seed", 1)["converged"]


def test_a_late_first_row_covers_one_interval(netspread, tmp_path):
    words = ["fit", "complete:n=30", "--gamma", 0.3, "--unknown", "beta=0:0.1", "--seed", 1]
    late = [(6, 3), (8, 4), (10, 2)]

    def beta(rows, *more):
        curve = write(tmp_path, "curve.csv", "time,count", rows)
        return netspread.json(*words, "--cases", curve, *more)["parameters"]["beta"]

    assert beta(late) == beta([(4, ""), *late]) != beta(late, "--first-row", "since-start")
    write(tmp_path, "uneven.csv", "time,count", [*late, (30, 0)])
    assert "--first-row" in netspread.refusal(*words, "--cases", "uneven.csv")
    assert beta([*late, (30, 0)], "--until", 10) == beta(late)


def test_advice_does_not_name_what_was_given(netspread, tmp_path):
    curve = write(tmp_path, "curve.csv", "time,count", [(1, 2)])
    words = ["fit", "complete:n=9", "--gamma", 0.3, "--unknown", "beta=0:1", "--cases", curve]
    assert "--report-delay" not in netspread.refusal(*words, "--report-delay", 3)


@pytest.mark.parametrize(("latent", "delay", "time"), [(0.2, 0.1, 0.3), (2, 1, 3)])
def test_a_report_at_the_very_time_of_a_row(netspread, tmp_path, latent, delay, time):
    write(tmp_path, "cases.csv", "time,count", [(time, 1)])
    words = ["fit", "complete:n=2", "--model", "seir", "--time", "continuous", "--gamma", 1]
    words += ["--latent-period", f"fixed:{latent}", "--report-delay", f"fixed:{delay}", "--seed", 1]
    words += ["--unknown", "beta=0:1", "--cases", "cases.csv", "--count", "I"]
    words += ["--infect", "random:1,state=E"]
    assert netspread.json(*words)["parameters"]["beta"]["mean"] == pytest.approx(0.5, abs=0.05)
