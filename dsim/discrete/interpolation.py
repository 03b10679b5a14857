"""Carrying a solution over to a mesh that has further lines."""

import numpy as np

from dsim.arrays import Floats
from dsim.discrete.equations import DeviceEquations


def interpolated(old: DeviceEquations, u: Floats, new: DeviceEquations) -> Floats:
    """The state `u` of one discretisation, as a guess for another of the same structure."""
    table: Floats = np.zeros((len(old.boxes.area), 3))
    table[_places(old)] = u
    table = table.reshape(*old.boxes.layout.mesh.shape, 3)
    before, after = old.boxes.layout.mesh, new.boxes.layout.mesh
    for lines, wanted in (before.x, after.x), (before.y, after.y):
        weights = np.array([np.interp(wanted, lines, unit) for unit in np.eye(len(lines))])
        table = np.einsum("ij,ikq->kjq", weights, table, optimize=True)
    return table.reshape(-1, 3)[_places(new)]


def _places(device: DeviceEquations) -> tuple[Floats, Floats]:
    """Each unknown's node, and which of that node's it is."""
    node = device.boxes.node_of_unknown
    return node, np.arange(device.size) - device.boxes.unknown[node]
