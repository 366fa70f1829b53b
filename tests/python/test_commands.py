"""Each command gives in Python what it gives on the command line, and its charts draw."""

import ast
import inspect
import io
from pathlib import Path

import netspread as ns
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

NETWORK = "barabasi-albert:n=80,m=2"
HALVES = {"p": {"A": 0.5, "B": 0.5}}
CALLS = [
    (
        "simulate",
        {"beta": 0.2, "gamma": 0.3, "split": HALVES, "group_by": "p"},
        "--beta 0.2 --gamma 0.3 --split p:A=0.5,B=0.5 --group-by p",
        "incidence major curves infected groups reach sizes risk",
    ),
    ("info", {"measures": ["degree", "k-core"]}, "--measures degree,k-core", "degrees tail"),
    ("threshold", {"beta": 0.1, "gamma": 0.5}, "--beta 0.1 --gamma 0.5", "estimates leading"),
    (
        "predict",
        {"model": "rumor", "beta": 0.2, "set": {"forget": 0.1}, "method": "individual"},
        "--model rumor --beta 0.2 --set forget=0.1 --method individual",
        "curves infected risk",
    ),
    (
        "bounds",
        {"beta": 0.2, "gamma": 0.5, "at": [3, 4]},
        "--beta 0.2 --gamma 0.5 --at nodes:3,4",
        "hops stationary",
    ),
    (
        "bounds",
        {"beta": 1, "gamma": 1, "time": "continuous", "window": (0.6, 0.9)},
        "--beta 1 --gamma 1 --time continuous --window 0.6,0.9",
        "window stationary",
    ),
    (
        "calibrate",
        {"gamma": 0.1, "split": HALVES, "target": {"A": 0.2, "B": 0.5}},
        "--gamma 0.1 --split p:A=0.5,B=0.5 --target A=0.2,B=0.5",
        "susceptibility shares stationary",
    ),
    (
        "segregate",
        {"gamma": 0.5, "split": HALVES, "susceptibility": "by:p,A=0.1,B=0.3"},
        "--gamma 0.5 --split p:A=0.5,B=0.5 --susceptibility by:p,A=0.1,B=0.3",
        "segregation",
    ),
]


def new_axes():
    return Figure().subplots()


@pytest.mark.parametrize(("command", "options", "words", "charts"), CALLS)
def test_a_function_is_its_command(netspread, command, options, words, charts):
    result = getattr(ns, command)(NETWORK, seed=1, **options)
    assert result.summary == netspread.json(command, NETWORK, "--seed", 1, *words.split())
    assert result.nodes.index.name == "node"
    assert result.charts == charts.split()
    for chart in result.charts:
        axes = result.plot(chart, ax=new_axes())
        assert axes.has_data() and axes.get_xlabel() and axes.get_title()


def test_generate_writes_the_network_that_its_seed_gives(tmp_path):
    ns.generate(NETWORK, tmp_path / "drawn.csv", seed=1)
    assert ns.info(tmp_path / "drawn.csv").degrees.equals(ns.info(NETWORK, seed=1).degrees)


def test_compare_takes_results_or_folders(tmp_path):
    mild, bad = (ns.simulate(NETWORK, beta=b / 10, gamma=0.5, seed=b) for b in (1, 3))
    mild.save(tmp_path / "mild")
    gap = mild.runs.ever_infected.mean() - bad.runs.ever_infected.mean()
    for first in (mild, tmp_path / "mild", ns.load(tmp_path / "mild")):
        result = ns.compare(first, bad)
        assert result.summary["difference"] == pytest.approx(gap)
    assert len(result.plot(ax=new_axes()).patches) == 2


def test_a_plot_shows_the_series_and_keeps_labels_as_text(tmp_path):
    graph = nx.path_graph(["a", "<b>", r"$\oops$"])
    result = ns.simulate(graph, beta=0.5, gamma=0.5, infect="a", seed=1)
    result.save(tmp_path / "saved")
    for each in (result, ns.load(tmp_path / "saved")):
        line = each.plot("infected", ax=new_axes()).lines[0]
        assert np.allclose(line.get_ydata(), result.series.query("state == 'I'")["mean"])
    result.plot("risk", ax=new_axes()).figure.savefig(io.BytesIO(), format="png")
    shown = result._repr_html_()
    assert shown.count("<svg ") == 4
    assert shown.count("<b>") == 1 and "&lt;b&gt;" in shown
    with pytest.raises(ValueError, match=r"it has .*'curves'"):
        result.plot("pie")


def test_the_stub_for_type_checkers_has_every_option():
    stub = ast.parse(Path(ns.__file__).with_name("_commands.pyi").read_text())
    functions = {node.name: node.args for node in stub.body if isinstance(node, ast.FunctionDef)}
    assert functions.keys() == ns._core.commands().keys() | {"start"}
    for name, arguments in functions.items():
        names = [argument.arg for argument in arguments.args + arguments.kwonlyargs]
        assert names == list(inspect.signature(getattr(ns, name)).parameters)


def test_models_and_policies_may_be_dicts(tmp_path):
    model = {
        "states": ["S", "I"],
        "reactions": ["S + I -> I + I : 2 * p"],
        "parameters": {"p": 0.5},
    }
    pause = {"when": "I >= 3", "times": 1, "status": "away", "for": 2}
    policy = {"status": {"away": {"contacts": 0}}, "policy": [pause]}
    result = ns.simulate(nx.path_graph(10), model=model, policy=policy, infect=[0], until=6)
    assert list(result.series.query("state == 'I'")["mean"]) == [1, 2, 3, 3, 3, 4, 5]
    assert result.summary["time_in"]["away"]["mean"] == 20
    assert list(result.incidence.query("state == 'infected'")["mean"]) == [1, 1, 1, 0, 0, 1, 1]
    with pytest.raises(ns.InputError, match="nearest are 'status'"):
        ns.simulate(nx.path_graph(3), model=model, policy={"statu": {}})


def test_each_gives_spreading_power_unless_a_node_has_that_name():
    sure = {"beta": 1, "gamma": 1, "runs": 3, "seed": 1}
    result = ns.simulate(nx.DiGraph([("a", "b"), ("b", "c")]), infect="each", **sure)
    assert result.nodes["mean_outbreak"].tolist() == [3, 2, 1]
    result.plot("power_degree", ax=Figure().subplots())
    named = nx.DiGraph([("a", "each"), ("each", "c")])
    with pytest.warns(Warning, match="the node of that name"):
        result = ns.simulate(named, infect="each", **sure)
    assert result.summary["ever_infected"]["mean"] == 2
    assert "mean_outbreak" in ns.simulate(named, infect="each:state=I", **sure).nodes
