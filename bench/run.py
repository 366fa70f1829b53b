"""Runs the rows() of each bench_<topic>.py, or of the topics named, and prints Markdown."""

import importlib
import os
import sys
from pathlib import Path

from harness import SCRATCH

# One thread against one thread, also inside the peers' numerical libraries.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")


def main() -> None:
    SCRATCH.mkdir(parents=True, exist_ok=True)
    files = sorted(Path(__file__).parent.glob("bench_*.py"))
    for topic in sys.argv[1:] or [file.stem.removeprefix("bench_") for file in files]:
        rows = importlib.import_module(f"bench_{topic}").rows()
        print(f"\n### {topic}\n\n| workload | netspread | beside | result | target |")
        print("| --- | --- | --- | --- | --- |", flush=True)
        for row in rows:
            target = row.target + (" (missed)" if row.met is False else "")
            cells = [row.workload, row.ours, row.peer, row.result, target]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
