"""ns.run: alone, on the standard executors, and on a Dask cluster on this machine."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import netspread as ns
import numpy as np
import pytest
from studies import LONG, SMALL, files_in, saved_bytes, wait_until

STORED = Path(__file__).parents[1] / "study" / "stored"


@pytest.fixture
def long_study(netspread, tmp_path):
    """Its file, and the bytes that the command line makes of it."""
    (tmp_path / "study.toml").write_text(LONG)
    netspread("run", "study.toml", "--out", "alone")
    return tmp_path / "study.toml", files_in(tmp_path / "alone")


def kill_on_the_way(pid, folder):
    def kill():
        wait_until(lambda: saved_bytes(folder) > 1000)
        os.kill(pid, signal.SIGKILL)

    killer = threading.Thread(target=kill)
    killer.start()
    return killer


def test_a_dict_is_a_scenario_and_its_result_can_be_saved(netspread, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pair.txt").write_text("a b\n")
    study = {"network": Path("pair.txt"), "gamma": 0.5, "sweep": {"beta": np.linspace(0, 1, 3)}}
    result = ns.run(study, runs=20, seed=1, infect=["a"], keep="nodes")
    assert list(result.sweep["beta"]) == [0, 0.5, 1]
    alone = ns.simulate("pair.txt", beta=0.5, gamma=0.5, runs=20, seed=1, infect=["a"])
    assert result.sweep["ever_infected_mean"][1] == alone.summary["ever_infected"]["mean"]
    assert list(result.nodes.loc["b", "p_ever_infected"])[::2] == [0, 1]
    assert result.plot().get_xlabel() == "beta"

    result.save("saved")
    netspread("run", "saved/scenario.toml", "--out", "again")
    assert files_in(Path("saved"))["sweep.csv"] == files_in(Path("again"))["sweep.csv"]
    assert "finished already" in netspread("run", "saved/scenario.toml", "--out", "saved").stdout


def test_failures_are_warnings_and_bad_input_raises(tmp_path):
    study = {"network": "complete:n=4", "gamma": 0.5, "sweep": {"beta": [0.5, 2]}}
    with pytest.warns(ns.NetspreadWarning, match="beta = 2 failed"):
        assert ns.run(study, out=tmp_path / "out").summary["failed"] == 1
    with pytest.raises(ns.InputError, match=r"`out`: .* different study"):
        ns.run(study, out=tmp_path / "out", runs=3)
    with pytest.raises(ns.InputError, match="3 values for 4 nodes"):
        ns.run(study, susceptibility=[1, 1, 1])
    with pytest.raises(TypeError, match="gamma"):
        ns.run(study, gama=1)


def test_threads_split_one_ensemble(netspread, tmp_path):
    (tmp_path / "study.toml").write_text(SMALL + "beta = 0.2")
    netspread("run", "study.toml", "--runs", 3000, "--out", "alone")
    with ThreadPoolExecutor(3) as pool:
        result = ns.run(tmp_path / "study.toml", runs=3000, out=tmp_path / "out", executor=pool)
    assert len(result.runs) == 3000
    assert files_in(tmp_path / "out") == files_in(tmp_path / "alone")


def test_goes_on_after_a_pool_of_processes_breaks(long_study, tmp_path):
    study, expected = long_study
    out = tmp_path / "out"
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        killer = kill_on_the_way(pool.submit(os.getpid).result(), out)
        with pytest.raises(BrokenExecutor):
            ns.run(study, out=out, executor=pool)
        killer.join()
    assert saved_bytes(out) > 1000
    ns.run(study, out=out)
    assert files_in(out) == expected


@pytest.mark.filterwarnings("ignore")
@pytest.mark.slow
def test_a_dask_cluster_outlives_a_killed_worker(long_study, tmp_path):
    distributed = pytest.importorskip("distributed")
    study, expected = long_study
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path / "dask",
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        victim = min(client.run(os.getpid).values())
        killer = kill_on_the_way(victim, tmp_path / "out")
        ns.run(study, out=tmp_path / "out", executor=client.get_executor())
        killer.join()
        assert ns.run(study, beta=0.1, executor=client).summary["runs"] == 256
        wait_until(lambda: not Path(f"/proc/{victim}").exists())
    assert files_in(tmp_path / "out") == expected


@pytest.mark.filterwarnings("ignore")
@pytest.mark.slow
def test_a_dask_cluster_that_grows_gets_a_task_for_each_worker(long_study, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    study, expected = long_study
    six_at_once, work, begun = threading.Event(), ns._executor._work, []

    def held(*arguments):
        """No task ends until six have begun."""
        begun.append(threading.get_ident())
        if len(set(begun)) >= 6:
            six_at_once.set()
        assert six_at_once.wait(60)
        return work(*arguments)

    # The workers are threads of this process, and find the function by its name.
    held.__module__, held.__qualname__ = work.__module__, work.__qualname__
    monkeypatch.setattr(ns._executor, "_work", held)
    with (
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path / "dask",
        ) as cluster,
        distributed.Client(cluster) as client,
        ThreadPoolExecutor(1) as caller,
    ):
        running = caller.submit(ns.run, study, out=tmp_path / "out", executor=client)
        wait_until(lambda: begun or running.done())
        cluster.scale(6)
        running.result()
    assert six_at_once.is_set()
    assert files_in(tmp_path / "out") == expected


def test_what_the_first_release_stored_still_loads():
    assert list(ns.load(STORED / "sweep").sweep["ever_infected_mean"]) == [3, 1, 5, 1]
    assert list(ns.load(STORED / "single").runs["ever_infected"]) == [5, 5]


def test_a_scenario_takes_the_forms_of_keywords(tmp_path):
    (tmp_path / "arcs.gml").write_text(
        "graph [ directed 1 node [ id 0 ] node [ id 1 ] node [ id 2 ]"
        " edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]"
    )
    study = {"network": tmp_path / "arcs.gml", "model": "si", "set": {"beta": 1}, "runs": 1}
    study |= {"infect": [1], "immune": [2]}

    def size(**overrides):
        return ns.run(study, **overrides).summary["ever_infected"]["mean"]

    assert [size(), size(immune=[]), size(immune=[], directed=False)] == [1, 2, 3]
    axes = {"immune": [None, [2]], "undirected": [False, True]}
    table = ns.run({**study, "sweep": axes}).sweep
    assert list(table.immune) == ["none", "none", "nodes:2", "nodes:2"]
    assert list(table[table.undirected].ever_infected_mean) == [3, 2]
    with pytest.raises(ns.InputError, match=r"^the scenario: simulate has no option"):
        ns.run({**study, "betta": 1})
