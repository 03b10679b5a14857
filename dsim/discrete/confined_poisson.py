"""Poisson's equation together with the density gradient: the equilibrium of a quantum device."""

import numpy as np
from scipy.sparse import csr_array

from dsim.arrays import Floats
from dsim.discrete.equations import DeviceEquations, Rates
from dsim.solver.jacobian import Block, Jacobian, Pattern


class ConfinedPoisson:
    """A system in all the potentials. Quasi-Fermi levels and contacts stay as in a state `u`."""

    def __init__(self, device: DeviceEquations, u: Floats) -> None:
        self._device, self._state = device, u
        unknowns, pattern = device.boxes.unknowns, device.branches.pattern
        felt = [species.potential[device.carrier_nodes] for species in unknowns.species]
        kept = np.unique(np.concatenate([device.electrostatics.potentials, *felt]))
        self._unknowns = kept = kept[device.electrostatics.terminal[kept] < 0]
        self.start = u[kept]
        counts = np.arange(len(pattern.indices)) + 1
        part = csr_array((counts, pattern.indices, pattern.indptr), (device.size,) * 2)
        part = part[kept][:, kept].sorted_indices()
        self._entries = part.data - 1
        self._pattern = Pattern(part.indptr, part.indices, pattern.grid[kept])

    def linearize(self, u: Floats) -> tuple[Floats, Jacobian]:
        device = self._device
        device.evaluate(self.full_state(u), Rates())
        residual, values = device.branches.assemble(device.flows, pinned=())
        return residual[self._unknowns], Jacobian([Block(self._pattern, values[self._entries])])

    def advance(self, u: Floats, step: Floats) -> Floats:
        return u + np.copysign(np.log1p(abs(step)), step)

    def simpler(self) -> None:
        return None

    def full_state(self, potentials: Floats) -> Floats:
        """All the device's unknowns."""
        u = self._state.copy()
        u[self._unknowns] = potentials
        return u
