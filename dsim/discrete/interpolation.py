"""Carrying a solution over to a mesh that has further lines."""

import numpy as np

from dsim.arrays import Floats
from dsim.discrete.equations import DeviceEquations


def interpolated(old: DeviceEquations, u: Floats, new: DeviceEquations) -> Floats:
    """The state `u` of one discretisation, as a guess for another of the same structure."""
    known, wanted = old.boxes.unknowns, new.boxes.unknowns
    table: Floats = np.zeros((len(old.boxes.area), len(known.kinds)))
    for species in known.species:  # where a carrier is not confined, it feels the potential
        if (kind := f"{species.name}_potential") in known.kinds:
            table[:, known.kinds.index(kind)] = u[species.potential]
    table[known.node, known.kind] = u
    table = table.reshape(*old.boxes.layout.mesh.shape, -1)
    before, after = old.boxes.layout.mesh, new.boxes.layout.mesh
    for lines, further in (before.x, after.x), (before.y, after.y):
        weights = np.array([np.interp(further, lines, unit) for unit in np.eye(len(lines))])
        table = np.einsum("ij,ikq->kjq", weights, table, optimize=True)
    return table.reshape(-1, len(known.kinds))[wanted.node, wanted.kind]
