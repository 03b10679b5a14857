"""The density-gradient equation of each confined carrier, in the row of the potential it feels.

Over a node's box: L area + b sum (face / length) (sqrt(n_j / n) - 1) - (b / wall) border = 0.
"""

from collections.abc import Mapping

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.discrete.branches import Flows, uniform_terms
from dsim.discrete.carriers import Densities
from dsim.discrete.medium import Medium, records
from dsim.discrete.unknowns import Species
from dsim.jit import kernel
from dsim.physics.constants import MICRON
from dsim.physics.density_gradient import dark_space, relative_rise, softened_wall, stiffness


class Confinement:
    """One carrier's equations, divided by b: a branch for each node, and one for each link.

    A link leads from a confined node to one of its neighbours in the semiconductor.
    """

    def __init__(self, medium: Medium, species: Species) -> None:
        boxes, models, self.species = medium.boxes, medium.models, species
        electrostatic, nowhere = boxes.unknowns.potential, boxes.unknowns.size
        confined = species.potential != electrostatic
        nodes = np.flatnonzero(confined)
        self._felt, self._electrostatic = species.potential[nodes], electrostatic[nodes]
        mass = models.coefficient("quantum.mn" if species.sign < 0 else "quantum.mp")
        b, wall = (
            stiffness(mass, medium.thermal_voltage),
            models.coefficient("quantum.wall") * MICRON,
        )
        self.weight = species.sign * boxes.area[nodes] / b
        walls = boxes.walls
        self._push = boxes.shared_among_ends(
            walls.on_edges / softened_wall(wall, walls.spacing, b)
        )[nodes]
        self._depth = (walls.distance[nodes] + wall) / dark_space(b)
        node_terms = uniform_terms(self._felt, nowhere, [self._felt, self._electrostatic])

        edges = np.flatnonzero(boxes.face.any(1))
        aspect = np.tile(boxes.face[edges].sum(1) / boxes.length[edges], 2)
        here = np.append(boxes.tail[edges], boxes.head[edges])
        there = np.append(boxes.head[edges], boxes.tail[edges])
        aspect, here, there = (values[confined[here]] for values in (aspect, here, there))
        columns = {"aspect": aspect, "here": species.level[here], "there": species.level[there]}
        self._links = records(columns, len(here))
        depends_on = [
            numbers[end] for end in (here, there) for numbers in (species.potential, species.level)
        ]
        #: its two kinds of branches
        self.terms = {
            f"{species.name} confinement": node_terms,
            f"{species.name} gradient": uniform_terms(species.potential[here], nowhere, depends_on),
        }

    def guess(self, u: Floats) -> None:
        """Set the carrier's potentials in `u` to about what a wall makes of them in no field."""
        emptiness = -2 * np.log(np.tanh(self._depth))
        u[self._felt] = u[self._electrostatic] + self.species.sign * emptiness

    def evaluate(self, u: Floats, densities: Densities, parts: Mapping[str, Flows]) -> None:
        """Fill in its branches, among the `parts` of all kinds."""
        nodes, links = (parts[kind] for kind in self.terms)
        nodes.value[:] = self.weight * (u[self._felt] - u[self._electrostatic]) - self._push
        nodes.gradient[::2], nodes.gradient[1::2] = self.weight, -self.weight
        _links(
            self._links, self.species.sign, densities, links.value, links.gradient.reshape(-1, 4)
        )


@kernel
def _links(links: Ints, sign: float, densities: Densities, value: Floats, gradient: Floats) -> None:
    for k in range(len(links)):
        c = links[k]
        rise, slope = relative_rise((densities.log[c.there] - densities.log[c.here]) / 2)
        value[k], slope = c.aspect * rise, sign * c.aspect * slope / 2
        here, there = slope * densities.response[c.here], slope * densities.response[c.there]
        gradient[k, 0], gradient[k, 1], gradient[k, 2], gradient[k, 3] = here, -here, -there, there
