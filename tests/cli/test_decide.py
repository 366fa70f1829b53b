"""immunize and influence, as a user runs them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

NETWORK = "barabasi-albert:n=150,m=2"
SIR = ["--beta", 0.1, "--gamma", 0.3, "--runs", 300, "--seed", 5]


@pytest.mark.parametrize(
    ("command", "option", "model"),
    [
        ("immunize", "--immune", []),
        ("immunize", "--immune", ["--model", "sis", "--until", 10, "--infect", "random:3"]),
        ("immunize", "--immune", ["--time", "continuous"]),
        ("influence", "--infect", []),
        ("influence", "--infect", ["--time", "continuous", "--until", 3]),
    ],
)
def test_the_list_feeds_simulate_which_finds_the_same_effect(netspread, command, option, model):
    found = netspread.json(command, NETWORK, *SIR, *model, "--budget", 6, "--out", "choice")
    table = pd.read_csv(netspread.folder / "choice" / "nodes.csv", dtype={"node": str})
    assert list(table["node"]) == found["nodes"]
    assert list(table["rank"]) == [1, 2, 3, 4, 5, 6]
    again = netspread.json("simulate", NETWORK, *SIR, *model, option, "file:choice/nodes.csv")
    assert again["ever_infected"]["mean"] == found["ever_infected"]["mean"]
    low, high = found["ever_infected"]["interval"]
    assert low < found["ever_infected"]["mean"] < high


@pytest.mark.parametrize(("command", "charts"), [("immunize", 2), ("influence", 1)])
def test_results_do_not_depend_on_threads(netspread, command, charts):
    for threads in (1, 3):
        netspread(command, NETWORK, *SIR, "--budget", "5%", "--threads", threads, "--out", threads)
    one, three = netspread.folder / "1", netspread.folder / "3"
    for name in ("nodes.csv", "budgets.csv", "summary.json"):
        assert (one / name).read_bytes() == (three / name).read_bytes()
    assert sorted(set(pd.read_csv(one / "budgets.csv")["budget"])) == [0, 2, 4, 6, 8]
    assert (one / "report.html").read_text().count("<figure") == charts


def test_each_r0_agrees_with_numpy_under_per_node_values(netspread):
    graph = nx.karate_club_graph()
    nx.write_edgelist(graph, netspread.folder / "club.txt", data=False)
    values = pd.DataFrame(np.random.default_rng(1).uniform(0.1, 1, (34, 2)), columns=["s", "g"])
    values.to_csv(netspread.folder / "values.csv", index_label="node")
    matrix = nx.to_numpy_array(graph, weight=None) * np.outer(0.6 * values["s"], 1 / values["g"])

    def r0_without(nodes):
        kept = np.setdiff1d(range(34), [int(node) for node in nodes])
        return max(abs(np.linalg.eigvals(matrix[np.ix_(kept, kept)])))

    model = ["--beta", 0.6, "--susceptibility", "column:s", "--gamma", "column:g"]
    model += ["--objective", "r0"]
    found = netspread.json(
        "immunize", "club.txt", "--nodes", "values.csv", *model, "--budget", 4, "--out", "shield"
    )
    assert found["r0"] == pytest.approx(
        {"before": r0_without([]), "after": r0_without(found["nodes"]), "everyone": 0}
    )
    for rule, scores in [
        ("degree", dict(graph.degree)),
        ("betweenness", nx.betweenness_centrality(graph)),
    ]:
        top = sorted(scores, key=scores.get, reverse=True)[:4]
        assert found["rules"][rule]["r0"] == pytest.approx(r0_without(top))
    assert all(found["r0"]["after"] <= rule["r0"] + 1e-9 for rule in found["rules"].values())
    enough = pd.read_csv(netspread.folder / "shield" / "containment.csv")["node"]
    assert len(enough) == found["containment"]["budget"]
    assert r0_without(enough) < 1


@pytest.mark.slow
def test_immunize_beats_the_leading_eigenvector_on_enron(netspread, data):
    words = ["--largest-component", "--beta", 0.0125, "--gamma", 0.5, "--runs", 2, "--points", 1]
    words += ["--objective", "r0"]
    found = netspread.json(
        "immunize", data / "email-Enron.txt.gz", *words, "--budget", 200, "--rules", "degree"
    )
    assert 40 * found["r0"]["before"] == pytest.approx(118.417715)
    # Several nodes tie for the last places by degree.
    assert 40 * found["rules"]["degree"]["r0"] == pytest.approx(48.89, abs=0.05)
    assert 40 * found["r0"]["after"] <= 45.24


def test_the_text_answers_first_and_notes_waning_immunity(netspread):
    done = netspread("immunize", NETWORK, *SIR, "--model", "sirs", "--omega", 0.1, "--budget", 12)
    assert done.stdout.startswith("Immunizing 12 nodes takes r0 from")
    assert "and 2 more" in done.stdout
    assert "nodes leave R by themselves" in done.stderr
    assert "may not contain it" in done.stderr
    assert "--budget is missing" in netspread.refusal("influence", NETWORK, "--model", "cascade")


@pytest.mark.parametrize("command", ["immunize", "influence"])
def test_a_sweep_over_the_budget_matches_single_commands(netspread, command):
    (netspread.folder / "study.toml").write_text(
        f'command = "{command}"\nnetwork = "{NETWORK}"\nbeta = 0.1\ngamma = 0.3\nruns = 300\n'
        'seed = 5\nrules = "degree"\npoints = 1\n[sweep]\nbudget = [2, 6]\n'
    )
    netspread("run", "study.toml", "--out", "study")
    sweep = pd.read_csv(netspread.folder / "study" / "sweep.csv")
    alone = netspread.json(command, NETWORK, *SIR, "--budget", 6, "--rules", "degree")
    assert list(sweep["budget"]) == [2, 6]
    assert sweep["ever_infected_mean"][1] == pytest.approx(alone["ever_infected"]["mean"])


def test_a_budget_of_0_finds_as_few_as_any_budget_does(netspread):
    words = ["immunize", "lattice:width=10,height=10", "--beta", 0.07, "--gamma", 0.2, "--runs", 20]
    found = netspread.json(*words, "--budget", 0)
    assert found["containment"]["budget"] <= 17
    assert found["averted"] == {"mean": 0, "interval": [0, 0]}
    assert netspread(*words, "--budget", 0).stdout.startswith("The smallest budget found")
