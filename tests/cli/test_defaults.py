"""Defaults that could pass for an answer: cuts, clocks, lists and comparisons; and true causes."""

import csv
import math

import pytest
from scipy import stats

FLU = ["--beta", 0.15, "--gamma", 0.2]
OFF = "[status.off]\ncontacts = 0\n[[policy]]\nstatus = 'off'\n"


def clique(prefix, size):
    return "".join(f"{prefix}{i} {prefix}{j}\n" for i in range(size) for j in range(i))


def path(prefix, size):
    return "".join(f"{prefix}{i} {prefix}{i + 1}\n" for i in range(size - 1))


def test_the_cut_for_major_goes_by_whom_the_starts_can_reach(netspread, tmp_path):
    (tmp_path / "two.txt").write_text(path("far", 9000) + clique("near", 201))
    words = ["simulate", "two.txt", "--beta", 0.02, "--gamma", 0.5, "--runs", 64]

    def cut(*more):
        return netspread.json(*words, *more)["major_outbreak"]["threshold"]

    assert cut("--infect", "nodes:near0") == 1 + 10
    assert cut() == 1 + 450
    assert cut("--infect", "random:2") == 2 + 460
    assert cut("--infect", "nodes:near0", "--intervene", "infect:nodes:far0,at=2") == 2 + 460
    assert cut("--infect", "nodes:far8000", "--directed") == 1 + 50
    assert cut("--infect", "nodes:far0", "--immune", "nodes:far201") == 1 + 10
    assert cut("--immune", "nodes:far201") == 1 + 450
    waning = ["--model", "sirs", "--omega", 0.1, "--until", 5, "--infect", "nodes:far0"]
    assert cut(*waning, "--immune", "random:90%") == 1 + 450
    assert cut("--infect", "nodes:near0", "--major", "starts+5%") == 1 + 460
    assert netspread(*words, "--infect", "nodes:near0").stdout.startswith("A major outbreak")


def test_nodes_without_susceptibility_are_out_of_reach(netspread):
    words = ["erdos-renyi:n=5000,degree=100", "--split", "k:a=0.04,b=0.96", "--seed", 1]
    words += ["--susceptibility", "by:k,a=1,b=0", "--beta", 0.5, "--gamma", 0.2]
    assert netspread.json("simulate", *words, "--runs", 8)["major_outbreak"]["threshold"] == 1 + 10
    assert netspread.json("threshold", *words)["takes_off"] is True


def test_an_outbreak_that_fills_a_core_does_not_die_out(netspread, tmp_path):
    (tmp_path / "core.txt").write_text(path("far", 9000) + clique("near", 201) + "far0 near0\n")
    found = netspread.json("threshold", "core.txt", "--beta", 0.02, "--gamma", 0.5)
    assert found["takes_off"] is None
    assert "where it starts" in found["why_undecided"]


def test_predict_is_held_to_each_group(netspread, tmp_path):
    (tmp_path / "two.txt").write_text(clique("town", 200) + clique("village", 10))
    words = ["two.txt", "--beta", 0.2, "--gamma", 0.2, "--infect", "random:10", "--out", "p"]
    netspread("predict", *words)
    with (tmp_path / "p/nodes.csv").open() as file:
        risks = [float(row["p_ever_infected"]) for row in csv.DictReader(file)]
    has_a_start = 1 - math.comb(200, 10) / math.comb(210, 10)
    assert max(risks[200:]) == pytest.approx(0.9 * has_a_start, abs=0.07)


def test_the_long_run_lies_beyond_a_weak_link(netspread, tmp_path):
    rows = (clique("a", 60) + clique("b", 60)).replace("\n", " 1\n") + "a0 b0 0.02\n"
    (tmp_path / "two.txt").write_text("source target w\n" + rows)
    words = ["two.txt", "--weight", "w", "--model", "sis", "--time", "continuous", "--gamma", 0.2]
    found = netspread.json("predict", *words, "--beta", 0.01, "--infect", "nodes:a1,a2,a3,a4,a5,a6")
    level = found["stationary"] and found["stationary"]["I"]["mean"]
    assert level in (None, pytest.approx(2 * (60 - 20), rel=0.1))


def test_a_tiny_cut_gives_way_to_sizes(netspread):
    words = ["simulate", "complete:n=20", "--beta", 0.01, "--gamma", 0.5]
    assert "major" not in netspread(*words).stdout
    assert "major" in netspread(*words, "--major", 5).stdout


@pytest.mark.parametrize("gap", [20_000, 20_000_000])
def test_a_long_silence_between_contacts_ends(netspread, tmp_path, gap):
    (tmp_path / "rare.csv").write_text(f"time,source,target\n0,x,y\n{gap},y,z\n")
    words = "rare.csv --temporal once:resolution=1 --model si --beta 0.3 --infect nodes:x --seed 1"
    found = netspread.json("simulate", *words.split(), "--runs", 20000)["ever_infected"]
    assert found["mean"] == pytest.approx(1.39, abs=4.5 * found["se"])


def test_a_tiny_chance_ends(netspread):
    words = "complete:n=2 --model si --beta 2e-8 --runs 20 --seed 1"
    assert netspread.json("simulate", *words.split())["ever_infected"]["mean"] == 2


@pytest.fixture
def relay(tmp_path):
    """Each day the next node is sure to be infected."""
    rows = "".join(f"n{day},n{day + 1},2021-06-{10 + day}\n" for day in range(8))
    (tmp_path / "relay.csv").write_text("source,target,date\n" + rows)
    words = "relay.csv --temporal once:resolution=1d --model si --beta 1 --infect nodes:n0"
    return ["simulate", *words.split(), "--runs", 8]


@pytest.mark.parametrize(
    "keys",
    [
        "at = '2021-06-13'",
        "at = 2021-06-13",
        "at = '13 Jun 2021'",
        "every = 1\nfrom = '2021-06-13'\nto = '2021-06-15'",
        "at = 'day'\n[parameters]\nday = '2021-06-13'",
    ],
)
def test_a_date_in_a_policy_is_a_time(netspread, tmp_path, relay, keys):
    (tmp_path / "off.toml").write_text(OFF + keys)
    assert netspread.json(*relay, "--policy", "off.toml")["ever_infected"]["mean"] == 4


def test_a_date_is_never_arithmetic(netspread, tmp_path, relay):
    found = netspread.json(*relay, "--intervene", "scale:beta=0,at=2021-06-13")
    assert found["ever_infected"]["mean"] == 4
    for keys, cause in [
        ("at = '2021-06-13 + 2'", "looks like a date"),
        ("at = '2021-06'", "looks like a date"),
        ("at = 1\nfor = '2021-06-13'", "looks like a date"),
        ("at = '06/07/2021'", "date like 2024-03-12"),
        ("at = 20210613", "could be a date"),
        ("at = '2021-06-01'", "before the runs start"),
    ]:
        (tmp_path / "off.toml").write_text(OFF + keys)
        assert cause in netspread.refusal(*relay, "--policy", "off.toml"), keys
    (tmp_path / "off.toml").write_text(OFF + "at = '2021-06-13'")
    anywhen = [word.replace("once:", "repeat:start=random,") for word in map(str, relay)]
    assert "own calendar" in netspread.refusal(*anywhen, "--policy", "off.toml")
    plain = ["simulate", "complete:n=3", *FLU]
    assert "needs --temporal" in netspread.refusal(*plain, "--policy", "off.toml")
    assert netspread.json("simulate", "complete:n=3", "--beta", "1/24/60", "--gamma", "1/7")


def test_clock_times_need_a_unit_and_repeat_in_whole_days(netspread, tmp_path):
    (tmp_path / "shift.csv").write_text(
        "source,target,time\nx,y,2021-06-10 08:00\nx,y,2021-06-10 13:00\n"
    )
    words = ["simulate", "shift.csv", "--model", "si", "--beta", 3, "--infect", "nodes:x"]
    words += ["--time", "continuous", "--until", 2, "--runs", 20000, "--seed", 1, "--temporal"]
    assert "unit=" in netspread.refusal(*words, "once:resolution=1h")
    assert "unit=" in netspread.refusal(*words, "once:resolution=20")
    for period, hours_in_contact in [("", 4), (",period=span", 16)]:
        found = netspread.json(*words, "repeat:resolution=1h,unit=1d" + period)["ever_infected"]
        chance = 1 - math.exp(-3 * hours_in_contact / 24)
        assert found["mean"] == pytest.approx(1 + chance, abs=4.5 * found["se"])


def test_compare_refuses_runs_that_were_cut_off_at_different_times(netspread):
    slow = ["simulate", "lattice:width=12,height=12", "--beta", 0.05, "--gamma", 0.02, "--seed", 1]
    for name, until in [("whole", []), ("early", [40]), ("later", [60]), ("ample", [5000])]:
        netspread(*slow, *(["--until", *until] if until else []), "--runs", 64, "--out", name)
    for pair in [("whole", "early"), ("later", "early"), ("early", "ample")]:
        assert "the same --until" in netspread.refusal("compare", *pair)
    assert netspread.json("compare", "whole", "ample")["interval"]


def test_compare_refuses_unlike_units_stops_and_spans_of_policies(netspread, tmp_path):
    (tmp_path / "weekly.toml").write_text(OFF + "every = 7\nfor = 1")
    words = ["simulate", "complete:n=20", *FLU, "--policy", "weekly.toml", "--runs", 64]
    netspread(*words, "--until", 500, "--time-unit", "day", "--out", "days")
    for more, outcome, cause in [
        (["--until", 900], "entered_off", "the same --until"),
        (["--until", 500, "--time-unit", "hour"], "peak_time", "the same unit"),
        (["--until", 500, "--stop-when", "cumulative.I >= 5"], "peak", "the same --stop-when"),
    ]:
        netspread(*words, *more, "--out", "other")
        assert cause in netspread.refusal("compare", "days", "other", "--outcome", outcome)


def test_runs_with_one_seed_are_compared_in_pairs(netspread, tmp_path):
    words = ["simulate", "complete:n=30", "--time", "continuous", "--gamma", 1, "--seed", 1]
    netspread(*words, "--beta", 0.0602, "--out", "higher")
    netspread(*words, "--beta", 0.06, "--out", "lower")
    netspread(*words, "--beta", 0.06, "--run-seed", 2, "--out", "apart")
    paired, apart = (netspread.json("compare", "higher", other) for other in ("lower", "apart"))
    assert (paired["paired"], apart["paired"], paired["warnings"]) == (True, False, [])
    sizes = [
        [int(row.split(",")[1]) for row in (tmp_path / name / "runs.csv").read_text().split()[1:]]
        for name in ("higher", "lower")
    ]
    assert paired["interval"] == pytest.approx(stats.ttest_rel(*sizes).confidence_interval())
    widths = [high - low for low, high in (paired["interval"], apart["interval"])]
    assert widths[0] < widths[1] / 2


@pytest.mark.slow
@pytest.mark.parametrize(
    "network", ["watts-strogatz:n=800,degree=6,rewire=0.05", "barabasi-albert:n=800,m=2"]
)
def test_immunize_leaves_no_more_cases_than_its_rules(netspread, network):
    words = ["immunize", network, *FLU, "--budget", 80, "--infect", "random:5", "--seed", 1]
    found = netspread.json(*words, "--points", 1)
    by_r0 = netspread.json(*words, "--points", 1, "--objective", "r0")
    for other in [by_r0, *found["rules"].values()]:
        assert found["ever_infected"]["mean"] <= other["ever_infected"]["interval"][1]
    assert by_r0["r0"]["after"] <= found["r0"]["after"]
    assert netspread.json(*words, "--rules", "none")["nodes"] == found["nodes"]


@pytest.mark.parametrize("time", ["discrete", "continuous"])
@pytest.mark.parametrize(
    ("network", "degree"),
    [("regular:n=300,degree=4", 4), ("watts-strogatz:n=300,degree=6,rewire=0", 6)],
)
def test_immunize_rings_a_named_start(netspread, time, network, degree):
    words = ["immunize", network, "--beta", 0.3, "--gamma", 0.2, "--budget", degree]
    found = netspread.json(*words, "--infect", "nodes:7", "--time", time, "--seed", 1)
    assert found["ever_infected"]["mean"] == 1


def test_a_list_brings_its_draw_of_the_network(netspread, tmp_path):
    network = "erdos-renyi:n=200,degree=6"
    plan = netspread.json("immunize", network, *FLU, "--budget", 5, "--runs", 8, "--out", "plan")
    words = ["simulate", network, *FLU, "--runs", 8]
    for use in (
        ["--immune", "file:plan/nodes.csv"],
        ["--intervene", "immunize:file:plan/nodes.csv,at=1"],
    ):
        assert netspread.json(*words, *use)["drawn_once"] == plan["drawn_once"]
        assert "another draw" in netspread.refusal(*words, *use, "--seed", plan["seed"] + 1)
    (tmp_path / "study.toml").write_text(
        f"network = '{network}'\nimmune = 'file:plan/nodes.csv'\n"
        "gamma = 0.2\n[sweep]\nbeta = [0.1, 0.2]"
    )
    assert netspread.json("run", "study.toml")["seed"] == plan["seed"]


def test_inf_in_a_policy_is_no_bound_and_t_is_no_parameter(netspread, tmp_path):
    words = ["simulate", "complete:n=4", *FLU, "--seed", 1, "--policy", "off.toml"]
    (tmp_path / "off.toml").write_text(OFF + "at = 1")
    plain = netspread.json(*words)
    (tmp_path / "off.toml").write_text(OFF + "at = 1\nfor = inf\nlimit = inf")
    assert netspread.json(*words) == plain
    for keys, cause in [("limit = '10*t'", "depend on the time"), ("delay = inf", "finite")]:
        (tmp_path / "off.toml").write_text(OFF + "at = 1\n" + keys)
        message = netspread.refusal(*words)
        assert cause in message
        assert "--set" not in message


@pytest.mark.parametrize(
    ("name", "text", "cause", "no_cause"),
    [
        (
            "dynamic.gexf",
            '<gexf><graph mode="dynamic"><nodes><node id="x"/><node id="y"/></nodes><edges>'
            '<edge source="x" target="y" start="2" end="3"/></edges></graph></gexf>',
            "save the contacts as a table",
            "--columns",
        ),
        (
            "kinds.csv",
            "kind,room,who,whom\n,r1,x,y\nk,r2,y,z\n",
            "was taken for the source",
            "remove",
        ),
        ("short.csv", "source,target,date\nx,y,19/06/21\ny,z,30/06/21\n", "the year", "month"),
    ],
)
def test_a_refusal_of_a_file_names_its_cause(netspread, tmp_path, name, text, cause, no_cause):
    (tmp_path / name).write_text(text)
    message = netspread.refusal("simulate", name, *FLU, "--temporal", "once:resolution=1d")
    assert cause in message
    assert no_cause not in message
