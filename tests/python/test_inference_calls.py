"""fit() and infer() with data in memory."""

import pickle

import netspread as ns
import networkx as nx
import pandas as pd
import polars as pl
import pytest

RING = nx.cycle_graph(8)
SEEN = {"node": [0, 1, 3], "time": [4, 4, "end"], "state": ["R", "I", "S"]}


def test_a_fit_goes_on_to_simulate(tmp_path):
    curve = pd.Series([1, 2, 1], index=pd.date_range("2024-03-01", periods=3))
    with pytest.warns(ns.NetspreadWarning, match="2024-03-01"):
        fit = ns.fit(RING, gamma=0.2, unknown={"beta": (0, 1)}, cases=curve, seed=1)
    assert fit.summary["converged"]
    assert fit.samples["beta"].mean() == pytest.approx(fit.summary["parameters"]["beta"]["mean"])
    assert fit.plot("fit").get_xlabel() == "time (days)"
    runs = ns.simulate(RING, fitted=fit, runs=50, seed=1).runs
    assert runs["fitted_beta"].isin(fit.samples["beta"]).all()
    fit.save(tmp_path / "fit")
    assert ns.simulate(RING, fitted=ns.load(tmp_path / "fit"), runs=50, seed=1).runs.equals(runs)


def test_infer_gives_back_the_labels():
    as_text = {key: list(map(str, values)) for key, values in SEEN.items()}
    found = [
        ns.infer(RING, beta=0.3, gamma=0.2, observed=table, until=4, seed=1)
        for table in (SEEN, pd.DataFrame(SEEN).set_index("node"), pl.DataFrame(as_text))
    ]
    assert all(each.nodes.equals(found[0].nodes) for each in found)
    assert found[0].summary["source_set"]["nodes"][0] == found[0].nodes["p_source"].idxmax()
    assert set(found[0].summary["test_next"]) <= set(RING)


def test_a_runs_events_serve_as_they_are():
    seen = ns.simulate(RING, beta=0.5, gamma=0.2, runs=1, log_runs=1, until=6, seed=1).events
    unknown = {"beta": (0, 1), "gamma": "gamma:shape=2,mean=0.2"}
    assert (
        "best" in ns.fit(RING, unknown=unknown, events=seen, until=6).summary["parameters"]["beta"]
    )


def test_chains_that_do_not_converge_raise_an_error_with_the_result(tmp_path):
    options = {"gamma": 0.2, "unknown": {"beta": (0, 1)}, "seed": 1}
    with pytest.raises(ns.ConvergenceError, match="count of 40") as caught:
        ns.fit("regular:n=12,degree=2", cases=pd.Series([1, 2, 40], index=[1, 2, 3]), **options)
    result = pickle.loads(pickle.dumps(caught.value)).result
    assert result.summary["converged"] is False
    result.save(tmp_path / "fit")
    with pytest.raises(ns.InputError, match="did not converge"):
        ns.simulate("regular:n=12,degree=2", fitted=result)
    runs = ns.simulate("complete:n=3", beta=0.1, gamma=0.2)
    with pytest.raises(ns.InputError, match="overwrite"):
        runs.save(tmp_path / "fit")
    runs.save(tmp_path / "fit", overwrite=True)


def test_a_function_is_not_taken_for_a_file():
    for name in ("policy", "model", "beta"):
        with pytest.raises(ns.InputError, match="a function can't"):
            ns.simulate("complete:n=3", **{"beta": 0.1, "gamma": 0.2, name: lambda state: 0})
