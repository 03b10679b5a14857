"""Columns of a result drawn against its first axis."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from dsim.arrays import Floats
from dsim.output.plots.canvas import verbatim
from dsim.output.plots.coinciding import separate
from dsim.results import Result
from dsim.results.table import axis_label, axis_unit

RING = "threshold"
_MOST_LABELS = 10
_STYLES = "-", "--", ":", "-."


def draw_lines(
    panel: Axes, result: Result, signals: Mapping[str, Floats], label: str, log: bool = False
) -> None:
    """Each signal, as one curve for each value of the outer sweep."""
    x, curves = result[result.axes[0]].real, curves_in(result)
    is_family = len(result.axes) > 1
    label_every = -(-len(curves) * len(signals) // _MOST_LABELS) if is_family else 1
    for s, (name, values) in enumerate(signals.items()):
        for c, (outer, rows) in enumerate(curves):
            text = ", ".join(filter(None, [name if len(signals) > 1 else "", outer]))
            shade = colormaps["viridis"](0.85 * c / max(len(curves) - 1, 1))
            panel.plot(
                x[rows],
                magnitudes(x[rows], values[rows]) if log else values[rows],
                color=shade if is_family else f"C{s % 10}",
                linestyle=_STYLES[(s if is_family else s // 10) % len(_STYLES)],
                marker="o" if len(rows) <= 12 else None,
                markersize=3,
                label=verbatim(text) if c % label_every == 0 else "",
            )
    if log and any(np.any(values != 0) for values in signals.values()):
        panel.set_yscale("log")
    panel.set_ylabel(verbatim(f"{next(iter(signals))}: {label}" if len(signals) == 1 else label))
    _label_axis(panel, result, x)
    separate(panel)
    _mark_thresholds(panel, result, signals, log)
    if 0 < len(panel.get_legend_handles_labels()[1]) <= 3 * _MOST_LABELS:
        panel.legend(fontsize="small")


def _mark_thresholds(panel: Axes, result: Result, signals: Mapping[str, Floats], log: bool) -> None:
    """A ring on each transfer curve. The legend gives the values, if they are few."""
    marks = [mark for mark in result.details.get("thresholds", ()) if mark["column"] in signals]
    curves = [rows for _, rows in curves_in(result)]
    for count, mark in enumerate(marks):
        line = panel.lines[next(k for k, rows in enumerate(curves) if mark["row"] in rows)]
        label = f"{mark['name']} = {mark['value']:.3f} V".replace("-", "\u2212")
        label = label if len(marks) <= 3 else "" if count else "threshold"
        current = abs(mark["current"]) if log else mark["current"]
        ring(panel, mark["at"], current, line.get_color(), label)


def ring(panel: Axes, x: float, y: float, colour: Any, label: str = "") -> None:
    """The mark of a threshold."""
    look: dict[str, Any] = {"facecolors": "white", "linewidths": 1.5, "zorder": 3}
    panel.scatter(x, y, 45, edgecolors=colour, label=label, gid=RING, **look)


def magnitudes(x: Floats, values: Floats) -> Floats:
    """For a log axis: without zeros, or the solver's residue where a curve crosses the origin."""
    size = np.where(values != 0, abs(values), np.nan)
    if len(x) >= 3:
        origin, near, far = np.argsort(abs(x))[:3]
        is_ohmic = size[far] * abs(x[near]) <= 1.1 * size[near] * abs(x[far])
        reverses = values[near] * values[far] < 0  # as a diode's current does
        if x[origin] == 0 and (is_ohmic or reverses) and size[origin] < 1e-6 * size[near]:
            size[origin] = np.nan
    return size


def curves_in(result: Result) -> list[tuple[str, np.ndarray]]:
    """The label and the rows of each curve."""
    rows = np.arange(result.points)
    if len(result.axes) < 2:
        return [("", rows)]
    name = result.axes[1]
    parts = np.split(rows, np.flatnonzero(np.diff(result[name])) + 1)
    unit = axis_unit(name, result)
    return [(f"{name} = {result[name][part[0]]:g} {unit}".rstrip(), part) for part in parts]


def _label_axis(panel: Axes, result: Result, x: Floats) -> None:
    axis = result.axes[0]
    panel.set_xlabel(verbatim(axis_label(axis, result)))
    if axis == "frequency" and 0 < 10 * x.min() <= x.max():
        panel.set_xscale("log")
    elif not axis_unit(axis, result):  # a parameter's values may be long, and take no prefix
        panel.locator_params(axis="x", nbins=5)
