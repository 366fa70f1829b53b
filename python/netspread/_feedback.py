"""What the user sees of a call into the library: progress, warnings and errors."""

import inspect
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from ._core import InputError
from ._printable import printable, printable_line
from ._table import respelled

QUIET_SECONDS = 1.0
BAR_WIDTH = 30


class NetspreadWarning(UserWarning):
    """Something to know about the input or the answer, which did not stop the work."""


def warn(lines: Iterable[str]) -> None:
    """Warns from the user's own line, however deep in the package this is."""
    level, frame = 1, inspect.currentframe()
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    for line in lines:
        warnings.warn(printable(respelled(line)), NetspreadWarning, stacklevel=level)


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def watching(progress: bool | None) -> Iterator[Callable[[str, float], None]]:
    """Gives the callback that long calls need, and makes their errors fit to show.

    By default a bar appears after a second, in a terminal or a notebook.
    """
    wanted = _is_watched() if progress is None else progress
    show_from = time.monotonic() + (0 if progress else QUIET_SECONDS)
    shown = ""

    def show(task: str, share: float) -> None:
        nonlocal shown
        line = f"{printable_line(task)} [{'#' * int(share * BAR_WIDTH):<{BAR_WIDTH}}] {share:4.0%}"
        line = line.ljust(len(shown))
        if wanted and task and line != shown and time.monotonic() >= show_from:
            shown = line
            print("\r" + line, end="", file=sys.stderr, flush=True)

    try:
        yield show
    except InputError as error:
        error.args = (printable(respelled(str(error))),)
        raise
    except OSError as error:
        if error.strerror:
            error.strerror = printable(error.strerror)
        raise
    except RuntimeError as error:
        error.args = (printable(str(error)),)
        raise
    finally:
        if shown:
            print("\r" + " " * len(shown) + "\r", end="", file=sys.stderr, flush=True)
