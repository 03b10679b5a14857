"""Doping averaged over each node's box, so that a junction counts where it lies."""

import numpy as np

from dsim.arrays import Floats, Mask
from dsim.device.doping import Doping, falloff, flank, on_mesh, outside, swung
from dsim.device.mesh import Mesh

_GAUSS = np.array([-1, 1]) / np.sqrt(3)  # two points integrate a cubic exactly


def box_means(doping: Doping, mesh: Mesh, doped: Mask, semiconductor: Mask) -> Floats:
    """The signed mean concentration in the semiconductor of each node's box.

    `doped` marks the cells that the profile applies to.
    """
    doping = on_mesh(doping, mesh)
    (x, x_weights, x_starts), (y, y_weights, y_starts) = (
        _quadrature(doping, lines, axis) for axis, lines in enumerate((mesh.x, mesh.y))
    )
    if doping.lateral == "rotate":
        values = swung(doping, x[:, None], y) * np.outer(x_weights, y_weights)
        quarters = np.add.reduceat(np.add.reduceat(values, x_starts, 0), y_starts, 1)
    else:
        quarters = np.outer(
            np.add.reduceat(falloff(doping, 0, x) * x_weights, x_starts),
            np.add.reduceat(falloff(doping, 1, y) * y_weights, y_starts),
        )
    areas = np.outer(np.diff(mesh.x).repeat(2), np.diff(mesh.y).repeat(2)) / 4
    dose, area = _over_boxes(quarters, doped), _over_boxes(areas, semiconductor)
    return doping.concentration * dose / np.where(area > 0, area, np.inf)


def _quadrature(doping: Doping, lines: Floats, axis: int) -> tuple[Floats, Floats, Floats]:
    """Points, as distances from the doping's box; their weights; and the first of each half cell.

    Half cells are cut wherever the profile steps or bends, so no feature is too narrow to count.
    """
    halves = np.interp(np.arange(2 * len(lines) - 1) / 2, np.arange(len(lines)), lines)
    (low, high), distances = doping.box.sides(axis), np.append(0, flank(doping, axis))
    cuts = np.append(low - distances, high + distances)
    cuts = np.union1d(halves, cuts[(lines[0] < cuts) & (cuts < lines[-1])])
    half = np.diff(cuts)[:, None] / 2
    points = (cuts[:-1, None] + half * (1 + _GAUSS)).ravel()
    starts = len(_GAUSS) * np.searchsorted(cuts, halves[:-1])
    return outside(points, low, high), half.repeat(len(_GAUSS)), starts


def _over_boxes(quarters: Floats, cells: Mask) -> Floats:
    """For each node, the sum over the quarters of those cells that meet at it."""
    padded = np.zeros(np.add(quarters.shape, 2))
    padded[1:-1, 1:-1] = quarters * cells.repeat(2, 0).repeat(2, 1)
    return padded[::2, ::2] + padded[1::2, ::2] + padded[::2, 1::2] + padded[1::2, 1::2]
