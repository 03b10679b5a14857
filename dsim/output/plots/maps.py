"""Maps of the inside of a device."""

from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, LogNorm, Normalize, SymLogNorm
from matplotlib.figure import Figure, FigureBase

from dsim.extract.cuts import choose_line, cut_along
from dsim.extract.cuts.landmarks import Frame, active_frame, anatomy_in
from dsim.extract.cuts.lines import is_layered
from dsim.output import outlines
from dsim.output.plots.canvas import panels, verbatim
from dsim.output.plots.cuts import cut_figure
from dsim.output.plots.scales import use_prefixes
from dsim.output.plots.section import Section
from dsim.output.quantities import Quantity, limits, quantities
from dsim.output.traces import INSULATORS, METAL
from dsim.results import Fields

_BLOCK, _RIM = (3.9, 5.75), 0.35  # inches: for one quantity, and for the title and the key
_KEY = (
    "Upper panels: the active region.   Lower panels: the whole device, every mesh space equally "
    "wide.   Dashed: junctions.   Bars: contacts."
)


def map_figure(fields: Fields, title: str = "") -> Figure:
    """Each quantity in the active region and, below that, over the whole stretched mesh.

    A device that varies in one direction alone is drawn as a cut.
    """
    if is_layered(fields):
        return cut_figure(cut_along(fields, choose_line(fields)), title)
    shown = [each for each in quantities(fields) if each.scale != "signed" or _matters(each)]
    frame, blocks = active_frame([fields]), -(-len(shown) // 4)
    columns = -(-len(shown) // blocks)
    width, height = _BLOCK[0] * columns, _BLOCK[1] * blocks + 2 * _RIM
    figure, (unused,) = panels(title=title, size=(width, height - 0.3))
    figure.set_layout_engine(None)  # working out the margins would take longer than drawing
    unused.remove()

    def place(index: int, top: float, tall: float) -> Axes:
        row, column = divmod(index, columns)
        left, bottom = column * _BLOCK[0] + 0.8, height - _RIM - row * _BLOCK[1] - top - tall
        wide = _BLOCK[0] - 1.05
        return figure.add_axes((left / width, bottom / height, wide / width, tall / height))

    for index, quantity in enumerate(shown):
        key = draw_map(place(index, 0.8, 1.9), fields, quantity, frame)
        draw_map(place(index, 3.3, 1.9), fields, quantity, None)
        _add_colour_bar(key, quantity, figure, cax=place(index, 0.55, 0.13), location="top")
    figure.suptitle(figure.get_suptitle(), y=1 - 0.1 / height)
    figure.supxlabel(_KEY, y=0.1 / height, size="medium", color="0.3")
    return figure


def draw_potential(panel: Axes, fields: Fields) -> Figure:
    """The main map of some fields, on the user's own axes. Returns their figure."""
    potential = quantities(fields)[0]
    key = draw_map(panel, fields, potential, active_frame([fields]))
    _add_colour_bar(key, potential, panel.figure, ax=panel)
    use_prefixes(panel)
    return panel.figure.figure  # type: ignore[return-value]


def draw_map(
    panel: Axes, fields: Fields, quantity: Quantity, frame: Frame | None
) -> ScalarMappable:
    """Within a frame or, without one, on the stretched mesh. Returns the key to its colours."""
    anatomy, section = anatomy_in(fields), Section(panel, fields.x, fields.y, not frame, frame)
    scale = _scale(quantity, fields)
    tints = {"cmap": ListedColormap(INSULATORS), "vmin": -0.5, "vmax": len(INSULATORS) - 0.5}
    section.fill(outlines.insulator_colours(fields), **tints)
    cells = anatomy.material >= 0 if quantity.in_insulators else anatomy.semiconductor
    values = np.clip(quantity.values, scale.vmin, scale.vmax)
    key = section.shade(values, cells, scale, quantity.colours)
    _draw_outlines(section, fields)
    return key


def _matters(rate: Quantity) -> bool:
    """In equilibrium, only rounding is left of a rate."""
    return bool(np.nan_to_num(abs(rate.values)).max() > 1e8)


def _scale(quantity: Quantity, fields: Fields) -> Normalize:
    # The semiconductor sets the scale, or the oxide's large voltage would flatten the rest.
    low, high = limits(quantity, quantity.values[np.isfinite(fields["electron_density"])])
    if quantity.scale == "signed":
        return SymLogNorm(low, linscale=0.5, vmin=-high, vmax=high)
    return LogNorm(low, high) if quantity.scale == "log" else Normalize(low, high)


def _add_colour_bar(
    key: ScalarMappable, quantity: Quantity, figure: FigureBase, **where: Any
) -> None:
    low, high = key.get_clim()
    below, above = np.any(quantity.values < low), np.any(quantity.values > high)
    ends = ("neither", "min", "max", "both")[int(below) + 2 * int(above)]
    label = verbatim(quantity.label)
    bar = figure.colorbar(key, label=label, extend=ends, **where)
    bar.minorticks_off()
    bar.ax.tick_params(labelsize="small")
    if quantity.scale == "signed":
        bar.set_ticks(np.array([-1, -1e-4, 0, 1e-4, 1]) * high)


def _draw_outlines(section: Section, fields: Fields) -> None:
    panel, named = section.panel, set()
    edges = section.placed(outlines.borders(fields))
    panel.add_collection(LineCollection([*edges], colors="0.25", linewidths=0.6), autolim=False)
    junctions = [section.placed(line) for line in outlines.junctions(fields)]
    for look in {"colors": "0.15", "linewidths": 1.0}, {"colors": "white", "linestyles": "--"}:
        panel.add_collection(LineCollection(junctions, **{"linewidths": 1.0} | look), autolim=False)  # type: ignore[arg-type]
    low, high = np.sort([panel.get_xlim(), panel.get_ylim()]).T
    for pad in outlines.pads(fields):
        corners = section.placed(np.stack([pad.x, pad.y], 1))
        if (corners[1] < low).any() or (corners[0] > high).any():
            continue
        x, y = np.clip(corners, low, high).T
        rim = [patheffects.withStroke(linewidth=4.5, foreground="black")]
        box = x[[0, 1, 1, 0]], y[[0, 0, 1, 1]]
        panel.fill(*box, color=METAL, lw=2.5, path_effects=rim, clip_on=False, zorder=3)
        if pad.terminal not in named:
            named.add(pad.terminal)
            _name_contact(
                panel, pad.terminal, (np.array([x.mean(), y.mean()]) - low) / (high - low)
            )


def _name_contact(panel: Axes, name: str, place: np.ndarray) -> None:
    """At a `place` from 0 to 1 across and down the panel, but clear of its ticks."""
    x, y = np.clip(place, [0.1, 0.0], [0.9, 0.93])
    box = {"boxstyle": "round,pad=0.15", "color": "white", "alpha": 0.85, "linewidth": 0}
    style = {"size": "x-small", "ha": "center", "va": "center"}
    panel.text(x, 1 - y, verbatim(name), style, bbox=box, transform=panel.transAxes, zorder=4)
