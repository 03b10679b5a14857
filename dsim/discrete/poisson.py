"""Poisson's equation alone, which is all there is to solve at zero bias."""

import numpy as np
from scipy.sparse import coo_array, diags_array

from dsim.arrays import Floats
from dsim.discrete.equations import DeviceEquations
from dsim.physics.fermi import degeneracies
from dsim.solver.jacobian import Block, Jacobian, Pattern


class Poisson:
    """A system in the potentials alone. Quasi-Fermi levels and contacts stay as in a state `u`.

    So do the quantum potentials.
    """

    def __init__(self, device: DeviceEquations, u: Floats) -> None:
        poisson, unknowns = device.electrostatics, device.boxes.unknowns
        electrons, holes = device.carriers.by_species
        self._state, self._unknowns = u, poisson.potentials
        self.start = u[self._unknowns]
        free = poisson.terminal[self._unknowns] < 0
        self._carriers = np.searchsorted(self._unknowns, unknowns.potential[device.carrier_nodes])
        self._felt = device.carriers.by_species["potential"]
        self._quantum = quantum = u[self._felt] - self.start[self._carriers]
        self._electrons = electrons["offset"] - u[electrons["level"]] + quantum[0]
        self._holes = holes["offset"] + u[holes["level"]] - quantum[1]
        self._states = (
            device.carriers.by_species["log_states"] if device.medium.models.fermi else None
        )
        self._charge = holes["charge"] * free[self._carriers]
        self._traps = device.traps
        self._at_traps = np.searchsorted(self._unknowns, unknowns.potential[device.traps.nodes])
        self._free_traps = free[self._at_traps]
        self._given = np.where(free, poisson.fixed_charge, self.start)

        ends = np.searchsorted(self._unknowns, np.stack([poisson.tail, poisson.head], 1)).ravel()
        edges = np.arange(len(ends)) // 2
        drop = coo_array((np.tile([1.0, -1.0], len(ends) // 2), (edges, ends))).tocsr()
        laplacian = diags_array(1.0 * free) @ drop.T @ diags_array(poisson.capacitance) @ drop
        self._matrix = matrix = (laplacian + diags_array(1.0 - free)).tocsr()
        matrix.sort_indices()
        rows = np.repeat(np.arange(len(free)), np.diff(matrix.indptr))
        diagonal = np.flatnonzero(rows == matrix.indices)
        self._diagonal, self._trap_diagonal = diagonal[self._carriers], diagonal[self._at_traps]
        grid = device.boxes.grid(unknowns.node[self._unknowns])
        self._pattern = Pattern(matrix.indptr, matrix.indices, grid)
        # the potentials between which the carriers are too few to screen anything
        screening = np.log(matrix.data[self._diagonal] / holes["charge"])
        self._quiet = self._holes - screening, screening - self._electrons

    def linearize(self, u: Floats) -> tuple[Floats, Jacobian]:
        logs = np.stack([self._electrons + u[self._carriers], self._holes - u[self._carriers]])
        log_g, response = (0.0, 1.0) if self._states is None else degeneracies(logs - self._states)
        electrons, holes = charges = self._charge * np.exp(logs + log_g)
        residual, values = self._matrix @ u - self._given, self._matrix.data.copy()
        residual[self._carriers] += electrons - holes
        values[self._diagonal] += (charges * response).sum(0)
        if len(self._at_traps):
            charge, slope = self._traps.net_charge(self.full_state(u))
            residual[self._at_traps] -= charge * self._free_traps
            values[self._trap_diagonal] -= slope * self._free_traps
        return residual, Jacobian([Block(self._pattern, values)])

    def advance(self, u: Floats, step: Floats) -> Floats:
        """A full step, but logarithmic once it raises a density that matters."""
        new, old = u + step, u[self._carriers]
        wanted = new[self._carriers]
        reached = wanted.clip(np.minimum(old, self._quiet[0]), np.maximum(old, self._quiet[1]))
        beyond = wanted - reached
        new[self._carriers] = reached + np.copysign(np.log1p(abs(beyond)), beyond)
        return new

    def simpler(self) -> None:
        return None

    def full_state(self, potentials: Floats) -> Floats:
        """All the device's unknowns."""
        u = self._state.copy()
        u[self._unknowns] = potentials
        u[self._felt] = potentials[self._carriers] + self._quantum
        return u
