"""The channels that `layer.width` lays along an interface."""

from collections.abc import Iterator

import numpy as np

from dsim.device import Box, Channel, Interface
from dsim.device.layout import Layout
from dsim.device.parts import SIDES
from dsim.device.surfaces import surface_cells


def surface_layers(layout: Layout, interface: Interface, depth: float) -> Iterator[Channel]:
    """One channel for each straight run of semiconductor under insulator, `depth` um deep."""
    x, y = layout.mesh.x, layout.mesh.y
    along_x, along_y = layout.borders(interface)
    borders = along_x[:, :-1], along_y[1:], along_x[:, 1:], along_y[:-1]
    for side, on_border in zip(SIDES, borders, strict=True):
        cells, upright = surface_cells(layout, side) & on_border, side in ("left", "right")
        along, across = (y, x) if upright else (x, y)
        steps = np.diff(np.pad(cells if upright else cells.T, ((0, 0), (1, 1))).astype(int))
        for (row, start), (_, stop) in zip(*map(np.argwhere, (steps > 0, steps < 0)), strict=True):
            run = along[[start, stop]].tolist()
            reach = across[[row, -1] if side in ("top", "left") else [0, row + 1]].tolist()
            box = Box(*reach, *run) if upright else Box(*run, *reach)
            yield Channel(box, side, depth=max(depth, 0.0), origin=interface.origin)
