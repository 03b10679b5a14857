"""The figures of a study against one of its varied names."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, NullLocator

from dsim.extract.merit import UNITS
from dsim.output.plots.canvas import panels, verbatim
from dsim.output.plots.coinciding import separate

Row = Mapping[str, Any]
MOST_PANELS, MOST_LABELS, MOST_CURVES = 12, 10, 100
_METHODS = {"linear": ("o", "from id"), "sqrt": ("s", "from \u221aid")}  # of vth
_PANEL = 3.7, 2.8  # inches


def trend_figure(
    rows: Sequence[Row], name: str, varied: Sequence[str], figures: Sequence[str], title: str = ""
) -> Figure | None:
    """A panel for each figure, and a curve for each combination of the other varied names.

    None if `name` takes only one value, or if there is no figure to draw.
    """
    rows = [row for row in rows if row[name] is not None]
    values, shown = list(dict.fromkeys(row[name] for row in rows)), _worth_drawing(rows, figures)
    if len(values) < 2 or not shown:
        return None
    is_numeric = not any(isinstance(value, str) for value in values)
    place = {value: value if is_numeric else k for k, value in enumerate(values)}
    curves = _curves(sorted(rows, key=lambda row: place[row[name]]), set(varied) - {name})
    if any(value is True for row in rows for key, value in row.items() if "extrinsic" in key):
        title = f"{title} (extrinsic)".strip()
    columns = min(len(shown), 4 if len(shown) in (7, 8) or len(shown) > 9 else 3)
    legend_lines = math.ceil(len(curves) / columns) if 1 < len(curves) <= MOST_LABELS else 0
    figure, axes = _grid(math.ceil(len(shown) / columns), columns, title, legend_lines)
    for panel, column in zip(axes, shown, strict=False):
        for k, (label, curve) in enumerate(curves.items()):
            panel.plot(
                [place[row[name]] for row in curve],
                np.array([row[column] for row in curve], float),
                "o-" if is_numeric and label is not None else "o",
                color=colormaps["viridis"](0.85 * k / max(len(curves) - 1, 1)),
                markersize=4,
                label=verbatim(label or ""),
            )
        if column.partition("(")[0] == "vth":
            _mark_methods(panel, rows, column, [place[row[name]] for row in rows])
        unit = UNITS.get(column.partition("(")[0])
        _scale_x(panel, values)
        _scale_y(panel, [row[column] for row in rows if row[column] is not None], unit)
        separate(panel)
        panel.set(xlabel=verbatim(name), ylabel=verbatim(f"{column} ({unit})" if unit else column))
    for panel in axes[len(shown) :]:
        panel.remove()
    if legend_lines:
        handles = axes[0].get_lines()[: len(curves)]
        figure.legend(handles=handles, loc="lower center", ncols=columns, frameon=False)
    return figure


def _mark_methods(panel: Axes, rows: Sequence[Row], column: str, x: Sequence[float]) -> None:
    """An outline round each threshold tells how it was extrapolated."""
    methods, marks = [row.get(column.replace("vth", "vth_method", 1)) for row in rows], []
    for method, (marker, label) in _METHODS.items():
        if chosen := [k for k, used in enumerate(methods) if used == method]:
            points = [x[k] for k in chosen], [rows[k][column] for k in chosen]
            marks += panel.plot(*points, marker, color="gray", fillstyle="none", ms=8, label=label)
    if marks:
        panel.legend(handles=marks, fontsize="small")


def _grid(rows: int, columns: int, title: str, legend_lines: int) -> tuple[Figure, list[Axes]]:
    """With fixed margins: working them out would take longer than solving a case or two."""
    figure, axes = panels(rows, columns, title, _PANEL)
    figure.set_layout_engine(None)
    below = 0.6 + 0.25 * legend_lines
    width, height = _PANEL[0] * columns + 0.2, _PANEL[1] * rows + below - 0.2
    figure.set_size_inches(width, height)
    figure.subplots_adjust(1 / width, below / height, 1 - 0.2 / width, 1 - 0.5 / height, 0.37, 0.28)
    return figure, axes


def _worth_drawing(rows: Sequence[Row], figures: Sequence[str]) -> list[str]:
    """The figures of merit or, without any, the other columns that change."""
    values = {name: {row[name] for row in rows} - {None} for name in figures}
    merits = [name for name in figures if values[name] and name.partition("(")[0] in UNITS]
    return (merits or [name for name in figures if len(values[name]) > 1])[:MOST_PANELS]


def _curves(rows: Sequence[Row], others: set[str]) -> Mapping[str | None, Sequence[Row]]:
    """Rows by the label of their curve. Cases that lie on no grid are points, under None."""
    changing = [name for name in sorted(others) if len({row[name] for row in rows}) > 1]
    curves: dict[str | None, list[Row]] = defaultdict(list)
    for row in rows:
        curves[", ".join(f"{name} = {_text(row[name])}" for name in changing)].append(row)
    return curves if len(curves) <= min(MOST_CURVES, len(rows) - 1) else {None: rows}


def _scale_x(panel: Axes, x: Sequence[float | str]) -> None:
    if any(isinstance(value, str) for value in x):
        panel.set_xticks(range(len(x)), [verbatim(_text(value))[:20] for value in x])
        panel.set_xlim(-0.5, len(x) - 0.5)
    elif _decades(x) >= 1:
        panel.set_xscale("log")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.xaxis.set_major_locator(LogLocator(subs=(1, 3) if _decades(x) < 2.5 else (1,)))
        panel.xaxis.set_minor_locator(NullLocator())
        if not 1e-3 <= float(min(x)) <= float(max(x)) < 1e5:  # long numbers, such as dopings
            panel.xaxis.set_major_formatter(lambda value, _: f"{value:.0e}".replace("+", ""))
    else:
        panel.locator_params(axis="x", nbins=5)


def _scale_y(panel: Axes, y: Sequence[float], unit: str | None) -> None:
    if unit in ("A", "S", "ohm", None) and _decades(y) >= 1:
        panel.set_yscale("log")
        if unit:
            panel.yaxis.set_major_formatter(EngFormatter(unit.replace("ohm", "\u03a9")))
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if _decades(y) < 2 else (1,)))
        panel.yaxis.set_minor_locator(NullLocator())


def _decades(values: Sequence[Any]) -> float:
    """That the values span, or 0 if no logarithmic axis can show them."""
    return math.log10(max(values) / min(values)) if min(values) > 0 else 0.0


def _text(value: float | str | None) -> str:
    return f"{value:g}" if isinstance(value, float) else value or "as in the deck"
