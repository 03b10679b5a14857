"""The picture of each kind of result. A new kind takes a function and a line in CHARTS."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from matplotlib.figure import Figure

from dsim.arrays import Floats
from dsim.errors import InputError
from dsim.output.plots.comparison import comparison_figure
from dsim.output.plots.convergence import convergence_figure
from dsim.output.plots.cuts import cut_figure
from dsim.output.plots.film import film_figure
from dsim.output.plots.fit import fit_figure
from dsim.output.plots.gallery import figures_of
from dsim.output.plots.mesh_error import mesh_error_figure
from dsim.output.plots.mobility import Curve, mobility_figure, profile_figure
from dsim.output.plots.overlay import overlaid
from dsim.output.plots.sensitivity import sensitivity_figure
from dsim.output.plots.trends import trend_figure
from dsim.results import Result
from dsim.results.table import columns_of, rows_of

STILL = 1e-5  # V between drain and source, below which their current is only rounding


def chart_of(result: Result, **options: Any) -> Figure:
    """The one figure that tells most about a result. `options` go to its kind's function."""
    is_mobility = result.kind == "dc" and ("mu_eff" in result or "e_total" in result)
    draw = CHARTS.get("mobility" if is_mobility else result.kind, _analysis)
    if not (result.points and (figure := draw(result, **options))):
        raise InputError("the result has neither curves nor fields to plot")
    return figure


def _analysis(result: Result) -> Figure | None:
    """Its curves with any C-V curves, those alone if no current flows, or else its maps."""
    curves = dict(figures_of(replace(result, fields={})))
    if not curves:
        return next((figure for _, figure in figures_of(result)), None)
    conductances = {name[3:]: abs(v).max() for name, v in result.items() if name[:4] == "gds("}
    if conductances and all(
        abs(result[f"id{m}"]).max() < STILL * g for m, g in conductances.items()
    ):
        curves.pop("curves", None)
    first, *others = curves.values()
    return overlaid([("", figure) for figure in curves.values()]) if others else first


def _study(result: Result) -> Figure | None:
    """Against the varied name that takes the most values."""
    name = max(result.axes, key=lambda axis: len(set(result[axis].tolist())))
    return trend_figure(rows_of(result), name, result.axes, result.details["figures"], result.title)


def _mobility(result: Result, measured: Sequence[tuple[str, Floats, Floats]] = ()) -> Figure:
    # A result that dsim 0.1.0 saved names no carrier; a sweep to negative voltages is of holes.
    usual = {"electron": not result.axes or result[result.axes[0]].mean() >= 0, "axes": result.axes}
    cases, parts = result.details.get("cases", {"": usual}), defaultdict(list)
    for row in rows_of(result):
        case = cases[label := row.get("case") or ""]
        outer = (f"{source}={row[source]:g}" for source in case["axes"][1:])
        parts[" ".join([case.get("name", label), *outer]).strip(), case["electron"]].append(row)
    curves = [Curve(*key, columns_of(rows)) for key, rows in parts.items()]
    if "mu_eff" in result:
        return mobility_figure(curves, result.title, measured)
    return profile_figure(curves, result.title)


CHARTS: dict[str, Callable[..., Figure | None]] = {
    "compare": comparison_figure,
    "convergence": convergence_figure,
    "cut": cut_figure,
    "fit": fit_figure,
    "film": film_figure,
    "mesh_error": mesh_error_figure,
    "mobility": _mobility,
    "sensitivity": sensitivity_figure,
    "study": _study,
}
