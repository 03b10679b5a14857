"""Where a semiconductor lies under an insulator."""

import numpy as np

from dsim.arrays import Floats, Mask
from dsim.device.layout import Layout
from dsim.device.mesh import cells_in
from dsim.device.parts import Channel

#: Quarter turns of an array [ix, iy] that bring a side to the top (iy = 0).
_TURNS = {"top": 0, "right": -1, "bottom": 2, "left": 1}


def side_up(array: np.ndarray, side: str) -> np.ndarray:
    """A view of an array over nodes or cells, turned so that a side is at index [:, 0]."""
    return np.rot90(array, _TURNS[side])


def surface_cells(layout: Layout, side: str) -> Mask:
    """The semiconductor cells with an insulator on one side, and no contact on that edge."""
    cells = np.zeros(layout.semiconductor.shape, bool)
    free = side_up(layout.terminal < 0, side)[:, 1:-1]
    covered = side_up(layout.insulator, side)[:, :-1] & free[:-1] & free[1:]
    side_up(cells, side)[:, 1:] = covered & side_up(layout.semiconductor, side)[:, 1:]
    return cells


def gaps_and_rows(layout: Layout, side: str, among: Mask) -> tuple[Floats, Floats]:
    """For the `surface_cells` among some: the insulator's thickness and their own depth, in um.

    The thickness is that up to a contact or a semiconductor, and infinite if there is none.
    """
    spaces = np.meshgrid(np.diff(layout.mesh.x), np.diff(layout.mesh.y), indexing="ij")
    depth = side_up(spaces[side in ("top", "bottom")], side)
    insulator = side_up(layout.insulator, side)
    conducts = side_up(layout.has_carriers | (layout.terminal >= 0), side)
    gap = np.where(conducts[:-1] & conducts[1:], 0.0, np.inf)
    above = np.full(depth.shape, np.inf)
    for row in range(1, depth.shape[1]):
        through = np.minimum(gap[:, row - 1], above[:, row - 1]) + depth[:, row - 1]
        above[:, row] = np.where(insulator[:, row - 1], through, np.inf)
    cells = side_up(surface_cells(layout, side) & among, side)
    return above[cells], depth[cells]


def first_row(layout: Layout, channel: Channel) -> Mask:
    """Which cells along a channel's side are at an interface. Empty if the box has no cells."""
    cells = surface_cells(layout, channel.side)[cells_in(layout.mesh, channel.box)]
    return side_up(cells, channel.side)[:, :1].ravel()
