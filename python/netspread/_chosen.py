"""A list from immunize() or influence() holds only for the draw of the network that it was made on.

In a result folder the list lies beside its seed. Plain labels can't carry one, so the last few
lists are remembered here.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ._core import InputError
from ._options import is_plain, plain_text
from ._result import Result

FEWEST_TO_RECOGNISE = 3
LIST_OPTIONS = ("immune", "infect")


class Chosen(NamedTuple):
    generator: set[str]
    seed: int
    labels: list[str]

    def is_in(self, labels: list[str]) -> bool:
        """Whether they are its first few, or hold all of it."""
        if len(labels) < min(FEWEST_TO_RECOGNISE, len(self.labels)):
            return False
        holds_all = len(self.labels) >= FEWEST_TO_RECOGNISE and set(labels) >= set(self.labels)
        return holds_all or set(labels) == set(self.labels[: len(labels)])


RECENT: deque[Chosen] = deque(maxlen=64)


def words_of(generator: str) -> set[str]:
    """Its name and settings, in any order."""
    return set(generator.replace(":", ",").replace(" ", "").split(","))


def remembered(result: Result) -> Result:
    summary = result.summary
    drawn = summary.get("drawn_once", {}).get("network")
    if drawn and isinstance(summary.get("nodes"), list) and drawn["seed"] == summary.get("seed"):
        RECENT.appendleft(
            Chosen(words_of(drawn["law"]), drawn["seed"], [*map(plain_text, summary["nodes"])])
        )
    return result


def lists_in(value: Any) -> Iterator[list[str]]:
    """The lists of labels in a choice of nodes, in several choices, or in the cases of a sweep."""
    if isinstance(value, Mapping):
        for name in LIST_OPTIONS:
            yield from lists_in(value.get(name))
    elif not is_plain(value) and hasattr(value, "__len__"):
        yield [plain_text(item) for item in value if is_plain(item)]
        for item in value:
            yield from lists_in(item)


def bring_seed(source: Any, options: dict[str, Any], axes: Iterable[Any] = ()) -> None:
    """Adds the seed that a list in the options, or along the axes of a sweep, was made with."""
    if not isinstance(source, str):
        return
    known = [each for each in RECENT if each.generator == words_of(source)]
    for labels in lists_in([options, *axes] if known else None):
        seeds = [each.seed for each in known if each.is_in(labels)]
        if seeds and str(options.setdefault("seed", seeds[0])) not in map(str, seeds):
            raise InputError(
                f"this list was made for another draw of the network; give seed={seeds[0]},"
                " and vary run_seed. To use it on any draw, make that with Network()"
            )


def take_lists(source: Any, options: dict[str, Any]) -> None:
    """Puts its nodes in the place of a Result, and adds the seed that a list was made with."""
    for name in LIST_OPTIONS:
        value = options.get(name)
        if not isinstance(value, Result):
            continue
        if not isinstance(value.summary.get("nodes"), list):
            raise InputError(f"{name}: only a result of immunize() or influence() lists nodes")
        options[name] = remembered(value).summary["nodes"]
    bring_seed(source, options)
