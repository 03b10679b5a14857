"""The charge in interface traps, at the nodes on the borders that have them."""

import numpy as np

from dsim.arrays import Floats
from dsim.device import Interface
from dsim.discrete.boxes import Boxes, join
from dsim.discrete.branches import Flows, uniform_terms
from dsim.discrete.medium import Medium
from dsim.physics.constants import CHARGE
from dsim.physics.traps import TrapLevels

SIGNS = np.array([[-1.0], [1.0]])  # of the electrons' and the holes' charge
FULL = 600.0  # ln(density / nie) at which the traps have long been full, short of an overflow


class Traps:
    """Trapped carriers are stored as mobile ones are, so they follow a signal without delay.

    The branches are the electrons of all `nodes`, and then their holes. A trap is filled by the
    quasi-Fermi levels at the interface, whatever the statistics and the confinement of the bands.
    """

    def __init__(self, medium: Medium) -> None:
        unknowns, density = medium.boxes.unknowns, _density(medium.boxes)
        self.nodes = nodes = np.flatnonzero(density)
        c = {name: values[nodes] for name, values in medium.at_nodes.items()}
        log_intrinsic, self._shift = c["log_intrinsic"], c["shift"]
        self._levels = TrapLevels(
            log_intrinsic - c["log_valence_states"], c["log_conduction_states"] - log_intrinsic
        )
        self._charge = SIGNS * CHARGE * medium.thermal_voltage * density[nodes]
        self._potential = unknowns.potential[nodes]
        self._fermi_levels = np.array([species.level[nodes] for species in unknowns.species])
        depends_on = [np.tile(numbers, 2) for numbers in (self._potential, *self._fermi_levels)]
        nowhere = np.full(2 * len(nodes), unknowns.size)
        self.charge_terms = uniform_terms(nowhere, depends_on[0], depends_on)
        self.storage_terms = uniform_terms(self._fermi_levels.ravel(), nowhere, depends_on)

    def charge(self, u: Floats) -> Flows:
        """The branches, in C/cm."""
        log_densities = SIGNS * (u[self._fermi_levels] - u[self._potential] - self._shift)
        held, (by_n, by_p) = self._levels.trapped(np.exp(log_densities.clip(max=FULL)))
        gradient = np.stack([by_n - by_p, -by_n, by_p], -1) * self._charge[..., None]
        return Flows((self._charge * held).ravel(), gradient.ravel())

    def evaluate(self, u: Floats, charge: Flows) -> None:
        """Fill in the branches."""
        if len(self.nodes):
            charge.value[:], charge.gradient[:] = self.charge(u)

    def net_charge(self, u: Floats) -> tuple[Floats, Floats]:
        """Of each node, and its derivative by the potential."""
        value, gradient = self.charge(u)
        by_potential = gradient.reshape(len(SIGNS), len(self.nodes), -1)[..., 0]
        return value.reshape(by_potential.shape).sum(0), by_potential.sum(0)


def _density(boxes: Boxes) -> Floats:
    """The traps in each node's box, per eV and per cm of width."""
    on_edges, everywhere = boxes.on_borders("trap_density"), boxes.layout.device.models.dit
    if everywhere:
        on_edges += everywhere * join(*boxes.layout.borders(Interface()))
    return boxes.shared_among_ends(on_edges) * (boxes.area > 0)
