"""How Newton's method fares in each variant of the convergence study."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dsim.output.plots.canvas import panels, plain

MARKERS = "osx^+vd"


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
            look = {"color": f"C{index}", "linewidth": 1, "markersize": 5, "fillstyle": "none"}
            style, label = MARKERS[index % len(MARKERS)] + "-", history.variant
            runs = history.runs[point] if point < len(history.runs) else []
            residuals.plot(runs[0] if runs else [], style, label=label, **look)
            counts = [count or float("nan") for count in history.iterations]
            effort.plot(range(1, len(counts) + 1), counts, style, **(look | {"markersize": 3}))
        for panel in residuals, effort:
            panel.xaxis.set_major_locator(MaxNLocator(integer=True))
            if panel.dataLim.y1 > 0:
                panel.set_yscale("log")
        residuals.set(
            title=plain(f"{region}: point {point + 1}"),
            xlabel="iteration",
            ylabel="scaled residual",
        )
        effort.set(xlabel="point of the sweep", ylabel="iterations")
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, fontsize="small"
    )
    return figure


def _telling_point(histories: Sequence[History]) -> int:
    """The last that all variants tried, leaving aside those that never reached the first."""
    reached = [len(history.runs) for history in histories if history.iterations]
    return min(reached, default=1) - 1
