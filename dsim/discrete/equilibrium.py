"""Poisson's equation alone, which is all there is to solve at zero bias."""

import numpy as np
from scipy.sparse import coo_array, diags_array

from dsim.arrays import Floats
from dsim.discrete.equations import DeviceEquations
from dsim.solver.jacobian import Block, Jacobian, Pattern


class Equilibrium:
    """A system in the potentials alone, with both quasi-Fermi levels at zero."""

    def __init__(self, device: DeviceEquations) -> None:
        self.device, poisson = device, device.electrostatics
        self.unknowns = poisson.potentials
        count = len(self.unknowns)
        self.start = poisson.neutral[self.unknowns]
        self._free = poisson.terminal[self.unknowns] < 0
        self._carriers = np.searchsorted(self.unknowns, device.nodes["unknown"])
        ends = np.searchsorted(self.unknowns, np.stack([poisson.tail, poisson.head], 1)).ravel()
        edges = np.arange(len(ends)) // 2
        drop = coo_array((np.tile([1.0, -1.0], len(ends) // 2), (edges, ends))).tocsr()
        laplacian = diags_array(self._free * 1.0) @ drop.T @ diags_array(poisson.capacitance) @ drop
        self._matrix = matrix = (laplacian + diags_array(1.0 - self._free)).tocsr()
        matrix.sort_indices()
        rows = np.repeat(np.arange(count), np.diff(matrix.indptr))
        self._diagonal = np.flatnonzero(rows == matrix.indices)
        self._given = np.where(self._free, poisson.fixed_charge, self.start)
        grid = device.boxes.grid(device.boxes.node_of_unknown[self.unknowns])
        self._pattern = Pattern(matrix.indptr, matrix.indices, grid)
        self._charge = device.nodes["charge"] * self._free[self._carriers]
        # the potentials between which the carriers are too few to screen anything
        screening = np.log(matrix.diagonal()[self._carriers] / device.nodes["charge"])
        self._quiet = (
            device.nodes["hole_offset"] - screening,
            screening - device.nodes["electron_offset"],
        )

    def linearize(self, u: Floats) -> tuple[Floats, Jacobian]:
        nodes, potential = self.device.nodes, u[self._carriers]
        electrons = self._charge * np.exp(nodes["electron_offset"] + potential)
        holes = self._charge * np.exp(nodes["hole_offset"] - potential)
        residual, values = self._matrix @ u - self._given, self._matrix.data.copy()
        residual[self._carriers] += electrons - holes
        values[self._diagonal[self._carriers]] += electrons + holes
        return residual, Jacobian([Block(self._pattern, values)])

    def advance(self, u: Floats, step: Floats) -> Floats:
        """A full step, but logarithmic once it raises a density that matters."""
        new, old = u + step, u[self._carriers]
        wanted = new[self._carriers]
        reached = wanted.clip(np.minimum(old, self._quiet[0]), np.maximum(old, self._quiet[1]))
        new[self._carriers] = reached + np.copysign(
            np.log1p(abs(wanted - reached)), wanted - reached
        )
        return new

    def simpler(self) -> None:
        return None

    def full_state(self, potentials: Floats) -> Floats:
        """All the device's unknowns."""
        u = np.zeros(self.device.size)
        u[self.unknowns] = potentials
        return u
