"""Theory and decisions under layers, expressions and branches, against equivalent plain models."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

GRAPH = nx.barabasi_albert_graph(30, 2, seed=1)
TREE = nx.balanced_tree(2, 3)
RADIUS = max(np.linalg.eigvalsh(nx.to_numpy_array(GRAPH)))
TIMES = ["discrete", "continuous"]
LAYERS = ["two.csv", "--layer", "kind", "--beta", "by:layer,home=0.3,work=0.4"]
PEOPLE = ["--nodes", "people.csv"]
CONTACTS = ["S + I -> E + I : beta", "S + A -> E + A : 0.5 * beta"]
ONSET = "[branches]\nonset = { A = 'silent', I = '1 - silent' }\n"
RECOVERY = ["A -> R : 0.5", "I -> R : 0.2"]
SILENT = ["--beta", 0.2, "--set", "silent=0.4"]
BY_AGE = [*PEOPLE, "--beta", 0.2, "--set", "silent=by:age,young=0.8,old=0.1"]


def model(states, reactions, more=""):
    return f"states = {json.dumps(list(states))}\nreactions = {json.dumps(reactions)}\n{more}"


def rows(header, lines):
    return "\n".join([header, *(",".join(map(str, line)) for line in lines)]) + "\n"


def sir(contact, recovery="gamma"):
    return model("SIR", [f"S + I -> I + I : {contact}", f"I -> R : {recovery}"])


FILES = {
    "one.csv": rows("source,target", GRAPH.edges),
    "two.csv": rows("source,target,kind", [(*e, k) for e in GRAPH.edges for k in ("home", "work")]),
    "tree.csv": rows("source,target", TREE.edges),
    "people.csv": rows("node,age", [(n, "old" if n % 2 else "young") for n in GRAPH]),
    "branch.toml": model(
        "SEAIR",
        [*CONTACTS, "E -> onset : 0.5", *RECOVERY],
        ONSET + "[totals]\ninfectious = ['A', 'I']\n",
    ),
    "compete.toml": model(
        "SEAIR", [*CONTACTS, "E -> A : 0.5 * silent", "E -> I : 0.5 * (1 - silent)", *RECOVERY]
    ),
    "at_once.toml": model(
        "SAIR",
        [
            "S + I -> onset + I : beta",
            "S + A -> onset + A : 0.5 * beta",
            "A -> R : 0.5",
            "I -> R : after fixed:6",
        ],
        ONSET,
    ),
    "periods.toml": model(
        "SIR",
        ["S + I -> I + I : beta", "I -> R : after gamma:shape=2,mean=days"],
        "[parameters]\ndays = 'by:age,young=2,old=6'\n",
    ),
}


@pytest.fixture(autouse=True)
def files(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


@pytest.fixture
def write(tmp_path):
    def written(text, name="m.toml"):
        (tmp_path / name).write_text(text)
        return name

    return written


def merged(time):
    return ["one.csv", "--beta", 0.58 if time == "discrete" else 0.7]


def growth(summary):
    return summary.get("growth_factor", summary.get("growth_rate"))


def r0(netspread, *words):
    return netspread.json("threshold", *words, "--spectral-only")["r0"]["spectral"]


def curves(netspread, *words):
    netspread("predict", *words, "--until", 12, "--every", 1, "--out", "curves")
    return pd.read_csv(netspread.folder / "curves/series.csv").pivot(
        index="time", columns="state", values="mean"
    )


@pytest.mark.parametrize("time", TIMES)
def test_two_layers_have_the_threshold_of_one_edge(netspread, time):
    words = ["--gamma", 0.5, "--time", time]
    two = netspread.json("threshold", *LAYERS, *words)
    one = netspread.json("threshold", *merged(time), *words)
    for key in ("spectral", "non_backtracking"):
        assert two["r0"][key] == pytest.approx(one["r0"][key])
    assert growth(two) == pytest.approx(growth(one))
    assert two["spectral_radius"] == pytest.approx(RADIUS)
    assert (two["critical_beta_is_factor"], one["critical_beta_is_factor"]) == (True, False)
    home, work = 0.3 * two["critical_beta"], 0.4 * two["critical_beta"]
    both = home + work - (home * work if time == "discrete" else 0)
    assert both == pytest.approx(one["critical_beta"])


def test_calibrate_finds_the_beta_of_each_layer(netspread):
    beta = netspread.json("calibrate", *LAYERS[:3], "--gamma", 0.5, "--r0", 3)["beta"]
    assert (1 - (1 - beta) ** 2) / 0.5 * RADIUS == pytest.approx(3)


@pytest.mark.parametrize("time", TIMES)
@pytest.mark.parametrize("method", ["individual", "degree", "well-mixed", "pair"])
@pytest.mark.parametrize("name", ["sir", "sis"])
def test_two_layers_have_the_curves_of_one_edge(netspread, time, method, name):
    words = ["--model", name, "--gamma", 0.5, "--time", time, "--method", method]
    words += ["--infect", "chance:0.1"]
    two, one = curves(netspread, *LAYERS, *words), curves(netspread, *merged(time), *words)
    assert two["I"][0] == pytest.approx(3)
    np.testing.assert_allclose(two, one, atol=1e-5)


@pytest.mark.parametrize("time", TIMES)
def test_two_layers_have_the_bounds_and_decisions_of_one_edge(netspread, time):
    def both(command, *words):
        words = [*words, "--time", time, "--gamma", 0.9, "--seed", 1]
        return [netspread.json(command, *network, *words) for network in (LAYERS, merged(time))]

    two, one = both("bounds")
    assert two["hops"][1] == pytest.approx(one["hops"][1])
    two, one = both("immunize", "--budget", 3, "--rules", "none", "--model", "sis", "--until", 5)
    assert two["r0"] == pytest.approx(one["r0"])
    two, one = both("influence", "--budget", 1, "--rules", "none", "--runs", 20000)
    assert two["ever_infected"]["mean"] == pytest.approx(one["ever_infected"]["mean"], rel=0.03)
    assert two["guarantee"]["best_at_most"] == pytest.approx(
        one["guarantee"]["best_at_most"], rel=0.02
    )


def test_a_calibrated_susceptibility_holds_on_layers(netspread):
    words = [*LAYERS, "--model", "sis", "--gamma", 0.5]
    found = netspread.json("calibrate", *words, "--target", 0.3)
    assert found["beta"] is None
    again = netspread.json(
        "predict",
        *words,
        "--susceptibility",
        found["susceptibility"]["all"],
        "--method",
        "individual",
    )
    assert again["stationary"]["I"]["mean"] == pytest.approx(9)


@pytest.mark.parametrize("time", TIMES)
@pytest.mark.parametrize("values", [SILENT, BY_AGE])
def test_a_branch_is_like_competing_reactions(netspread, time, values):
    words = ["one.csv", *values, "--time", time, "--model"]
    branch, compete = (
        netspread.json("threshold", *words, name) for name in ("branch.toml", "compete.toml")
    )
    assert branch["r0"]["spectral"] == pytest.approx(compete["r0"]["spectral"])
    assert growth(branch) == pytest.approx(growth(compete))
    assert branch["critical_beta"] == pytest.approx(0.2 / branch["r0"]["spectral"])
    for method in ("individual", "degree", "well-mixed"):
        ours = curves(netspread, *words, "branch.toml", "--method", method)
        np.testing.assert_allclose(ours.pop("infectious"), ours["A"] + ours["I"], atol=1e-7)
        theirs = curves(netspread, *words, "compete.toml", "--method", method)
        np.testing.assert_allclose(ours, theirs, atol=1e-5)


@pytest.mark.parametrize("time", TIMES)
@pytest.mark.parametrize(("name", "days"), [("branch.toml", 5), ("at_once.toml", 6)])
def test_r0_of_a_branch_by_hand(netspread, time, name, days):
    words = ["one.csv", *SILENT, "--time", time, "--model", name]
    expected = RADIUS * (0.4 * 0.1 * 2 + 0.6 * 0.2 * days)
    assert r0(netspread, *words) == pytest.approx(expected)
    shield = netspread.json("immunize", *words, "--budget", 3, "--rules", "none", "--runs", 10)
    assert shield["r0"]["before"] == pytest.approx(expected)
    chosen = "nodes:" + ",".join(shield["nodes"])
    assert shield["r0"]["after"] == pytest.approx(r0(netspread, *words, "--immune", chosen))


def test_a_branch_of_a_contact_is_like_competing_contacts(netspread, write):
    rest = ["A -> I : 0.3", "I -> S : 0.4"]
    words = ["one.csv", *SILENT, "--time", "continuous", "--model"]
    branch = write(model("SAI", ["S + I -> onset + I : beta", *rest], ONSET))
    contacts = ["S + I -> A + I : beta * silent", "S + I -> I + I : beta * (1 - silent)"]
    compete = write(model("SAI", [*contacts, *rest]), "other.toml")
    ours, theirs = (netspread.json("threshold", *words, name) for name in (branch, compete))
    assert growth(ours) == pytest.approx(growth(theirs))
    ours, theirs = (
        netspread.json("predict", *words, name, "--method", "individual")
        for name in (branch, compete)
    )
    for key in ("final", "stationary"):
        assert ours[key]["A"]["mean"] == pytest.approx(theirs[key]["A"]["mean"], rel=1e-4)


def test_periods_by_node_give_each_node_its_time(netspread):
    words = ["one.csv", *PEOPLE, "--beta", 0.1, "--time", "continuous"]
    by_rates = r0(netspread, *words, "--gamma", f"by:age,young=0.5,old={1 / 6}")
    assert r0(netspread, *words, "--model", "periods.toml") == pytest.approx(by_rates)


@pytest.mark.parametrize("time", TIMES)
def test_message_passing_is_exact_on_a_tree_with_branches_and_periods(netspread, write, time):
    reactions = ["S + I -> onset + I : beta", "A -> fate : 0.4"]
    reactions += ["I -> R : after gamma:shape=2,mean=days"]
    more = ONSET + "fate = { I = 0.5, R = 0.5 }\n[parameters]\ndays = 'by:age,young=2,old=6'\n"
    words = ["tree.csv", *BY_AGE, "--model", write(model("SAIR", reactions, more)), "--time", time]
    words += ["--infect", "nodes:0,1", "--until", 8]
    predicted = netspread.json("predict", *words, "--method", "message-passing")
    simulated = netspread.json("simulate", *words, "--runs", 40000, "--seed", 1)
    for state in "SAIR":
        found = simulated["final"][state]
        assert predicted["final"][state]["mean"] == pytest.approx(
            found["mean"], abs=4 * found["se"]
        )


@pytest.mark.parametrize("time", TIMES)
@pytest.mark.parametrize("until", [[], ["--until", 4]])
@pytest.mark.parametrize(
    "words",
    [
        ["--model", "branch.toml", *BY_AGE],
        ["--model", "at_once.toml", *BY_AGE],
        ["--model", "periods.toml", *PEOPLE, "--beta", 0.1],
    ],
)
def test_reverse_samples_have_the_law_of_runs(netspread, time, until, words):
    """With one start, the upper bound is the best node's reach, as the samples measure it."""
    words = [*words, *until, "--time", time, "--epsilon", 0.02, "--runs", 50000, "--seed", 1]
    found = netspread.json("influence", "one.csv", *words, "--budget", 1, "--rules", "none")
    reach = found["ever_infected"]["mean"]
    assert 0.985 * reach < found["guarantee"]["best_at_most"] < 1.05 * reach
    noted = any("start as later cases do" in note for note in found["warnings"])
    assert noted == ("periods.toml" not in words)


@pytest.mark.parametrize("time", TIMES)
@pytest.mark.parametrize(
    ("contact", "recovery"),
    [
        ("0.5 * beta", "0.5"),
        ("beta ^ 2", "0.5"),
        ("1 - exp(-beta)", "0.5"),
        ("beta + 0.01", "0.5"),
        ("beta", "0.3 + beta"),
    ],
)
def test_the_critical_beta_is_that_of_the_parameter(netspread, write, time, contact, recovery):
    words = ["one.csv", "--time", time, "--model", write(sir(contact, recovery))]
    for beta in (0, 0.01, 0.4):
        critical = netspread.json("threshold", *words, "--beta", beta)["critical_beta"]
        assert r0(netspread, *words, "--beta", critical) == pytest.approx(1)


def test_calibrate_moves_all_that_depends_on_beta(netspread, write):
    words = ["one.csv", "--model", "branch.toml", "--set", "silent=0.4"]
    for more in (words, [*words[:4], "silent=2*beta"]):
        beta = netspread.json("calibrate", *more, "--r0", 2)["beta"]
        assert r0(netspread, *more, "--beta", beta) == pytest.approx(2)
    words = ["one.csv", "--model", write(sir("beta", "0.3 + beta"))]
    assert "out of reach" in netspread.refusal("calibrate", *words, "--r0", 100)


def test_a_beta_that_is_an_expression(netspread, write):
    name = write(sir("beta") + "[parameters]\nbeta = 'ratio * gamma'\nratio = 0.4\n")
    found = netspread.json("threshold", "one.csv", "--model", name, "--gamma", 0.5)
    assert found["r0"]["spectral"] == pytest.approx(0.4 * RADIUS)
    assert found["critical_beta"] == pytest.approx(0.5 / RADIUS)


def test_a_critical_factor_reaches_through_parameters_and_columns(netspread, write):
    words = ["--gamma", 0.5, "--time", "continuous", "--model"]
    name = write(sir("mild") + "[parameters]\nmild = '0.5 * beta'\n")
    found = netspread.json("threshold", *LAYERS, *words, name)
    assert found["critical_beta"] == pytest.approx(0.5 / (0.35 * RADIUS))
    edges = write(rows("source,target,w", [(*edge, 3) for edge in GRAPH.edges]), "w.csv")
    found = netspread.json("threshold", edges, *words, write(sir("0.1 * w")))
    assert found["critical_beta_is_factor"]
    assert found["critical_beta"] == pytest.approx(0.5 / (0.3 * RADIUS))


def test_no_critical_beta_is_made_up(netspread, write):
    name = write(sir("1 - exp(-beta)"))
    found = netspread.json("threshold", *LAYERS, "--model", name, "--gamma", 0.5)
    assert "does more in this model" in found["why_null"]["critical_beta"]
    name = write(sir("a * b", "0.5"))
    found = netspread.json("threshold", "one.csv", "--model", name, "--set=a=1", "--set=b=0.1")
    assert "no single parameter" in found["why_null"]["critical_beta"]


@pytest.mark.parametrize("leak", ["0.3 * beta", "beta * target.weak"])
def test_a_leaky_vaccine_on_layers(netspread, write, leak):
    reactions = ["S + I -> I + I : beta", f"V + I -> I + I : {leak}", "I -> R : 0.5"]
    weak = ["--set", "weak=by:age,young=0.3,old=0.9"] if "weak" in leak else []
    words = [*LAYERS, *PEOPLE, "--time", "continuous"]
    young = "nodes:" + ",".join(map(str, range(0, 30, 2)))
    name = write(model("SIRV", reactions, "immune = 'V'\n"))
    plain = r0(netspread, *words, "--gamma", 0.5, "--susceptibility", "by:age,young=0.3,old=1")
    assert r0(netspread, *words, "--model", name, *weak, "--immune", young) == pytest.approx(plain)


def test_chances_of_starting(netspread):
    words = ["complete:n=4", "--beta", 0.1, "--gamma", 0.1, "--seed", 1]
    found = netspread.json("threshold", *words, "--immune", "chance:0.5")
    assert found["r0_draws"]["sd"] > 0.3  # Two of four would always give 1.
    shield = netspread.json(
        "immunize", *words, "--infect", "chance:0.9", "--budget", 3, "--runs", 20000
    )
    assert shield["ever_infected"]["mean"] == pytest.approx(0.9, abs=0.01)


def test_what_is_not_served_is_refused_by_name(netspread, write):
    words = ["one.csv", *SILENT, "--model", "branch.toml"]
    assert "with a branch" in netspread.refusal("bounds", *words)
    assert "one kind of contact" in netspread.refusal("predict", *words, "--method=message-passing")
    words = ["one.csv", "--beta", 0.1, "--gamma", 0.5]
    assert "chance:" in netspread.refusal("bounds", *words, "--at", "chance:0.1")
    name = write(model("SI", ["S + I -> I + I : beta * target.weak", "I -> S : gamma"]))
    words += [*PEOPLE, "--model", name, "--set", "weak=by:age,young=0.3,old=0.9"]
    assert "target values" in netspread.refusal("calibrate", *words, "--target", 0.2)
    assert "target values" in netspread.refusal("segregate", *words)


@pytest.mark.parametrize(
    "command", ["threshold", "predict", "bounds", "calibrate", "segregate", "immunize", "influence"]
)
@pytest.mark.parametrize(("option", "value"), [("policy", "p.toml"), ("stop_when", "I < 1")])
def test_only_simulate_serves_policies(netspread, write, command, option, value):
    sentence = "only simulate serves policies"
    assert sentence in netspread.refusal(command, "one.csv", "--" + option.replace("_", "-"), value)
    head = f"command = '{command}'\nnetwork = 'one.csv'\n"
    for line in (f"{option} = '{value}'", f"[sweep]\n{option} = ['{value}', '{value}0']"):
        assert sentence in netspread.refusal("run", write(head + line + "\n"))
