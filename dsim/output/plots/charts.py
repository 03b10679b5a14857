"""The picture of each kind of result. A new kind takes a function and a line in CHARTS."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.figure import Figure

from dsim.arrays import Floats
from dsim.errors import InputError
from dsim.output.plots.comparison import comparison_figure
from dsim.output.plots.convergence import convergence_figure
from dsim.output.plots.film import film_figure
from dsim.output.plots.gallery import figures_of
from dsim.output.plots.mobility import Curve, mobility_figure, profile_figure
from dsim.results import Result
from dsim.results.table import columns_of, rows_of


def chart_of(result: Result, **options: Any) -> Figure:
    """The one figure that tells most about a result. `options` go to its kind's function."""
    is_mobility = result.kind == "dc" and ("mu_eff" in result or "e_total" in result)
    draw = CHARTS.get("mobility" if is_mobility else result.kind, _analysis)
    if not (result.points and (figure := draw(result, **options))):
        raise InputError("the result has neither curves nor fields to plot")
    return figure


def _analysis(result: Result) -> Figure | None:
    return next((figure for _, figure in figures_of(result)), None)


def _mobility(result: Result, measured: Sequence[tuple[str, Floats, Floats]] = ()) -> Figure:
    # A result that dsim 0.1.0 saved names no carrier; a sweep to negative voltages is of holes.
    usual = {"electron": not result.axes or result[result.axes[0]].mean() >= 0, "axes": result.axes}
    cases, parts = result.details.get("cases", {"": usual}), defaultdict(list)
    for row in rows_of(result):
        case = cases[label := row.get("case") or ""]
        outer = (f"{source}={row[source]:g}" for source in case["axes"][1:])
        parts[" ".join([label, *outer]).strip(), case["electron"]].append(row)
    curves = [Curve(*key, columns_of(rows)) for key, rows in parts.items()]
    if "mu_eff" in result:
        return mobility_figure(curves, result.title, measured)
    return profile_figure(curves, result.title)


CHARTS: dict[str, Callable[..., Figure | None]] = {
    "compare": comparison_figure,
    "convergence": convergence_figure,
    "film": film_figure,
    "mobility": _mobility,
}
