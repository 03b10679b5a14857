"""Carrying a solution over to a mesh that has further lines."""

import numpy as np

from dsim.arrays import Floats
from dsim.device import Mesh
from dsim.discrete.equations import DeviceEquations


def tabulated(device: DeviceEquations, u: Floats) -> Floats:
    """A state by x line, y line and kind of unknown."""
    unknowns = device.boxes.unknowns
    table: Floats = np.zeros((len(device.boxes.area), len(unknowns.kinds)))
    for species in unknowns.species:  # where a carrier is not confined, it feels the potential
        if (kind := f"{species.name}_potential") in unknowns.kinds:
            table[:, unknowns.kinds.index(kind)] = u[species.potential]
    table[unknowns.node, unknowns.kind] = u
    return table.reshape(*device.boxes.layout.mesh.shape, -1)


def untabulated(device: DeviceEquations, table: Floats) -> Floats:
    """The state in such a table."""
    unknowns = device.boxes.unknowns
    return table.reshape(-1, len(unknowns.kinds))[unknowns.node, unknowns.kind]


def resampled(table: Floats, before: Mesh, after: Mesh) -> Floats:
    """Such a table, on other lines."""
    for lines, further in (before.x, after.x), (before.y, after.y):
        weights = np.array([np.interp(further, lines, unit) for unit in np.eye(len(lines))])
        table = np.einsum("ij,ikq->kjq", weights, table, optimize=True)
    return table


def interpolated(old: DeviceEquations, u: Floats, new: DeviceEquations) -> Floats:
    """The state `u` of one discretisation, as a guess for another of the same structure."""
    before, after = old.boxes.layout.mesh, new.boxes.layout.mesh
    return untabulated(new, resampled(tabulated(old, u), before, after))
