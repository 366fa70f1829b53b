"""Times graph-tool's epidemics. It runs under Debian's Python, where that package installs."""

import json
import sys
import time
from typing import Any

import graph_tool as gt
import numpy as np
from graph_tool.dynamics import SIRState, SISState


def make_state(graph: Any, job: dict[str, Any], arrays: Any) -> Any:
    infected = graph.new_vertex_property("int32_t")
    infected.a[arrays["starts"]] = 1
    beta, gamma = job["beta"], job["gamma"]
    if "betas" in arrays:
        beta = graph.new_edge_property("double", vals=arrays["betas"])
    if "gammas" in arrays:
        gamma = graph.new_vertex_property("double", vals=arrays["gammas"])
    kind = SISState if job["model"] == "sis" else SIRState
    return kind(graph, beta=beta, gamma=gamma, s=infected, constant_beta=True)


def main() -> None:
    job, arrays = json.loads(sys.argv[1]), dict(np.load(sys.argv[2]))
    gt.openmp_set_num_threads(1)
    gt.seed_rng(1)
    graph = gt.Graph(directed=job["directed"])
    graph.add_edge_list(arrays["edges"])
    seconds = 0.0
    answers: list[int] = []
    while len(answers) < 4 or seconds < 1.5:
        state = make_state(graph, job, arrays)
        start = time.process_time()
        for _ in range(job["until"]):
            state.iterate_sync()
            infected = int(np.count_nonzero(state.get_state().a == 1))
            if infected == 0:
                break
        seconds += time.process_time() - start
        answers.append(
            infected if job["model"] == "sis" else int(np.count_nonzero(state.get_state().a))
        )
    runs = len(answers)
    print(json.dumps({"seconds": seconds / runs, "mean": np.mean(answers), "runs": runs}))


if __name__ == "__main__":
    main()
