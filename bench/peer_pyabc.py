"""pyABC's sequential Monte Carlo on the benchmark's case curve. It prints weighted draws as JSON.

It gets a SciPy simulator, and may finish the generation in which its CPU time runs out.
"""

import importlib
import json
import sys
import tempfile
import time
from typing import Any

import numpy as np
import pandas as pd
from bench_inference import CURVE_PRIORS, Contacts, reported_curve

pyabc = importlib.import_module("pyabc")


def main() -> None:
    contacts = Contacts(pd.read_csv(sys.argv[1]).to_numpy(np.int64))
    counts, seconds = pd.read_csv(sys.argv[2])["count"].to_numpy(), float(sys.argv[3])
    rng = np.random.default_rng(1)
    np.random.seed(1)  # pyABC draws from the global stream

    # Square roots give Poisson counts the same noise on every day.
    def model(values: Any) -> dict[str, Any]:
        return {"roots": np.sqrt(reported_curve(contacts, rng, **values))}

    laws = {name: pyabc.RV("uniform", 0, high) for name, high in CURVE_PRIORS.items()}
    smc = pyabc.ABCSMC(
        model,
        pyabc.Distribution(**laws),
        pyabc.PNormDistance(p=2),
        population_size=400,
        sampler=pyabc.SingleCoreSampler(),
    )
    with tempfile.TemporaryDirectory() as folder:
        smc.new(f"sqlite:///{folder}/abc.db", {"roots": np.sqrt(counts)})
        start = time.process_time()
        smc.check_terminate = lambda **_: time.process_time() - start >= seconds
        history = smc.run()
        used = time.process_time() - start
        draws, weights = history.get_distribution()
        answer = {
            "seconds": used,
            "runs": int(history.total_nr_simulations),
            "draws": draws.to_dict("list"),
            "weights": weights.tolist(),
        }
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
