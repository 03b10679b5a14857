"""Recombination at the nodes: a branch from each node's holes to its electrons."""

from dsim.arrays import Floats
from dsim.discrete.branches import Flows, uniform_terms
from dsim.discrete.carriers import Carriers, Densities
from dsim.discrete.medium import Medium, records
from dsim.jit import kernel
from dsim.physics.constants import CHARGE
from dsim.physics.recombination import recombination


class Recombination:
    """Shockley-Read-Hall and Auger."""

    def __init__(self, medium: Medium, carriers: Carriers) -> None:
        boxes, nodes = medium.boxes, carriers.nodes
        electrons, holes = boxes.unknowns.species
        columns = medium.at_nodes | {
            "charge": CHARGE * boxes.area,
            "electron_level": electrons.level,
            "hole_level": holes.level,
        }
        self._nodes = records({name: values[nodes] for name, values in columns.items()}, len(nodes))
        depends_on = electrons.potential, electrons.level, holes.potential, holes.level
        self.terms = uniform_terms(
            holes.level[nodes], electrons.level[nodes], [numbers[nodes] for numbers in depends_on]
        )

    def evaluate(self, u: Floats, densities: Densities, loss: Flows) -> None:
        """Fill in the branches."""
        _losses(self._nodes, u, densities, loss.value, loss.gradient.reshape(len(self._nodes), -1))


@kernel
def _losses(nodes: Floats, u: Floats, densities: Densities, loss: Floats, gradient: Floats) -> None:
    for k in range(len(nodes)):
        c = nodes[k]
        n, p = densities.value[c.electron_level], densities.value[c.hole_level]
        rate, by_n, by_p = recombination(n, p, u[c.hole_level] - u[c.electron_level], c)
        loss[k] = c.charge * rate
        gradient[k, 0], gradient[k, 1] = c.charge * by_n, -c.charge * by_n
        gradient[k, 2], gradient[k, 3] = -c.charge * by_p, c.charge * by_p
