"""Carries a study's tasks to a concurrent.futures executor, and the replies back."""

import os
import pickle
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any

from . import _core
from ._memory import Memory

STUDIES_KEPT = 2  # by each worker process, with their networks
RECOUNT_SECONDS = 0.5  # Counting asks the scheduler.

_workers: dict[str, _core.StudyWorker] = {}
_workers_lock = threading.Lock()


def _greet() -> None:
    """Shows that a worker can import this package."""


def _work(token: str, brief: bytes, memory: bytes, task: bytes, threads: int) -> bytes:
    with _workers_lock:
        if token not in _workers:
            _workers[token] = _core.StudyWorker(brief, pickle.loads(memory).for_core())
        worker = _workers[token]
        for old in list(_workers)[:-STUDIES_KEPT]:
            del _workers[old]
    return worker.work(task, threads, lambda task, share: None)


def _capacity(executor: Executor) -> int:
    """How many tasks it runs at once just now. The standard interface does not tell."""
    if client := getattr(executor, "_client", None):
        return max(1, int(sum(client.nthreads().values())))
    return getattr(executor, "_max_workers", None) or os.cpu_count() or 1


def ready(given: Any) -> tuple[Executor, int]:
    """The executor, and how many tasks it runs at once."""
    executor = given.get_executor() if hasattr(given, "get_executor") else given
    if not callable(getattr(executor, "submit", None)):
        raise TypeError("executor must be a concurrent.futures executor or a Dask client")
    # A pool that forks does so now, before there is a lock on the folder for it to inherit.
    executor.submit(_greet).result()
    return executor, _capacity(executor)


def drive(
    study: _core.Study,
    memory: Memory,
    executor: Executor,
    workers: int,
    show: Callable[[str, float], None],
) -> None:
    """Keeps two tasks out for each worker there is, so that none waits for its next."""
    token, brief = uuid.uuid4().hex, study.brief()  # Files may have changed since the last call.
    held = pickle.dumps(memory)
    tickets: dict[Future[bytes], int] = {}
    counted = time.monotonic()
    try:
        while True:
            if time.monotonic() - counted > RECOUNT_SECONDS:
                workers, counted = _capacity(executor), time.monotonic()
                study.set_workers(workers)
            while len(tickets) < 2 * workers and (task := study.next_task()):
                future = executor.submit(_work, token, brief, held, task[1], study.threads())
                tickets[future] = task[0]
            if not tickets:
                return
            done = wait(tickets, timeout=0.2, return_when=FIRST_COMPLETED).done
            for future in sorted(done, key=lambda each: each.exception() is not None):
                ticket = tickets.pop(future)
                if type(future.exception()).__name__ == "KilledWorker":  # Dask has given up on it.
                    study.lose(ticket, "each worker that tried it died; it may need more memory")
                else:
                    study.accept(ticket, future.result())
            show("Running the study", study.share_done())
    finally:
        for future in tickets:
            future.cancel()
        with _workers_lock:
            _workers.pop(token, None)
