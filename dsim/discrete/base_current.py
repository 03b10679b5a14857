"""The current through the base link of a one-dimensional transistor."""

from dsim.arrays import Floats
from dsim.device.base_link import base_node
from dsim.device.mesh import STRIP_HEIGHT
from dsim.discrete.branches import Flows, uniform_terms
from dsim.discrete.carriers import Densities
from dsim.discrete.medium import Medium
from dsim.physics.constants import CHARGE


class BaseCurrent:
    """q mu c (Vb - phi) area / length, for the base's majority carrier at the link's node.

    c is that carrier's present density and phi its quasi-Fermi potential, so the base resistance
    falls at high injection. mu is its low-field mobility in the cell on the emitter's side.
    """

    def __init__(self, medium: Medium) -> None:
        boxes, unknowns = medium.boxes, medium.boxes.unknowns
        link = base_node(boxes.layout)
        species = unknowns.holes if link.is_npn else unknowns.electrons
        node = unknowns.node[unknowns.base_voltage]
        #: the continuity equation that the link feeds
        self.rows = species.level[node]
        depends_on = [unknowns.base_voltage, self.rows, species.potential[node]]
        self.terms = uniform_terms(unknowns.base_voltage, self.rows, depends_on)
        mobility = medium.transport(electron=not link.is_npn)["bulk"][link.line - 1]
        aspect = link.area * STRIP_HEIGHT / link.length
        self._weight = CHARGE * medium.thermal_voltage * mobility * aspect
        self._sign, self._voltage, self._level = species.sign, depends_on[0][0], self.rows[0]

    def evaluate(self, u: Floats, densities: Densities, flows: Flows) -> None:
        """Fill in the current into the base."""
        conductance = self._weight * densities.value[self._level]
        flows.value[0] = current = conductance * (u[self._voltage] - u[self._level])
        by_density = self._sign * densities.response[self._level] * current
        flows.gradient[:] = conductance, by_density - conductance, -by_density
