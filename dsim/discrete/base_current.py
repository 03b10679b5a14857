"""The current through the base link of a one-dimensional transistor."""

import numpy as np

from dsim.arrays import Floats
from dsim.device.base_link import base_node
from dsim.device.mesh import STRIP_HEIGHT
from dsim.discrete.branches import Flows, uniform_terms
from dsim.discrete.carriers import Densities
from dsim.discrete.medium import Medium, records
from dsim.jit import kernel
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
        nodes = np.arange(len(boxes.area)).reshape(boxes.layout.mesh.shape)[link.line]
        nodes = nodes[boxes.area[nodes] > 0]
        mobility = medium.transport(electron=not link.is_npn)["bulk"][link.line - 1]
        aspect = link.area * STRIP_HEIGHT / link.length / len(nodes)
        voltage = unknowns.base_voltage.repeat(len(nodes))
        #: the continuity equations that the link feeds
        self.rows = species.level[nodes]
        depends_on = {"voltage": voltage, "level": self.rows, "potential": species.potential[nodes]}
        self.terms = uniform_terms(voltage, self.rows, list(depends_on.values()))
        weight = CHARGE * medium.thermal_voltage * mobility * aspect
        self._links = records(depends_on | {"weight": weight, "sign": species.sign}, len(nodes))

    def evaluate(self, u: Floats, densities: Densities, flows: Flows) -> None:
        """Fill in the currents into the base."""
        _link_currents(self._links, u, densities, flows.value, flows.gradient.reshape(-1, 3))


@kernel
def _link_currents(
    links: Floats, u: Floats, densities: Densities, current: Floats, gradient: Floats
) -> None:
    for k in range(len(links)):
        c = links[k]
        conductance = c.weight * densities.value[c.level]
        current[k] = conductance * (u[c.voltage] - u[c.level])
        by_density = c.sign * densities.response[c.level] * current[k]
        gradient[k, 0], gradient[k, 1] = conductance, by_density - conductance
        gradient[k, 2] = -by_density
