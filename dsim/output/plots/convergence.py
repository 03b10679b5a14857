"""How Newton's method fares in each variant of the convergence study."""

from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dsim.output.plots.canvas import panels, verbatim
from dsim.results import Result


def convergence_figure(result: Result) -> Figure:
    """For each region: the residuals at one point, and below them the iterations of all points."""
    regions = result.details
    figure, axes = panels(2, len(regions), result.title, size=(4.8 if len(regions) > 1 else 8, 3.2))
    for column, (region, histories) in enumerate(regions.items()):
        residuals, effort = axes[column], axes[column + len(regions)]
        point = _telling_point(histories)
        for index, (variant, history) in enumerate(histories.items()):
            # Variants often coincide: each is drawn thinner than the one before.
            later = len(histories) - index
            look: dict[str, Any] = {
                "color": f"C{index}",
                "linewidth": 0.4 + 0.4 * later,
                "label": variant,
            }
            runs = history["residuals"][point] if point < len(history["residuals"]) else []
            residuals.plot(runs[0] if runs else [], "o-", markersize=2 + later, **look)
            effort.plot([0, *accumulate(history["iterations"])], **look)
        if residuals.dataLim.y1 > 0:
            residuals.set_yscale("log")
        for panel in residuals, effort:
            panel.xaxis.set_major_locator(MaxNLocator(integer=True))
        residuals.set(
            title=verbatim(f"{region}: point {point + 1}"),
            xlabel="iteration",
            ylabel="scaled residual",
        )
        effort.set(xlabel="points solved", ylabel="iterations so far")
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, fontsize="small"
    )
    return figure


def _telling_point(histories: Mapping[str, Any]) -> int:
    """The last that all variants tried, leaving aside those that never reached the first."""
    reached = [len(history["residuals"]) for history in histories.values() if history["iterations"]]
    return min(reached, default=1) - 1
