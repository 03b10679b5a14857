"""Bars of what each parameter does to each quantity, the longest first."""

import math

import numpy as np
from matplotlib.figure import Figure

from dsim.output.plots.canvas import panels, verbatim
from dsim.results import Result

MOST_PANELS = 12


def sensitivity_figure(result: Result) -> Figure:
    """A voltage changes by so many mV for 1 % of a parameter, and anything else by so many %."""
    quantities = list(dict.fromkeys(result["quantity"].tolist()))[:MOST_PANELS]
    columns, bars = min(len(quantities), 3), len(set(result["parameter"].tolist()))
    size = 3.9, 1.1 + 0.2 * bars
    figure, axes = panels(math.ceil(len(quantities) / columns), columns, result.title, size, False)
    for panel, quantity in zip(axes, quantities, strict=False):
        rows = result["quantity"] == quantity
        value, unit = result["value"][rows][0], result["unit"][rows][0]
        scale, shown = (1e3, "mV") if unit == "V" else (100 / (value or np.inf), "%")
        lengths = np.nan_to_num(scale * result["per_percent"][rows])
        panel.barh(np.arange(bars), lengths, color=np.where(lengths < 0, "C0", "C1").tolist())
        panel.set_yticks(np.arange(bars), [*map(verbatim, result["parameter"][rows].tolist())])
        panel.axvline(0, color="black", linewidth=0.8)
        panel.set(xlabel=f"{shown} for +1 %", ylim=(bars - 0.4, -0.6))
        panel.set_title(verbatim(f"{quantity} = {value:.4g} {unit}"), fontsize="medium")
        panel.locator_params("x", nbins=5)
        panel.grid(axis="x", alpha=0.3)
    for panel in axes[len(quantities) :]:
        panel.remove()
    return figure
