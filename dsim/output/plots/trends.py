"""The figures of a study against one of its varied names."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from dsim.extract.merit import UNITS
from dsim.output.plots.canvas import panels, plain

Row = Mapping[str, Any]
MOST_PANELS, MOST_LABELS, MOST_CURVES = 12, 10, 100
_PANEL = 3.7, 2.8  # inches
_WIDE_RANGE = 20  # of the largest value over the smallest: from here on an axis is logarithmic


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
    columns = min(len(shown), 4 if len(shown) in (7, 8) or len(shown) > 9 else 3)
    figure, axes = panels(math.ceil(len(shown) / columns), columns, title, _PANEL)
    for panel, column in zip(axes, shown, strict=False):
        for k, (label, curve) in enumerate(curves.items()):
            panel.plot(
                [place[row[name]] for row in curve],
                np.array([row[column] for row in curve], float),
                "o-" if is_numeric and label is not None else "o",
                color=colormaps["viridis"](0.85 * k / max(len(curves) - 1, 1)),
                markersize=4,
                label=plain(label or ""),
            )
        _scale(panel, values, [row[column] for row in rows if row[column] is not None])
        unit = UNITS.get(column.partition("(")[0])
        panel.set(xlabel=plain(name), ylabel=plain(f"{column} ({unit})" if unit else column))
    for panel in axes[len(shown) :]:
        panel.remove()
    if 1 < len(curves) <= MOST_LABELS:
        handles = axes[0].get_lines()
        figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)
    return figure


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


def _scale(panel: Axes, x: Sequence[float | str], y: Sequence[float]) -> None:
    if any(isinstance(value, str) for value in x):
        panel.set_xticks(range(len(x)), [plain(_text(value))[:20] for value in x])
        panel.set_xlim(-0.5, len(x) - 0.5)
    elif _is_wide(x):
        panel.set_xscale("log")
    if _is_wide(y):
        panel.set_yscale("log")
        if max(y) > 1e3 * min(y):
            panel.yaxis.set_minor_locator(NullLocator())
    else:
        panel.ticklabel_format(axis="y", scilimits=(-2, 4), useOffset=False)


def _is_wide(values: Sequence[Any]) -> bool:
    return 0 < _WIDE_RANGE * min(values) <= max(values)


def _text(value: float | str | None) -> str:
    return f"{value:g}" if isinstance(value, float) else value or "as in the deck"
