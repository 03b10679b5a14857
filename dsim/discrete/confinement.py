"""The density-gradient equation of each confined carrier, in the row of the potential it feels.

Over a node's box: L area + b sum (face / length) (sqrt(n_j / n) - 1) - (b / wall) border = 0.

Two changes are ours. They keep the quasi-Fermi levels of scarce carriers, which swing wildly
between iterations and carry no current, out of the equation. Across the layer at a wall, n_j / n is
taken at one level, as a Schroedinger solver would take it. Along the layer, both densities are
raised by SCARCE.
"""

import math
from collections.abc import Mapping

import numpy as np

from dsim.arrays import Floats
from dsim.discrete.branches import Flows, uniform_terms
from dsim.discrete.carriers import Densities
from dsim.discrete.medium import Medium, records
from dsim.discrete.unknowns import Species
from dsim.jit import kernel
from dsim.physics.constants import MICRON
from dsim.physics.density_gradient import dark_space, relative_rise, softened_wall, stiffness

SCARCE = 1e14  # cm^-3; with 1e10, Newton stalls in a finely meshed drain junction
HERE_POTENTIAL, HERE_LEVEL, THERE_POTENTIAL, THERE_LEVEL = range(LINK_UNKNOWNS := 4)


class Confinement:
    """One carrier's equations, divided by b: a branch for each node, and one for each link.

    A link leads from a confined node (here) to one of its neighbours in the semiconductor (there).
    """

    def __init__(self, medium: Medium, species: Species) -> None:
        boxes, models, self.species = medium.boxes, medium.models, species
        walls, electrostatic, nowhere = boxes.walls, boxes.unknowns.potential, boxes.unknowns.size
        confined = species.potential != electrostatic
        self._felt, self._electrostatic = species.potential[confined], electrostatic[confined]
        mass = models.coefficient("quantum.mn" if species.sign < 0 else "quantum.mp")
        wall, reach = (models.coefficient(f"quantum.{name}") * MICRON for name in ("wall", "reach"))
        b = stiffness(mass, medium.thermal_voltage)
        self._weight = species.sign * boxes.area[confined] / b
        push = walls.on_edges / softened_wall(wall, walls.spacing, b)
        self._push = boxes.shared_among_ends(push)[confined]
        self._depth = (walls.distance.min(0)[confined] + wall) / dark_space(b)

        ends = np.stack([boxes.tail, boxes.head])
        end, edge = np.nonzero(confined[ends] & boxes.face.any(1))
        here, there = ends[end, edge], ends[1 - end, edge]
        columns = {
            "here": species.level[here],
            "there": species.level[there],
            "aspect": boxes.face[edge].sum(1) / boxes.length[edge],
            "across": walls.distance[boxes.axis[edge], here] < reach,
        }
        self._links = records(columns, len(edge))
        at_ends = [
            own[node] for node in (here, there) for own in (species.potential, species.level)
        ]
        at_node = [self._felt, self._electrostatic]
        #: its two kinds of branches
        self.terms = {
            f"{species.name} confinement": uniform_terms(self._felt, nowhere, at_node),
            f"{species.name} gradient": uniform_terms(species.potential[here], nowhere, at_ends),
        }

    def guess(self, u: Floats) -> None:
        """Set the carrier's potentials in `u` to about what a wall makes of them in no field."""
        emptiness = -2 * np.log(np.tanh(self._depth))
        u[self._felt] = u[self._electrostatic] + self.species.sign * emptiness

    def evaluate(self, u: Floats, densities: Densities, parts: Mapping[str, Flows]) -> None:
        """Fill in its branches, among the `parts` of all kinds."""
        nodes, links = (parts[kind] for kind in self.terms)
        nodes.value[:] = self._weight * (u[self._felt] - u[self._electrostatic]) - self._push
        nodes.gradient[::2], nodes.gradient[1::2] = self._weight, -self._weight
        links = Flows(links.value, links.gradient.reshape(-1, LINK_UNKNOWNS))
        _links(self._links, self.species.sign, u, densities, links)


@kernel
def _links(links: Floats, sign: float, u: Floats, densities: Densities, flows: Flows) -> None:
    for k in range(len(links)):
        c = links[k]
        here, there = densities.response[c.here], densities.response[c.there]
        if c.across:
            log_ratio = densities.log[c.there] - densities.log[c.here]
            log_ratio -= sign * (u[c.there] - u[c.here])
        else:
            own, other = densities.value[c.here] + SCARCE, densities.value[c.there] + SCARCE
            log_ratio = math.log(other / own)
            here, there = here * (1 - SCARCE / own), there * (1 - SCARCE / other)
        rise, slope = relative_rise(log_ratio / 2)
        flows.value[k], slope = c.aspect * rise, sign * c.aspect * slope / 2
        flows.gradient[k, HERE_POTENTIAL] = slope * here
        flows.gradient[k, HERE_LEVEL] = slope * (c.across - here)
        flows.gradient[k, THERE_POTENTIAL] = -slope * there
        flows.gradient[k, THERE_LEVEL] = slope * (there - c.across)
