"""The cells of the channels, as columns that run inwards from an interface."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.device import Channel
from dsim.device.mesh import cells_in
from dsim.discrete.boxes import Boxes
from dsim.discrete.medium import Medium
from dsim.physics.constants import CHARGE, MICRON, VACUUM_PERMITTIVITY

#: For each side that an interface can be on: the axis and the sense of the way inwards.
INWARDS = {"top": (1, 1), "right": (0, -1), "bottom": (1, -1), "left": (0, 1)}


class Columns(NamedTuple):
    """The channel cells whose interface is on one side, and for each its column's..."""

    axis: int
    inwards: int
    cells: Ints
    interface: Ints  # edge at the interface
    far_side: Ints  # edge where the semiconductor ends
    thickness: Floats  # distance between the two, in cm


def channel_columns(boxes: Boxes, medium: Medium) -> Iterator[Columns]:
    """The cells of each side that has any. A cell in two channels goes to the nearer interface."""
    count = boxes.cells.size
    nearest, sides = np.full(count, np.inf), np.full(count, "", "U6")
    interface, far_side = np.zeros((2, count), int)
    thickness = np.zeros(count)
    for channel in boxes.layout.device.channels:
        for cells, depths, *column in _walk(boxes, medium, channel):
            nearer = depths < nearest[cells] * (1 - 1e-9)
            cells = cells[nearer]
            nearest[cells], sides[cells] = depths[nearer], channel.side
            interface[cells], far_side[cells], thickness[cells] = column
    for side, (axis, inwards) in INWARDS.items():
        if len(cells := np.flatnonzero(sides == side)):
            yield Columns(axis, inwards, cells, interface[cells], far_side[cells], thickness[cells])


def _walk(
    boxes: Boxes, medium: Medium, channel: Channel
) -> Iterator[tuple[Ints, Floats, int, int, float]]:
    """For each column: its cells, their centres' depths, its two end edges and its thickness."""
    layout = boxes.layout
    axis, inwards = INWARDS[channel.side]
    near, far = (0, 1)[::inwards]
    in_box = np.zeros(boxes.cells.shape, bool)
    in_box[cells_in(layout.mesh, channel.box)] = True
    for line in np.moveaxis(boxes.cells, axis, 1)[:, ::inwards]:
        boxed = in_box.flat[line]
        if not boxed.any():
            continue
        line = line[boxed.argmax() :]
        line = line[np.logical_and.accumulate(layout.semiconductor.flat[line])]
        if not len(line):
            continue
        interface = boxes.cell_edges[line[0], 1 - axis, near]
        ends, cover = [boxes.tail[interface], boxes.head[interface]], boxes.beside[interface, near]
        if cover < 0 or not layout.insulator.flat[cover] or (layout.terminal.flat[ends] >= 0).any():
            continue
        heights = boxes.length[boxes.cell_edges[line, axis, 0]]
        tops = np.cumsum(heights) - heights
        depth = np.inf if channel.depth is None else channel.depth * MICRON
        if depth == 0:
            depth = _debye_length(boxes, medium, line[0], ends)
        kept = in_box.flat[line] & (tops < depth * (1 - 1e-9))
        far_side = boxes.cell_edges[line[-1], 1 - axis, far]
        yield line[kept], (tops + heights / 2)[kept], interface, far_side, heights.sum()


def _debye_length(boxes: Boxes, medium: Medium, cell: int, ends: list[int]) -> float:
    layout = boxes.layout
    doping = max(
        np.mean(values.flat[ends])
        for values in (layout.donors, layout.acceptors, medium.at_nodes["intrinsic"])
    )
    permittivity = layout.permittivity.flat[cell] * VACUUM_PERMITTIVITY
    return float(np.sqrt(permittivity * medium.thermal_voltage / (CHARGE * doping)))
