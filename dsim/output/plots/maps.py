"""Maps of the inside of a transistor."""

from typing import NamedTuple

import numpy as np
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure

from dsim.arrays import Floats, Mask
from dsim.extract.cuts import choose_line, cut_along
from dsim.extract.cuts.lines import is_one_dimensional
from dsim.output.plots.canvas import panels
from dsim.output.plots.cuts import cut_figure
from dsim.output.plots.section import Section
from dsim.results import Fields


class _Map(NamedTuple):
    label: str
    values: Floats
    cells: Mask
    colours: str
    decades: int = 0  # shown below the peak; 0 for a linear scale


def map_figure(fields: Fields, title: str = "") -> Figure:
    """Potential, densities, current and mobility: on linear axes above, and stretched below."""
    if is_one_dimensional(fields):
        return cut_figure(cut_along(fields, choose_line(fields)), title)
    maps = _maps(fields)
    figure, axes = panels(2, len(maps), title, size=(3.9, 3.9), grid=False)
    solid = np.where(maps[0].cells, 0.0, np.nan)
    for column, (label, values, cells, colours, decades) in enumerate(maps):
        # The semiconductor sets the scale, or the oxide's large voltage would flatten the rest.
        scale = _scale(values[np.isfinite(fields["electron_density"])], decades)
        below, above = np.any(values < scale.vmin), np.any(values > scale.vmax)
        pair = axes[column :: len(maps)]
        for panel, stretched in zip(pair, (False, True), strict=True):
            section = Section(panel, fields.x, fields.y, stretched)
            section.fill(solid, cmap=ListedColormap(["0.85"]))
            key = section.shade(np.clip(values, scale.vmin, scale.vmax), cells, scale, colours)
        ends = ("neither", "min", "max", "both")[int(below) + 2 * int(above)]
        figure.colorbar(key, ax=pair, location="top", label=label, extend=ends).minorticks_off()
    return figure


def _scale(values: Floats, decades: int) -> Normalize:
    low, high = (np.nanmin(values), np.nanmax(values)) if np.isfinite(values).any() else (0, 0)
    if decades:
        floor = min(max(high * 10.0**-decades, low), high / 100)
        return LogNorm(floor, high) if floor > 0 else Normalize(0, 1)
    margin = 0.0 if high - low > 1e-6 * abs(high) else 0.05 * abs(high) or 1.0
    return Normalize(low - margin, high + margin)  # a constant must not show its rounding


def _maps(fields: Fields) -> list[_Map]:
    solid, semiconductor = _cells_with(fields, "field"), _cells_with(fields, "electron_mobility")
    total = (fields[f"electron_current_{axis}"] + fields[f"hole_current_{axis}"] for axis in "xy")
    carrier, axis = _main_flow(fields)
    mobility = fields[f"{carrier}_mobility_{axis}"]
    return [
        _Map("potential (V)", fields["potential"], solid, "viridis"),
        _Map("electron density (cm⁻³)", fields["electron_density"], semiconductor, "magma", 12),
        _Map("hole density (cm⁻³)", fields["hole_density"], semiconductor, "magma", 12),
        _Map("current density (A/cm²)", np.hypot(*total), semiconductor, "inferno", 6),
        _Map(f"{carrier} mobility along {axis} (cm²/Vs)", mobility, semiconductor, "cividis"),
    ]


def _cells_with(fields: Fields, quantity: str) -> Mask:
    """The cells that have a quantity on all four edges."""
    along_x, along_y = (np.isfinite(fields.raw[f"{quantity}_{axis}"]) for axis in "xy")
    return along_x[:, :-1] & along_x[:, 1:] & along_y[:-1] & along_y[1:]


def _main_flow(fields: Fields) -> tuple[str, str]:
    """The carrier and the axis with the densest current: those of the channel, if it is on."""

    def peak(flow: tuple[str, str]) -> float:
        return np.nan_to_num(abs(fields.raw["{}_current_{}".format(*flow)])).max()

    return max(((carrier, axis) for carrier in ("electron", "hole") for axis in "xy"), key=peak)
