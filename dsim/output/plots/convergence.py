"""How Newton's method fares in each variant of the convergence study."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, Protocol

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dsim.output.plots.canvas import panels, verbatim


class History(Protocol):
    """One variant's work at each point of a sweep."""

    variant: str
    runs: list[list[list[float]]]  # the residuals of each Newton run
    iterations: list[int]


def convergence_figure(regions: Mapping[str, Sequence[History]], title: str = "") -> Figure:
    """For each region: the residuals at one point, and below them the iterations of all points."""
    figure, axes = panels(2, len(regions), title, size=(4.8 if len(regions) > 1 else 8, 3.2))
    for column, (region, histories) in enumerate(regions.items()):
        residuals, effort = axes[column], axes[column + len(regions)]
        point = _telling_point(histories)
        for index, history in enumerate(histories):
            # Variants often coincide: each is drawn thinner than the one before.
            later = len(histories) - index
            look: dict[str, Any] = {
                "color": f"C{index}",
                "linewidth": 0.4 + 0.4 * later,
                "label": history.variant,
            }
            runs = history.runs[point] if point < len(history.runs) else []
            residuals.plot(runs[0] if runs else [], "o-", markersize=2 + later, **look)
            effort.plot([0, *accumulate(history.iterations)], **look)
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


def _telling_point(histories: Sequence[History]) -> int:
    """The last that all variants tried, leaving aside those that never reached the first."""
    reached = [len(history.runs) for history in histories if history.iterations]
    return min(reached, default=1) - 1
