"""What the tests of `run`, MPI and Python's executors share."""

import csv
import time

PROGRESS = ".netspread-progress"

SMALL = """
network = "barabasi-albert:n=200,m=2"
gamma = 0.3
runs = 50
seed = 1
"""

# Enough work to be stopped on the way.
LONG = """
network = "barabasi-albert:n=1000,m=3"
model = "sis"
gamma = 0.3
infect = "random:10"
until = 60
runs = 256
seed = 1
[sweep]
beta = {from = 0.05, to = 0.3, steps = 60}
"""


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def saved_bytes(folder):
    try:
        return (folder / PROGRESS).stat().st_size
    except FileNotFoundError:
        return 0


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)
