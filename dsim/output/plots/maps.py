"""Maps of the inside of a transistor."""

from typing import NamedTuple

import numpy as np
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure

from dsim.arrays import Floats, Mask
from dsim.output.plots.canvas import panels
from dsim.output.plots.section import Section
from dsim.results import Fields


class _Map(NamedTuple):
    label: str
    values: Floats
    cells: Mask
    colours: str
    decades: int = 0  # shown below the peak; 0 for a linear scale


def map_figure(fields: Fields, title: str = "") -> Figure:
    """Potential, densities, current and mobility: to scale above, and stretched below."""
    maps = _maps(fields)
    figure, axes = panels(2, len(maps), title, size=(3.9, 3.9), grid=False)
    insulator = np.where(maps[0].cells, 0.0, np.nan)
    for column, (label, values, cells, colours, decades) in enumerate(maps):
        scale = Normalize(np.nanmin(values), np.nanmax(values))
        if decades and (peak := np.nanmax(values)) > 0:
            floor = min(max(peak * 10.0**-decades, np.nanmin(values)), peak / 10)
            values = np.maximum(values, floor)
            scale = LogNorm(floor, peak)
        pair = axes[column :: len(maps)]
        for panel, stretched in zip(pair, (False, True), strict=True):
            section = Section(panel, fields.x, fields.y, stretched)
            section.fill(insulator, cmap=ListedColormap(["0.85"]))
            image = section.shade(values, cells, cmap=colours, norm=scale)
            view = "every mesh space equally wide" if stretched else "to scale"
            panel.set_title(view, fontsize="small", color="0.35")
        figure.colorbar(image, ax=pair, location="top", label=label)
    return figure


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
