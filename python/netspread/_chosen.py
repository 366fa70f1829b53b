"""A list from immunize() or influence() holds only for the draw of the network that it was made on.

In a result folder the list lies beside its seed. Plain labels can't carry one, so the last few
lists are remembered here.
"""

from collections import deque
from typing import Any, NamedTuple

from ._core import InputError
from ._options import is_plain, plain_text
from ._result import Result

FEWEST_TO_RECOGNISE = 3


class Chosen(NamedTuple):
    generator: set[str]
    seed: int
    labels: list[str]

    def begins_with(self, labels: list[str]) -> bool:
        enough = len(labels) >= min(FEWEST_TO_RECOGNISE, len(self.labels))
        return enough and set(labels) == set(self.labels[: len(labels)])


RECENT: deque[Chosen] = deque(maxlen=64)


def words_of(generator: str) -> set[str]:
    """Its name and settings, in any order."""
    return set(generator.replace(":", ",").replace(" ", "").split(","))


def remembered(result: Result) -> Result:
    summary = result.summary
    drawn = summary.get("drawn_once", {}).get("network")
    if drawn and summary.get("nodes") and drawn["seed"] == summary.get("seed"):
        RECENT.appendleft(
            Chosen(words_of(drawn["law"]), drawn["seed"], [*map(plain_text, summary["nodes"])])
        )
    return result


def take_lists(source: Any, options: dict[str, Any]) -> None:
    """Puts its nodes in the place of a Result, and adds the seed that a list was made with."""
    for name in ("immune", "infect"):
        value: Any = options.get(name)
        if isinstance(value, Result):
            if not isinstance(value.summary.get("nodes"), list):
                raise InputError(f"{name}: only a result of immunize() or influence() lists nodes")
            value = options[name] = remembered(value).summary["nodes"]
        if not isinstance(source, str) or is_plain(value) or not hasattr(value, "__len__"):
            continue
        labels = [*map(plain_text, value)]
        seeds = [
            each.seed
            for each in RECENT
            if each.generator == words_of(source) and each.begins_with(labels)
        ]
        if seeds and int(options.setdefault("seed", seeds[0])) not in seeds:
            raise InputError(
                f"{name}: this list was made for another draw of the network; give seed={seeds[0]},"
                " and vary run_seed. To use it on any draw, make that with Network()"
            )
