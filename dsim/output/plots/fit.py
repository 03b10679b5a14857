"""Measured points, with the simulated curves through them."""

import math
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from dsim.arrays import Floats
from dsim.measured import BIASES
from dsim.output.plots.canvas import panels, verbatim
from dsim.output.text import fit_errors
from dsim.results import Result

MARKERS = 28  # about so many on a curve
_COLOURS, _SHAPES = [f"C{k}" for k in range(10)], "osv^D<>ph"


class Curve(NamedTuple):
    swept: str
    voltage: Floats
    measured: Floats
    simulated: Floats
    used: Floats
    fixed: dict[str, float]  # the other voltages


def fit_figure(result: Result) -> Figure:
    """A panel for each length's C-V and for each other file, with a few of its curves."""
    groups: dict[object, list[Mapping[str, Any]]] = {}
    for k, series in enumerate(result.details["errors"]):
        shared = series["length"], series["temperature"], series["width"]
        groups.setdefault(shared if series["quantity"][0] == "c" else k, []).append(series)
    ordered = sorted(
        groups.values(), key=lambda g: (g[0]["quantity"][0] == "c", g[0]["length"] or 0)
    )
    columns = min(len(ordered), 3 if len(ordered) <= 9 else 4)
    figure, axes = panels(math.ceil(len(ordered) / columns), columns, result.title, (4.6, 3.6))
    for panel, group in zip(axes, ordered, strict=False):
        if group[0]["quantity"][0] == "c":
            _capacitances(panel, result, group)
            continue
        curves = _few(list(_curves(result, group[0])))
        is_transfer = curves[0].swept == "vg"
        _currents(panel, curves, group[0], logarithmic=is_transfer)
        if is_transfer and group[0]["quantity"] == "id":
            _currents(panel.twinx(), curves, group[0], logarithmic=False, labelled=False)
    for panel in axes[len(ordered) :]:
        panel.remove()
    return figure


def file_figure(result: Result, name: str) -> Figure:
    """All the curves of one file; currents on a linear and on a logarithmic scale."""
    own = [series for series in result.details["errors"] if series["file"] == name]
    views = [(s, log) for s in own for log in {"id": (0, 1), "ib": (1,)}.get(s["quantity"], (0,))]
    figure, axes = panels(1, len(views), PurePath(name).name, (6.0, 4.6))
    for panel, (series, logarithmic) in zip(axes, views, strict=True):
        if series["quantity"][0] == "c":
            _capacitances(panel, result, [series])
        else:
            _currents(panel, list(_curves(result, series)), series, bool(logarithmic))
    return figure


def _curves(result: Result, series: Mapping[str, Any]) -> Iterator[Curve]:
    own = (result["file"] == series["file"]) & (result["quantity"] == series["quantity"])
    for number in np.unique(result["curve"][own]):
        rows = own & (result["curve"] == number)
        swept = max(BIASES, key=lambda name: np.ptp(result[name][rows]))
        fixed = {name: round(float(result[name][rows][0]), 3) for name in BIASES if name != swept}
        values = abs(result["measured"][rows]), abs(result["simulated"][rows])
        yield Curve(swept, result[swept][rows], *values, result["left_out"][rows] == "", fixed)


def _few(curves: list[Curve]) -> list[Curve]:
    """Of a large family: its corners, with the least and the most of each stepped voltage."""
    if len(curves) <= 6:
        return curves
    steps = {name: [curve.fixed.get(name, 0) for curve in curves] for name in BIASES}
    ends = {name: (min(values), max(values)) for name, values in steps.items()}
    return [c for c in curves if all(c.fixed[name] in ends[name] for name in c.fixed)] or curves[:6]


def _currents(
    panel: Axes,
    curves: list[Curve],
    series: Mapping[str, Any],
    logarithmic: bool,
    labelled: bool = True,
) -> None:
    stepped = [name for name in BIASES if len({curve.fixed.get(name) for curve in curves}) > 1]
    for k, curve in enumerate(curves):
        label = ", ".join(f"{n} = {curve.fixed[n]:g} V" for n in stepped if n in curve.fixed)
        _draw(panel, curve, k, label)
    used = np.concatenate([curve.measured[curve.used] for curve in curves])
    if logarithmic and used.size:
        panel.set(yscale="log", ylim=(used.min() / 300, used.max() * 30))
    else:
        panel.set_ylim(0, None if labelled else 1.5 * used.max(initial=1e-30))
        panel.yaxis.set_major_formatter(EngFormatter("A"))
    if labelled:
        unit = " (A)" * logarithmic
        side = "left" if curves[0].voltage.sum() > 0 else "right"  # where the current is low
        panel.set(xlabel=f"{curves[0].swept} (V)", ylabel=f"|{series['quantity']}|{unit}")
        _caption(panel, series, fit_errors(series["rms"]), stepped and f"upper {side}")


def _capacitances(panel: Axes, result: Result, group: list[Mapping[str, Any]]) -> None:
    curves = [(series, curve) for series in group for curve in _curves(result, series)]
    for k, (series, curve) in enumerate(curves):
        _draw(panel, curve, k, series["quantity"])
    panel.set(xlabel=f"{curves[0][1].swept} (V)", ylabel="capacitance", ylim=(0, None))
    panel.yaxis.set_major_formatter(EngFormatter("F"))
    errors = ", ".join(
        f"{s['quantity']} {s['rms'].get('capacitance', math.nan):.1%}" for s in group
    )
    _caption(panel, group[0], errors, "best")


def _draw(panel: Axes, curve: Curve, number: int, label: str) -> None:
    """Points that were left out are grey."""
    colour, shape = _COLOURS[number % len(_COLOURS)], _SHAPES[number % len(_SHAPES)]
    shown = np.arange(len(curve.voltage)) % max(1, round(len(curve.voltage) / MARKERS)) == 0
    for rows, edge, text in (curve.used, colour, label), (~curve.used, "0.75", ""):
        points = curve.voltage[rows & shown], curve.measured[rows & shown]
        panel.plot(*points, shape, markersize=4, markerfacecolor="none", color=edge, label=text)
    panel.plot(curve.voltage, curve.simulated, color=colour, linewidth=1.1)


def _caption(panel: Axes, series: Mapping[str, Any], errors: str, legend: Any) -> None:
    length, temperature = series["length"], series["temperature"]
    known = [f"L = {length * 1e6:g} um"] if length else [PurePath(series["file"]).name[-30:]]
    known += [] if temperature is None else [f"{temperature:g} C"]
    panel.set_title(verbatim(f"{', '.join(known)}: {errors}"), fontsize="medium")
    if legend:
        panel.legend(fontsize="x-small", framealpha=0.6, loc=legend)
