"""The curves of several figures on one set of axes, which may be the user's own.

Each kind of result draws a figure of its own, and the lines are copied from there. So every kind
can be overlaid without knowing of it.
"""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator

from dsim.errors import InputError
from dsim.output.plots.canvas import panels, verbatim
from dsim.output.plots.coinciding import separate
from dsim.output.plots.cuts import CUT
from dsim.output.plots.lines import RING, ring
from dsim.output.plots.scales import use_prefixes

_LOOK = "color", "linestyle", "linewidth", "marker", "markersize", "fillstyle", "alpha"
_STYLES = "-", "--", ":", "-."
_MOST_LABELS = 24


def axes_of(given: Any) -> list[Axes]:
    """None, one Axes or an array of them, as a list."""
    axes = [] if given is None else list(np.ravel(np.array(given, object)))
    if not all(isinstance(panel, Axes) for panel in axes):
        raise InputError("ax must be a matplotlib Axes, or a list of them")
    return axes


def overlaid(figures: Sequence[tuple[str, Figure]], axes: Sequence[Axes] = ()) -> Figure:
    """Panels that show the same quantity become one. Given `axes` take the first of them."""
    groups: dict[tuple[str, str, str], list[tuple[str, Axes]]] = {}
    for label, figure in figures:
        for panel in figure.axes:
            if panel.lines and not panel.images:
                unit = panel.get_xlabel().rpartition("(")[2]
                groups.setdefault((_quantity(panel), unit, panel.get_title()), []).append(
                    (label, panel)
                )
    if not groups:
        raise InputError("there are no curves to overlay")
    if not axes:
        titles = {figure.get_suptitle() for _, figure in figures}
        columns = min(len(groups), 2 if len(groups) <= 4 else 3)
        title = titles.pop().replace(r"\$", "$") if len(titles) == 1 else ""
        _, axes = panels(-(-len(groups) // columns), columns, title, size=(4.8, 3.6))
        for unused in axes[len(groups) :]:
            unused.remove()
    for target, sources in zip(axes, groups.values(), strict=False):
        _copy_frame([panel for _, panel in sources], target)
        for label, panel in sources:
            _copy_lines(panel, target, verbatim(label))
        if not _is_cut(sources[0][1]):
            separate(target)
        use_prefixes(target)
        if 0 < len(target.get_legend_handles_labels()[1]) <= _MOST_LABELS:
            target.legend(fontsize="small")
    return axes[0].figure.figure  # type: ignore[return-value]


def _quantity(panel: Axes) -> str:
    """`current (A)` of `id(m1): current (A)`."""
    return panel.get_ylabel().rpartition(": ")[2]


def _copy_frame(sources: Sequence[Axes], target: Axes) -> None:
    first = sources[0]
    same = len({panel.get_ylabel() for panel in sources}) == 1
    target.set(
        xscale=first.get_xscale(),
        yscale=first.get_yscale(),
        xlabel=", ".join(dict.fromkeys(panel.get_xlabel() for panel in sources)),
        ylabel=first.get_ylabel() if same else _quantity(first),
        title=target.get_title() or first.get_title(),
    )
    if all(map(_is_cut, sources)):
        x, y = np.sort([[panel.get_xlim(), panel.get_ylim()] for panel in sources]).transpose(
            1, 0, 2
        )
        if target.lines:
            x, y = np.append(x, target.get_xlim()), np.append(y, target.get_ylim())
        target.set(xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
    for theirs, ours in (first.xaxis, target.xaxis), (first.yaxis, target.yaxis):
        if isinstance(theirs.get_major_locator(), FixedLocator):  # words, as a study may vary
            ours.set_major_locator(copy.copy(theirs.get_major_locator()))
        ours.set_major_formatter(copy.copy(theirs.get_major_formatter()))


def _copy_lines(source: Axes, target: Axes, label: str) -> None:
    """A result has a colour of its own or, if its curves need colours themselves, a line style.

    Grey lines among coloured ones are references or keys, and are drawn once.
    """
    turn = len({line.get_gid() or id(line) for line in target.lines})
    lines = [line for line in source.lines if line.get_transform() == source.transData]
    colours = {to_rgb(line.get_color()) for line in lines if not _is_grey(line)}
    named = False
    for line in lines:
        look = {name: getattr(line, f"get_{name}")() for name in _LOOK}
        own = "" if str(line.get_label()).startswith("_") else str(line.get_label())
        if _is_cut(source):  # its line styles tell its curves apart
            look |= {"color": f"C{turn % 10}", "alpha": 0.3 if look["linewidth"] >= 3 else None}
            own = ", ".join(filter(None, [label, own]))
        elif not (
            colours and _is_grey(line) and (len(colours) == 1 or not np.size(line.get_xdata()))
        ):
            if len(colours) <= 1:
                look["color"] = f"C{turn % 10}"
            elif look["linestyle"] == "-":
                look["linestyle"] = _STYLES[turn % len(_STYLES)]
            if own or not named:
                own, named = ", ".join(filter(None, [label, own])), True
        elif own in target.get_legend_handles_labels()[1]:
            continue
        target.plot(*line.get_data(), label=own, gid=f"result {turn}", **look)
    for mark in (mark for mark in source.collections if mark.get_gid() == RING):
        colour = f"C{turn % 10}" if len(colours) <= 1 else mark.get_edgecolor()
        x, y = np.asarray(mark.get_offsets())[0]
        ring(target, x, y, colour)


def _is_cut(panel: Axes) -> bool:
    return panel.get_gid() == CUT


def _is_grey(line: Line2D) -> bool:
    return len(set(to_rgb(line.get_color()))) == 1
