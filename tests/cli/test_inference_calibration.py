"""A short form of bench/bench_calibration.py: fits of data whose truth is drawn from the prior."""

import importlib
import math
from pathlib import Path
from statistics import fmean

import pytest
from scipy import stats

DATA_SETS = 16


@pytest.mark.parametrize("method", ["event times", "final size", "particle filter", "histories"])
@pytest.mark.slow
def test_the_truth_lies_where_the_posterior_says(netspread, monkeypatch, method):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "bench")
    bench = importlib.import_module("bench_calibration")
    fits = list(bench.trials(method, DATA_SETS, netspread.program, netspread.folder, threads=2))
    assert all(summary["converged"] for _, summary in fits)
    for name, (low, high) in bench.PROBLEMS[method].priors.items():
        pairs = [(summary["parameters"][name], truth[name]) for truth, summary in fits]
        assert sum(bench.covers(*pair) for pair in pairs) >= stats.binom.ppf(1e-4, DATA_SETS, 0.9)
        # Whatever a posterior's shape, these have mean 0 and variance 1.
        errors = [(truth - posterior["mean"]) / posterior["sd"] for posterior, truth in pairs]
        assert abs(fmean(errors)) < 4 / math.sqrt(DATA_SETS)
        assert 0.2 < fmean(error**2 for error in errors) < 3
        # The prior itself is calibrated too, so the data must have taught something.
        assert fmean(posterior["sd"] for posterior, _ in pairs) < 0.85 * (high - low) / 12**0.5
