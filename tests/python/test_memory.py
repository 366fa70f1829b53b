"""What is in memory reaches the library as it is, and serves wherever a file does."""

import datetime
import multiprocessing
import pickle
import tempfile
from concurrent.futures import ProcessPoolExecutor

import netspread as ns
import networkx as nx
import numpy as np
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::netspread.NetspreadWarning")

EVENTS = {"node": [0, 1], "time": [0, 1], "to": ["I", "I"]}
FIT = {"model": "si", "unknown": {"beta": (0.9, 1)}, "events": EVENTS, "until": 1, "seed": 1}
CERTAIN = {"model": "si", "beta": 1, "infect": [0], "runs": 2, "seed": 1}


def size(result):
    return result.summary["ever_infected"]["mean"]


def every_form(fit, folder):
    fit.save(folder)
    return fit, pickle.loads(pickle.dumps(fit)), ns.load(folder), folder


@pytest.fixture
def path_file(tmp_path):
    (tmp_path / "path.csv").write_text("source,target,w\n0,1,1\n1,2,1\n2,3,1\n3,4,0\n")
    return tmp_path / "path.csv"


@pytest.mark.parametrize("as_frame", [False, True])
@pytest.mark.parametrize("kind", ["file", "graph", "generator"])
def test_a_fit_carries_its_values(tmp_path, path_file, kind, as_frame):
    network = {"file": path_file, "graph": nx.path_graph(5), "generator": "complete:n=5"}[kind]
    values = [1, 1, 0, 0, 0]
    own = {"susceptibility": np.array(values)}
    if as_frame:
        own = {"nodes": pd.DataFrame({"node": range(5), "s": values}), "susceptibility": "column:s"}
    for fit in every_form(ns.fit(network, **FIT, **own), tmp_path / "fit"):
        assert size(ns.simulate(network, fitted=fit, until=30, seed=1)) == 2
        assert size(ns.simulate(network, fitted=fit, susceptibility=np.ones(5), until=30)) == 5


def test_a_fit_carries_its_households(tmp_path):
    people = pd.DataFrame({"node": range(5), "home": list("aabbb")})
    fit = ns.fit("empty", nodes=people, connect="home", **FIT)
    for each in every_form(fit, tmp_path / "fit"):
        found = ns.simulate("empty", fitted=each, infect="nodes:2", group_by="home", until=30)
        assert (size(found), found.summary["warnings"]) == (3, [])


def test_values_in_memory_cost_no_weights(path_file):
    for own in ({}, {"infectivity": np.ones(5)}):
        fit = ns.fit(path_file, weight="w", **FIT, **own)
        assert size(ns.simulate(path_file, fitted=fit, until=30)) == 4
        assert size(ns.simulate(path_file, fitted=fit, susceptibility=np.ones(5), until=30)) == 4
    graph = nx.Graph([(0, 1, {"w": 1})])
    with pytest.raises(ns.InputError, match="same `weight`"):
        ns.simulate(graph, fitted=ns.fit(graph, weight="w", **FIT))


def test_a_studys_fit_keeps_what_shaped_its_network(tmp_path, path_file):
    study = {"command": "fit", "network": path_file, "weight": "w", **FIT}
    ns.run(study, infectivity=np.ones(5), out=tmp_path / "fit")
    assert size(ns.simulate(path_file, fitted=tmp_path / "fit", until=30)) == 4


def test_a_fit_finds_its_files_from_another_folder(tmp_path, path_file, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "people.csv").write_text("node,s\n0,1\n1,1\n2,0\n3,1\n4,1\n")
    fit = ns.fit("path.csv", nodes="people.csv", susceptibility="column:s", **FIT)
    monkeypatch.chdir(tmp_path.parent)
    assert size(ns.simulate(path_file, fitted=fit, until=30)) == 2


def test_a_loaded_fit_is_not_mixed_up_with_a_later_one(tmp_path):
    ns.fit("complete:n=2", **FIT).save(tmp_path / "fit")
    loaded = ns.load(tmp_path / "fit")
    ns.fit("complete:n=2", **FIT | {"seed": 2}).save(tmp_path / "fit")
    with pytest.raises(ns.InputError, match="another result"):
        ns.simulate("complete:n=2", fitted=loaded)


def test_data_go_by_the_arguments_name_and_through_no_file(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    curve = pd.Series([1, 2, 1], index=pd.date_range("2024-03-01", periods=3))
    options = {"gamma": 0.2, "unknown": {"beta": (0, 1)}, "seed": 1}
    fits = [ns.fit("complete:n=8", cases=curve, **options) for _ in range(2)]
    assert fits[0].summary["warnings"][0].startswith("`cases`: times are in days")
    assert fits[0].summary == fits[1].summary
    assert fits[0]._page == fits[1]._page
    assert "cases in memory" in fits[0]._page
    runs = [ns.simulate("complete:n=8", fitted=fit, seed=1) for fit in fits]
    assert runs[0]._page == runs[1]._page
    assert ns.compare(*runs).summary["difference"] == 0
    with pytest.raises(ns.InputError, match=r"^`cases`, row 2: -1 is no count"):
        ns.fit("complete:n=8", cases={"time": [1, 2], "count": [1, -1]}, **options)
    with pytest.raises(ns.InputError, match=r"^`cases`, row 2: row 1 has the same time"):
        ns.fit("complete:n=8", cases={"time": [1, 1], "count": [1, 2]}, **options)
    for wrong in ({"time": [1, 2], "count": [1]}, runs[0]):
        with pytest.raises(ns.InputError, match=r"^cases: give"):
            ns.fit("complete:n=8", cases=wrong, **options)
    with pytest.raises(ns.InputError, match="'second' is not a result of simulate"):
        ns.compare(runs[0], fits[0])
    fits[0].save(tmp_path / "fit")
    with pytest.raises(ns.InputError, match="`cases` was in Python's memory"):
        ns.run(tmp_path / "fit" / "scenario.toml")
    assert ns.run(tmp_path / "fit" / "scenario.toml", cases=curve).samples.equals(fits[0].samples)


def test_midnight_among_other_times_is_a_moment():
    curve = pd.Series([1, 2, 1, 1], index=pd.date_range("2024-03-01 12:00", periods=4, freq="12h"))
    options = {"time": "continuous", "gamma": 0.2, "unknown": {"beta": (0, 1)}, "seed": 1}
    assert list(ns.fit("complete:n=8", cases=curve, **options).fitted["time"]) == [0.5, 1, 1.5, 2]


@pytest.mark.parametrize(
    "first",
    [
        datetime.datetime(2024, 3, 1),
        datetime.date(2024, 3, 1),
        np.datetime64("2024-03-01"),
        pd.Timestamp("2024-03-01", tz="UTC"),
        datetime.timedelta(0),
    ],
)
def test_times_of_a_graph_may_be_dates(first):
    day = np.timedelta64(1, "D") if isinstance(first, np.datetime64) else datetime.timedelta(1)
    graph = nx.Graph([(0, 1, {"time": first}), (1, 2, {"time": first + day})])
    options = CERTAIN | {"beta": 0.5, "runs": 20_000, "temporal": "once:resolution=1d"}
    assert size(ns.simulate(graph, **options)) == pytest.approx(1.75, abs=0.02)
    assert size(ns.simulate({"met": graph}, **options)) == pytest.approx(1.75, abs=0.02)


@pytest.mark.parametrize("name", ["duration", "end"])
def test_a_graphs_contacts_last_as_long_as_a_frames(name):
    start, length = datetime.datetime(2024, 3, 1, 9), datetime.timedelta(hours=3)
    graph = nx.Graph(
        [(0, 1, {"time": start, name: length if name == "duration" else start + length})]
    )
    options = CERTAIN | {"beta": 0.5, "runs": 20_000, "temporal": "once:unit=1h"}
    for network in graph, nx.to_pandas_edgelist(graph):
        assert size(ns.simulate(network, **options)) == pytest.approx(2 - 0.5**3, abs=0.01)


@pytest.mark.parametrize("convert", [ns.Network, nx.to_pandas_edgelist, lambda graph: graph])
def test_a_study_takes_a_network_in_memory(convert):
    study = {"network": convert(nx.path_graph(5)), **CERTAIN}
    assert list(ns.run(study).nodes["p_I"].items()) == [(node, 1) for node in range(5)]
    table = ns.run({**study, "sweep": {"until": [1, 2, 9]}}, susceptibility=[1, 1, 1, 1, 0]).sweep
    assert list(table.ever_infected_mean) == [2, 3, 4]


def test_a_sweep_goes_over_networks_data_and_fits():
    graphs = [nx.path_graph(3), ns.Network(nx.path_graph(6)), "complete:n=4"]
    table = ns.run({**CERTAIN, "sweep": {"network": graphs}}).sweep
    assert list(table.ever_infected_mean) == [3, 6, 4]

    late = EVENTS | {"time": [0, 4]}
    study = {"command": "fit", "network": "complete:n=2", **FIT, "events": None, "until": 4}
    study |= {"unknown": {"beta": (0, 1)}, "sweep": {"events": [pd.DataFrame(EVENTS), late]}}
    assert list(ns.run(study).sweep.filter(like="beta_mean").iloc[:, 0]) == pytest.approx(
        [2 / 3, 1 / 3], abs=0.02
    )

    graph = nx.path_graph(4)
    fits = [ns.fit(graph, **FIT, susceptibility=values) for values in ([1, 1, 0, 1], [1, 1, 1, 0])]
    table = ns.run({"network": graph, "until": 30, "sweep": {"fitted": fits}}).sweep
    assert list(table.ever_infected_mean) == [2, 3]


def test_a_study_draws_the_network_that_its_fit_drew(tmp_path):
    network = "erdos-renyi:n=100,degree=6"
    options = {"gamma": 0.2, "unknown": {"beta": (0, 1)}, "seed": 7}
    fit = ns.fit(network, cases={"time": [1], "count": [2]}, **options)
    for each in every_form(fit, tmp_path / "fit"):
        found = ns.run({"network": network, "fitted": each, "runs": 2}).summary
        assert (found["seed"], found["network"]) == (7, fit.summary["network"])


def test_a_studys_folder_knows_one_value_in_memory_from_another(tmp_path):
    study = {**CERTAIN, "sweep": {"until": [1, 9]}}
    first = ns.run(study, network=nx.path_graph(4), out=tmp_path / "out")
    assert ns.run(study, network=nx.path_graph(4), out=tmp_path / "out").sweep.equals(first.sweep)
    with pytest.raises(ns.InputError, match="different study"):
        ns.run(study, network=nx.star_graph(3), out=tmp_path / "out")


@pytest.mark.parametrize("axis", ["seed", "largest_component"])
def test_one_network_is_not_passed_off_as_several(axis):
    study = {"network": "erdos-renyi:n=9,degree=2", "model": "si", "beta": 1}
    with pytest.raises(ns.InputError, match=f"`{axis}` can't be swept"):
        ns.run({**study, "sweep": {axis: [0, 1]}}, susceptibility=np.ones(9))


def test_memory_reaches_other_processes():
    graph = nx.path_graph(4)
    fit = ns.fit(graph, **FIT, susceptibility=[1, 1, 1, 0])
    study = {"network": graph, "fitted": fit, "seed": 1, "sweep": {"until": [0, 30]}}
    fits = {"command": "fit", "network": graph, **FIT, "sweep": {"seed": [1, 2]}}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert list(ns.run(study, executor=pool).sweep.ever_infected_mean) == [1, 3]
        assert ns.run(fits, executor=pool).sweep.equals(ns.run(fits).sweep)
