"""A simulated current beside the ballistic limit and a compact model."""

import itertools

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from dsim.output.plots.canvas import panels, verbatim
from dsim.results import Result
from dsim.results.table import axis_label, axis_unit, rows_of

STYLES = {
    "id": ("-", "simulated"),
    "id_compact": ("--", "compact model"),
    "id_ballistic": (":", "ballistic limit"),
}
MOST_LABELS = 10


def comparison_figure(result: Result) -> Figure:
    """The currents on a linear and a logarithmic scale, and the share of the ballistic limit."""
    rows, swept = rows_of(result), result.axes
    figure, (linear, logarithmic, ratio) = panels(1, 3, result.title, size=(4.2, 3.8))
    outer = swept[1] if len(swept) > 1 else ""
    curves = [list(curve) for _, curve in itertools.groupby(rows, lambda row: row.get(outer))]
    colors = colormaps["viridis"](np.linspace(0, 0.85, len(curves)))
    for curve, color in zip(curves, colors, strict=True):
        columns = {name: np.array([row[name] for row in curve], float) for name in curve[0]}
        x = columns[swept[0]] if swept else [0]
        look = {"color": color, "marker": "" if len(curve) > 1 else "o"}
        for name in filter(columns.__contains__, STYLES):
            current, style = columns[name], STYLES[name][0]
            # At zero drain voltage only rounding is left, which would stretch the scale.
            size = np.where(columns["id_ballistic"] != 0, abs(current), np.nan)
            logarithmic.plot(x, size, linestyle=style, **look)
            if name != "id_ballistic":  # it may be a hundred times the others
                linear.plot(x, current, linestyle=style, **look)
        label = verbatim(f"{outer} = {curve[0][outer]:g} {axis_unit(outer)}") if outer else None
        ratio.plot(x, columns["ballistic_ratio"], label=label, **look)
    for name in filter(rows[0].__contains__, STYLES):
        logarithmic.plot([], [], "k" + STYLES[name][0], label=STYLES[name][1])
    logarithmic.legend(fontsize="small")
    if any(row["id_ballistic"] for row in rows):
        logarithmic.set_yscale("log")
    if outer and len(curves) <= MOST_LABELS:
        ratio.legend(fontsize="small")
    ratio.set_ylim(bottom=0)
    if ratio.get_ylim()[1] > 1:
        ratio.axhline(1, color="red", linewidth=0.8)
    labels = "drain current (A)", "|drain current| (A)", "simulated / ballistic"
    along = verbatim(axis_label(swept[0], result)) if swept else ""
    for panel, label in zip(figure.axes, labels, strict=True):
        panel.set(xlabel=along, ylabel=label)
    return figure
