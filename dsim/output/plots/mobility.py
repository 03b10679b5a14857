"""Effective mobility against effective field, and local mobility along a channel."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from dsim.arrays import Floats
from dsim.output.plots.canvas import panels, verbatim
from dsim.output.plots.coinciding import separate
from dsim.physics.mobility.effective import published_constants
from dsim.physics.mobility.local import surface_fit

MEGA = 1e6
MOST_LABELS = 12
MOBILITY_UNIT = "cm\u00b2/Vs"
ROUTES = {"mu_eff_lab": ("o", "from the drain conductance"), "mu_eff_cv": ("+", "from split C-V")}


class Curve(NamedTuple):
    """The columns of one sweep."""

    label: str
    electron: bool
    columns: Mapping[str, Any]


def mobility_figure(
    curves: Sequence[Curve],
    title: str = "",
    measured: Sequence[tuple[str, Floats, Floats]] = (),
    bulk: Sequence[Curve] = (),
) -> Figure:
    """The curves beside the universal fit, and how far they are from it.

    `measured` are labels, fields and mobilities. Each of `bulk` is drawn dotted, like its curve.
    """
    figure, (main, apart) = panels(1, 2, title, size=(4.8, 4.0))
    for index, (label, electron, columns) in enumerate(curves):
        look: dict[str, Any] = {"color": f"C{index}", "markersize": 3.5, "fillstyle": "none"}
        named = verbatim(label or "mean over the layer") if len(curves) <= MOST_LABELS else None
        marker = "s" if len(columns["e_eff"]) == 1 else ""
        traces: list[Any] = [("e_eff", "mu_eff", {"label": named, "marker": marker})]
        traces += [
            ("e_eff_lab", name, {"marker": marker, "linestyle": "", "alpha": 0.6})
            for name, (marker, _) in ROUTES.items()
            if name in columns
        ]
        for x, y, style in traces:
            fit = surface_fit(columns[x], published_constants(electron))
            main.plot(columns[x] / MEGA, columns[y], **look, **style)
            apart.plot(columns[x] / MEGA, 100 * (columns[y] / fit - 1), **look, **style)
    for index, (_, _, columns) in enumerate(bulk):
        main.plot(columns["e_eff"] / MEGA, columns["mu_eff"], ":", color=f"C{index}")
    for (label, field, mobility), marker in zip(measured, "xv^D*" * len(measured), strict=False):
        main.plot(field / MEGA, mobility, "k" + marker, markersize=5, label=verbatim(label))
    separate(apart)
    field = np.linspace(0, main.dataLim.x1, 200)
    for electron in sorted({curve.electron for curve in curves}, reverse=True):
        label = f"universal curve, {'electrons' if electron else 'holes'}"
        fit = surface_fit(field * MEGA, published_constants(electron))
        main.plot(field, fit, "k--" if electron else "k-.", linewidth=1, label=label)
    for name, (marker, label) in ROUTES.items():
        if any(name in curve.columns for curve in curves):
            main.plot([], [], marker, color="gray", fillstyle="none", markersize=4, label=label)
    if bulk:
        main.plot([], [], ":", color="gray", label="bulk mobility")
    apart.axhline(0, color="black", linewidth=0.8)
    # Asking the axes would drop the curve of a deck whose name begins with an underscore.
    shown = [line for line in main.get_lines() if not str(line.get_label()).startswith("_child")]
    labels = [str(line.get_label()) for line in shown]
    figure.legend(shown, labels, loc="outside lower center", ncols=4, fontsize="small")
    main.set(ylabel=f"effective mobility ({MOBILITY_UNIT})", ylim=(0, None))
    apart.set(ylabel="above the universal curve (%)")
    for panel in main, apart:
        panel.set(xlabel="effective field (MV/cm)")
    return figure


def profile_figure(curves: Sequence[Curve], title: str = "") -> Figure:
    """Field and mobility along the channel, and one against the other."""
    figure, (field, mobility, both) = panels(1, 3, title, size=(3.8, 3.6))
    for index, (label, _, columns) in enumerate(curves):
        color, total = f"C{index}", columns["e_total"] / MEGA
        field.plot(columns["position"], total, color=color, label=verbatim(label or "simulated"))
        mobility.plot(columns["position"], columns["mobility"], color=color)
        both.plot(total, columns["mobility"], ".-", color=color, linewidth=0.6)
        order = np.argsort(total)
        both.plot(total[order], np.array(columns["mu_dai"], float)[order], "--", color=color)
    if any(any(curve.columns["mu_dai"]) for curve in curves):
        both.plot([], [], "--", color="gray", label="formula of Dai et al.")
        both.legend(fontsize="small")
    if len(curves) <= MOST_LABELS:
        field.legend(fontsize="small")
    along, strength = "position (\u00b5m)", "total field (MV/cm)"
    local = f"local mobility ({MOBILITY_UNIT})"
    field.set(xlabel=along, ylabel=strength)
    mobility.set(xlabel=along, ylabel=local)
    both.set(xlabel=strength, ylabel=local)
    return figure
