"""Draws a chart of the report on Matplotlib. src/report/chart.hpp says what its parts mean."""

import itertools
import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from ._printable import printable_line

Data = dict[str, Any]
MOST_NAMES_ACROSS = 8


def _literal(text: str) -> str:
    """Matplotlib would read what lies between dollar signs as mathematics."""
    return printable_line(text).replace("$", r"\$")


def _new_axes() -> Axes:
    import matplotlib.pyplot as plt  # Only here, as it chooses a backend.

    return plt.subplots(layout="constrained")[1]


def _draw_trace(ax: Axes, trace: Data, place: int, count: int) -> Any:
    """Returns what stands for it in the legend. `count` traces share each row of bars."""
    x, y, low, high = (np.array(trace[key], dtype=float) for key in ("x", "y", "low", "high"))
    style, colour = trace["style"], trace["colour"]
    if style == "histogram":
        return ax.stairs(y, x, fill=True, color=colour, alpha=0.8 if count == 1 else 0.45)
    if style == "bars":
        thickness = 0.72 / count
        y += (place - (count - 1) / 2) * thickness
        if low.size:
            ax.hlines(y, low, high, color="#222222", zorder=3)
        return ax.barh(y, x, thickness, color=colour)
    if low.size and style == "points":
        ax.vlines(x, low, high, color=colour, linewidth=1)
    elif low.size:
        known = np.isfinite(x + low + high).tolist()  # With NumPy 1.24.0, the default fails.
        ax.fill_between(x, low, high, where=known, color=colour, alpha=0.16, linewidth=0)
    for label, *place_of_dot in zip(trace.get("labels", []), x, y, strict=False):
        ax.annotate(_literal(label), tuple(place_of_dot), (4, 4), textcoords="offset points")
    return ax.plot(
        x,
        y,
        color=colour,
        linestyle={"dashed": "--", "points": "none"}.get(style, ":" if trace["dotted"] else "-"),
        marker="o" if style in ("marked", "points") or y.size == 1 else "none",
        markersize=3 if y.size > 60 else 5,
    )[0]


def _draw_period(ax: Axes, period: Data, row: int) -> None:
    """In a row of its own, from the top of the axes down."""
    height, along_x = 0.93 - 0.08 * row, ax.get_xaxis_transform()
    at, ends = period["at"], [period["from"], period["to"]]
    ax.axvline(at, ymax=height, color="#888888", ls=":", lw=1)
    if period["uncertain"]:
        ax.plot(ends, [height] * 2, color="#222222", lw=1, transform=along_x)
        ax.plot(at, height, "D", color="#222222", markersize=4, transform=along_x)
    else:
        ax.plot(ends, [height] * 2, color="#999999", lw=4, transform=along_x)
    name = _literal(period["name"])
    ax.annotate(name, (at, height), (3, 4), along_x, "offset points", fontsize="small")


def _draw_cells(ax: Axes, chart: Data) -> None:
    cells = np.array(chart["cells"], dtype=float).reshape(len(chart["y"]["names"]), -1)
    image = ax.imshow(cells, origin="lower", aspect="auto", cmap="viridis", interpolation="nearest")
    ax.figure.colorbar(image, ax=ax, label=_literal(chart["cell_label"]))


def _name_ticks(axis: Axis, names: list[str], most: int) -> None:
    if names:
        places = range(0, len(names), math.ceil(len(names) / most))
        axis.set_ticks(places, [_literal(names[place]) for place in places])


def _label_short_log_axis(axis: Axis) -> None:
    """Over a decade or two, Matplotlib's own labels are either too few or on top of each other."""
    low, high = axis.get_view_interval()
    if 5 < high / low < 300:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())


def draw(chart: Data, ax: Axes | None) -> Axes:
    ax = _new_axes() if ax is None else ax
    traces, x, y = chart["traces"], chart["x"], chart["y"]
    entries = [
        (_draw_trace(ax, trace, place, len(traces)), trace["name"])
        for place, trace in enumerate(traces)
    ]
    for rule, dashes in zip(chart["rules"], itertools.cycle([":", "-."])):
        line = ax.axvline if rule["on_x"] else ax.axhline
        entries.append((line(rule["at"], color="#222222", ls=dashes, lw=1), rule["name"]))
    for row, period in enumerate(chart.get("periods", [])):
        _draw_period(ax, period, row)
    if chart["cells"]:
        _draw_cells(ax, chart)
    if x["log"]:
        ax.set_xscale("log", nonpositive="mask")
        _label_short_log_axis(ax.xaxis)
    elif traces and all(value is not None and value % 1 == 0 for t in traces for value in t["x"]):
        ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    if y["log"]:
        ax.set_yscale("log", nonpositive="mask")
    ax.set_xlim(x["low"], x["high"], auto=None)
    ax.set_ylim(y["low"], y["high"], auto=None)
    ax.set(xlabel=_literal(x["label"]), ylabel=_literal(y["label"]))
    ax.set_title(textwrap.fill(_literal(chart["title"]), 60))
    _name_ticks(ax.xaxis, x["names"], MOST_NAMES_ACROSS)
    _name_ticks(ax.yaxis, y["names"], 25)
    if any(trace["style"] == "bars" for trace in traces):
        ax.set_ylim(len(y["names"]) - 0.5, -0.5)
    if named := [(mark, _literal(name)) for mark, name in entries if name]:
        ax.legend(*zip(*named, strict=True), framealpha=0.9, edgecolor="none")
    return ax
