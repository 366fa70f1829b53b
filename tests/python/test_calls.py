"""Calls from Python: the same numbers as the program, and the manners of a Python library."""

import copy
import inspect
import io
import json
import multiprocessing
import os
import pickle
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from xml.etree import ElementTree

import netspread as ns
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from netspread._labels import Labels
from netspread._options import choice_texts

RING = "watts-strogatz:n=200,degree=4,rewire=0.1"
FLU = {"beta": 0.2, "gamma": 0.3, "runs": 300, "seed": 7}
ENDLESS = {"model": "sis", "beta": 0.5, "gamma": 0.1, "until": 10**7, "runs": 10**5}
CERTAIN = {"model": "si", "beta": 1, "runs": 2, "seed": 1}


def test_python_and_the_program_write_the_same_files(netspread, tmp_path):
    netspread("simulate", RING, *(f"--{k}={v}" for k, v in FLU.items()), "--out", "program")
    result = ns.simulate(RING, **FLU)
    assert result.summary == json.loads((tmp_path / "program/summary.json").read_text())
    result.save(tmp_path / "call")
    ns.simulate(ns.Network(RING, seed=7), **FLU).save(tmp_path / "network")
    pickle.loads(pickle.dumps(result)).save(tmp_path / "pickle")
    for file in (tmp_path / "program").iterdir():
        for folder in ("call", "network", "pickle"):
            assert (tmp_path / folder / file.name).read_bytes() == file.read_bytes(), file.name


def test_a_scenario_never_names_a_network_that_its_seed_would_not_give(tmp_path):
    ns.simulate(ns.Network(RING, seed=8), **FLU).save(tmp_path / "result")
    assert RING not in (tmp_path / "result/scenario.toml").read_text()


def test_the_reported_seed_repeats_a_call_that_drew_its_network():
    options = {"beta": 0.2, "gamma": np.full(200, 0.3), "runs": 50}
    first = ns.simulate(RING, **options)
    assert ns.simulate(RING, seed=first.summary["seed"], **options).runs.equals(first.runs)


def test_a_saved_result_loads_with_its_labels_as_they_were(tmp_path):
    labels = ["007", "7", "NA", "=SUM(A1)", "'=x", "-1", 'a, "b"', " x", "<script>"]
    result = ns.simulate(nx.path_graph(labels), infect=labels[6], **FLU)
    result.save(tmp_path / "flu")
    loaded = ns.load(tmp_path / "flu")
    assert list(loaded.nodes.index) == labels
    assert loaded.summary == result.summary
    assert str(loaded) == str(result)
    for table in result.tables:
        pd.testing.assert_frame_equal(
            getattr(loaded, table), getattr(result, table), check_exact=True
        )
    with pytest.raises(ns.InputError, match="not a saved result"):
        ns.load(tmp_path)
    with pytest.raises(ns.InputError, match="not part of a result"):
        result.save(tmp_path)


def test_per_node_values_go_by_label_or_by_order():
    graph = nx.star_graph(["hub", 2, (1, 1), "z"])
    nx.set_node_attributes(graph, {"hub": 1, 2: 1.0, (1, 1): 0.0, "z": 1 / 3}, "s")
    values = nx.get_node_attributes(graph, "s")
    options = {"gamma": 1, "infect": "hub", "seed": 1}
    wanted = ns.simulate(graph, susceptibility="column:s", **options).nodes
    assert list(wanted.p_ever_infected) == pytest.approx([1, 1, 0, 1 / 3], abs=0.05)
    backwards = dict(reversed(values.items()))
    for given in (
        list(values.values()),
        np.array([*values.values()]),
        backwards,
        pd.Series(backwards),
    ):
        assert ns.simulate(graph, susceptibility=given, **options).nodes.equals(wanted)


def test_other_parameters_and_groups_may_be_given_by_node():
    result = ns.simulate(
        nx.path_graph(3),
        beta=0,
        set={"gamma": [0, 1, 1]},
        group_by={0: "a", 1: "b", 2: "b"},
        infect=[0, 1],
        until=3,
    )
    assert list(result.nodes.p_I) == [1, 0, 0]
    assert result.summary["groups"]["b"]["nodes"] == 2


@pytest.mark.parametrize(
    ("infect", "starts"),
    [
        (0, [0]),
        ((0, 1), [(0, 1)]),
        ([0, 1], [0, 1]),
        (np.array([1]), [1]),
        ({"1"}, ["1"]),
        (["a=b, c", "top:1"], [0, "a=b, c"]),
        ([[0], [1]], [0, 1]),
        (np.array([False, True, False, False, True]), [1, "a=b, c"]),
    ],
)
def test_nodes_are_chosen_by_the_users_own_labels(infect, starts):
    graph = nx.star_graph([0, 1, "1", (0, 1), "a=b, c"])
    nodes = ns.simulate(graph, infect=infect, until=0, **CERTAIN).nodes
    assert list(nodes.index[nodes.p_I == 1]) == starts


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"beta": 1.5}, "`time` continuous"),
        ({"beta": [0.1, 0.2, 0.3]}, "`infectivity` or `susceptibility`"),
        ({"gamma": [0.1, 0.2]}, "2 values for 3 nodes"),
        ({"gamma": {0: 0.1, 1: 0.2}}, "node 2 has no value"),
        ({"gamma": [0.1, np.nan, 0.2]}, "node '1' has no value"),
        ({"infect": []}, "is empty"),
        ({"infect": [5]}, "no node is called '5'"),
        ({"runs": 0}, "runs"),
        ({"weight": "minutes"}, "no numeric edge column"),
    ],
)
def test_bad_input_is_a_value_error_in_pythons_spelling(options, message):
    with pytest.raises(ValueError, match=message) as caught:
        ns.simulate(nx.path_graph(3), **FLU | options)
    assert type(pickle.loads(pickle.dumps(caught.value))) is ns.InputError


def test_no_option_is_ignored():
    with pytest.raises(TypeError, match="did you mean 'gamma'"):
        ns.simulate(RING, beta=0.1, gama=0.2)
    with pytest.raises(ns.InputError, match="give `weight` to Network"):
        ns.simulate(ns.Network(RING), weight="count", **FLU)
    with pytest.raises(ns.InputError, match="`separator` has no effect"):
        ns.Network([(1, 2)], separator="tab")


def test_a_note_is_one_warning_from_the_callers_line():
    with pytest.warns(ns.NetspreadWarning, match="1 self-loop") as caught:
        result = ns.simulate([(1, 1), (1, 2)], **FLU)
    assert [warning.filename for warning in caught] == [__file__]
    assert result.summary["warnings"] == ["dropped 1 self-loop"]


def test_other_threads_run_and_ctrl_c_stops_the_work(capsys, answering_ctrl_c):
    shown = []

    def interrupt_once_under_way():
        while "Simulating [" not in "".join(shown):
            time.sleep(0.02)
            shown.append(capsys.readouterr().err)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt_once_under_way, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        ns.simulate(RING, progress=True, **ENDLESS)
    assert ns.simulate(RING, **FLU).summary["runs"] == 300


@pytest.mark.filterwarnings("error")
def test_timed_contacts_and_their_log_keep_the_users_labels():
    contacts = pd.DataFrame({"time": [10, 20, 5], "source": [1, 2, 3], "target": [2, 3, 4]})
    options = {"model": "si", "time": "continuous", "beta": 1e3, "infect": [1], "seed": 1}
    options |= {"temporal": "once:resolution=1,start=5", "runs": 2, "log_runs": 1}
    result = ns.simulate(contacts, susceptibility=np.ones(4), **options)
    assert list(result.nodes.p_ever_infected) == [1, 1, 1, 0]
    assert list(result.transmissions.node) == [1, 2, 3]
    assert list(result.transmissions.source) == [None, 1, 2]
    with pytest.warns(ns.NetspreadWarning, match="times were ignored"):
        network = pickle.loads(pickle.dumps(ns.Network(contacts)))
    assert ns.simulate(network, **options).summary == result.summary


def simulate_flu(network):
    return ns.simulate(network, group_by="club", **FLU)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_networks_and_results_travel_between_processes():
    graph = nx.relabel_nodes(nx.karate_club_graph().to_directed(), lambda node: (node, "x"))
    network = ns.Network(graph, weight="weight")
    here = simulate_flu(network)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        there = pool.submit(simulate_flu, network).result(timeout=60)
    for other in (there, copy.deepcopy(here)):
        assert other.summary == here.summary
        assert other.nodes.equals(here.nodes)


def test_every_command_is_a_function_that_names_and_explains_its_options():
    for command, options in ns._core.commands().items():
        function = getattr(ns, command)
        assert command in ns.__all__
        for name, kind, _, _ in options:
            if kind != "operand":
                assert name in inspect.signature(function).parameters
                assert f"    {name}: " in function.__doc__


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_dates_and_spans_of_time_are_seconds_however_they_are_stored(unit):
    contacts = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 4]})
    contacts["time"] = pd.to_datetime([100, 120, 160], unit="s").as_unit(unit)
    contacts["duration"] = pd.to_timedelta([20, 20, 20], unit="s").as_unit(unit)
    options = {"model": "si", "beta": 1, "infect": [1], "temporal": "once:unit=20,start=100"}
    with pytest.warns(ns.NetspreadWarning, match="count seconds"):
        series = ns.simulate(contacts, until=4, runs=1, **options).series
    assert list(series.query("state == 'I'")["mean"]) == [1, 2, 3, 3, 4]


def test_a_scenario_of_data_in_memory_keeps_its_options_and_says_what_it_lacks(tmp_path):
    graph = nx.les_miserables_graph()
    result = ns.simulate(graph, weight="weight", infect="top:1", **FLU)
    result.save(tmp_path / "graph")
    table = pd.DataFrame({"s": 0.5}, index=range(200))
    ns.simulate(RING, nodes=table, susceptibility="column:s", **FLU).save(tmp_path / "table")
    ns.simulate(RING, susceptibility=np.ones(200), **FLU).save(tmp_path / "array")
    for name in ("graph", "table", "array"):
        with pytest.raises(ns.InputError, match="in Python's memory"):
            ns.run(tmp_path / name / "scenario.toml")
    nx.write_graphml(graph, tmp_path / "graph.graphml")
    again = ns.run(tmp_path / "graph/scenario.toml", network=tmp_path / "graph.graphml")
    assert again.runs.equals(result.runs)


def test_a_result_saved_from_another_folder_finds_its_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pair.txt").write_text("a b\n")
    result = ns.simulate("pair.txt", **FLU)
    (tmp_path / "sub").mkdir()
    monkeypatch.chdir(tmp_path / "sub")
    result.save("flu")
    assert ns.run("flu/scenario.toml").runs.equals(result.runs)


def test_compare_goes_by_a_loaded_result_and_not_by_its_folder(tmp_path):
    mild, severe = ns.simulate(RING, **FLU), ns.simulate(RING, **FLU | {"beta": 0.9, "seed": 8})
    mild.save(tmp_path / "flu")
    loaded = ns.load(tmp_path / "flu")
    severe.save(tmp_path / "flu")
    first = ns.compare(loaded, severe).summary["first"]
    assert (first["name"], first["mean"]) == ("first", mild.summary["ever_infected"]["mean"])


@pytest.mark.parametrize(
    ("infect", "starts"),
    [(["random:5", "a"], (5, 1)), (["a", "random:5"], (1, 5)), ([["b", "c"], "a"], (2, 1))],
)
def test_choices_start_the_strains_in_the_order_given(infect, starts):
    options = {"model": "two-strain", "beta": 0, "gamma": 0, "until": 0, "runs": 1, "seed": 1}
    final = ns.simulate(nx.path_graph("abcdefghij"), infect=infect, **options).summary["final"]
    assert (final["I1"]["mean"], final["I2"]["mean"]) == starts


def test_labels_and_written_choices_keep_their_places(tmp_path):
    choices = ["c", "a", "bottom:2", "b", tmp_path / "list"]
    texts = ["nodes:c,a", "bottom:2", "nodes:b", f"file:{tmp_path}/list"]
    assert choice_texts("infect", choices, Labels()) == texts


def test_control_characters_are_escaped_in_words_and_figures(tmp_path):
    name, shown = "\x01\x9b\u202e", r"\x01\u009b\u202e"
    with pytest.raises(ns.InputError) as refusal:
        ns.info(tmp_path / name)
    assert shown in str(refusal.value)
    result = ns.simulate(nx.path_graph([name, "b"]), group_by={name: name, "b": "B"}, **FLU)
    assert shown in str(result)
    assert name not in str(result) + result._repr_html_()
    assert name in result.nodes.index
    figures = pytest.importorskip("matplotlib.figure")
    drawings = []
    for chart in result.charts:
        figure, svg = figures.Figure(), io.StringIO()
        result.plot(chart, ax=figure.subplots())
        figure.savefig(svg, format="svg")
        ElementTree.fromstring(svg.getvalue())
        drawings.append(svg.getvalue())
    assert shown in "".join(drawings)


def test_a_pickled_network_remembers_its_repeated_rows():
    rows = pd.DataFrame({"source": "a", "target": "b", "p": [0.5, 0.2], "w": [1, 2]})
    with pytest.warns(ns.NetspreadWarning) as notes:
        network = pickle.loads(pickle.dumps(ns.Network(rows, weight="w")))
    assert any("added up" in str(note.message) for note in notes)
    summary = ns.threshold(network, time="continuous", beta="column:p", gamma=1).summary
    assert summary["r0"]["spectral"] == pytest.approx(0.9)
