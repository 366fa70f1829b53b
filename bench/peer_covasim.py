"""Covasim's town with testing and tracing. It writes its people and contacts, and prints JSON."""

import json
import sys
import time
from pathlib import Path

import covasim as cv
import numpy as np
import pandas as pd


def town(size: int) -> cv.Sim:
    measures = [
        cv.test_prob(symp_prob=0.1, asymp_prob=0, test_delay=1),
        cv.contact_tracing(trace_probs=0.3, trace_time=2),
    ]
    sim = cv.Sim(
        pop_size=size,
        pop_type="hybrid",
        pop_infected=size // 400,
        n_days=180,
        use_waning=False,
        interventions=measures,
        rand_seed=1,
        verbose=0,
    )
    sim.initialize()
    return sim


def write_town(sim: cv.Sim, folder: Path) -> None:
    people = sim.people
    columns = ("rel_trans", "rel_sus", "symp_prob")
    pd.DataFrame({name: people[name] for name in columns}).to_csv(
        folder / "town-people.csv", index_label="id"
    )
    layers = [
        pd.DataFrame({"source": rows["p1"], "target": rows["p2"], "layer": name})
        for name, rows in people.contacts.items()
    ]
    pd.concat(layers).to_csv(folder / "town-contacts.csv", index=False)


def main() -> None:
    size, runs, folder = int(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3])
    town(400).run()  # compiles its kernels
    start = town(size)
    write_town(start, folder)
    seconds, cases, diagnoses = [], [], []
    for seed in range(runs):
        sim = start.copy()
        cv.set_seed(seed)
        before = time.process_time()
        sim.run(reset_seed=False)
        seconds.append(time.process_time() - before)
        cases.append(sim.summary["cum_infections"])
        diagnoses.append(sim.summary["cum_diagnoses"])
    answer = {"seconds": min(seconds), "cases": np.mean(cases), "diagnoses": np.mean(diagnoses)}
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
