"""The field and the carriers' fluxes and speeds at the nodes, for the laws that read them.

Each is a fixed linear combination of what is known on the edges: potential drops, and currents.
So its derivatives are those of the edges, the mobility's among them.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from dsim.arrays import Floats, Ints
from dsim.discrete.boxes import Boxes
from dsim.discrete.branches import Flows
from dsim.discrete.carriers import Densities
from dsim.discrete.medium import Medium
from dsim.discrete.stencils import Matrix
from dsim.discrete.transport import Transport
from dsim.physics.constants import CHARGE

#: The members of a Site that are found here.
DRIVES = (
    "field",
    *(f"{name}_{what}" for what in ("flux", "field", "speed") for name in ("electron", "hole")),
)


class Drive(NamedTuple):
    """The DRIVES at each node, and the chain rule back to the unknowns."""

    values: Floats  # (DRIVES, nodes)
    chain: Callable[[Floats], Floats]  # from slopes by the DRIVES to the entries of the Jacobian


class Driving:
    """A generation rate has a derivative at each of the `nodes` by each of the `unknowns`."""

    def __init__(self, medium: Medium, nodes: Ints, transports: Sequence[Transport]) -> None:
        """Without `transports` there is only the field."""
        boxes, unknowns = medium.boxes, medium.boxes.unknowns
        edges = np.flatnonzero(boxes.face.any(1))
        through, one_sided = _interpolations(boxes, nodes, edges)
        to_field = one_sided @ diags_array(medium.thermal_voltage / boxes.length[edges])
        to_flux = through @ diags_array(1 / (CHARGE * boxes.face[edges].sum(1)))
        self._ends = unknowns.potential[np.stack([boxes.tail[edges], boxes.head[edges]])]
        self._drop_gradient = np.repeat([1.0, -1.0], len(edges))
        self._vectors = [_Vector(to_field, np.tile(np.arange(len(edges)), 2), self._ends.ravel())]
        self._vectors += [_Vector(to_flux, t.terms.branch, t.terms.unknown) for t in transports]
        # Gap narrowing pulls on a carrier too, except in CIDER's one-dimensional devices.
        pull = 0.0 if boxes.layout.device.one_dimensional else 1.0
        self._band_fields = [
            (pull * t.species.sign * to_field @ t.deepening).reshape(2, -1) for t in transports
        ]
        self._species = [(t.species.sign, t.species.level[nodes]) for t in transports]
        local = [own[nodes] for t in transports for own in (t.species.potential, t.species.level)]
        slots = [vector.slot for vector in self._vectors] + [np.arange(len(local) * len(nodes))]
        self.nodes = np.concatenate(slots) % len(nodes)
        self.unknowns = np.concatenate([vector.unknown for vector in self._vectors] + local)

    def at(self, u: Floats, densities: Densities, currents: Sequence[Flows]) -> Drive:
        """In the state `u`, with the `currents` of electrons and holes and their true densities."""
        drops = Flows(u[self._ends[0]] - u[self._ends[1]], self._drop_gradient)
        pairs = list(zip(self._vectors, [drops, *currents], strict=False))
        field, *fluxes = (vector.value(flows) for vector, flows in pairs)
        values = np.zeros((len(DRIVES), field.shape[1]))
        strength, (sizes, alongs, speeds) = values[0], values[1:].reshape(3, 2, -1)
        strength[:] = np.hypot(*field)
        directions, across = [], []
        for k, flux in enumerate(fluxes):
            felt = field + self._band_fields[k]
            sizes[k] = np.hypot(*flux)
            speeds[k] = sizes[k] / densities.value[self._species[k][1]]
            directions.append(_over(flux, sizes[k]))
            alongs[k] = (felt * directions[k]).sum(0)
            across.append(felt - alongs[k] * directions[k])

        def chain(slopes: Floats) -> Floats:
            by_strength, (by_size, by_along, by_speed) = slopes[0], slopes[1:].reshape(3, 2, -1)
            by_vectors, local = [by_strength * _over(field, strength)], []
            for k, (sign, level) in enumerate(self._species):
                by_flux = by_size[k] + by_speed[k] / densities.value[level]
                by_vectors[0] += by_along[k] * directions[k]
                by_vectors.append(
                    by_flux * directions[k] + _over(by_along[k], sizes[k]) * across[k]
                )
                by_potential = by_speed[k] * speeds[k] * sign * densities.response[level]
                local += [by_potential, -by_potential]
            chained = zip(pairs, by_vectors, strict=True)
            entries = [vector.chain(flows, by) for (vector, flows), by in chained]
            return np.concatenate(entries + local)

        return Drive(values, chain)


class _Vector:
    """The x and y components at the nodes of a quantity on the edges."""

    def __init__(self, matrix: Matrix, edge: Ints, unknown: Ints) -> None:
        """The quantity has a derivative on each `edge` by each `unknown`."""
        self._matrix = matrix
        entries = np.arange(len(edge))
        of_edges = csr_array((np.ones(len(edge)), (edge, entries)), (matrix.shape[1], len(edge)))
        links = (matrix @ of_edges).tocoo()
        self.slot, self._entry, self._weight = links.row, links.col, links.data
        self.unknown = unknown[links.col]

    def value(self, flows: Flows) -> Floats:
        return (self._matrix @ flows.value).reshape(2, -1)

    def chain(self, flows: Flows, slopes: Floats) -> Floats:
        return slopes.take(self.slot) * self._weight * flows.gradient.take(self._entry)


def _interpolations(boxes: Boxes, nodes: Ints, edges: Ints) -> tuple[Matrix, Matrix]:
    """From the edges to the nodes' x and then y components, by (h2 f1 + h1 f2) / (h1 + h2).

    Where a node has one edge along an axis, no current passes through it, and the first matrix
    gives zero. The field there is that of the one edge, as the second matrix gives it.
    """
    through, one_sided = [], []
    for axis in 0, 1:
        own = np.flatnonzero(boxes.axis[edges] == axis)
        ends = np.append(boxes.tail[edges[own]], boxes.head[edges[own]])
        nearness = np.tile(1 / boxes.length[edges[own]], 2)
        weights = nearness / np.bincount(ends, nearness)[ends]
        places, shape = (np.searchsorted(nodes, ends), np.tile(own, 2)), (len(nodes), len(edges))
        one_sided.append(csr_array((weights, places), shape))
        through.append(csr_array((weights * (np.bincount(ends)[ends] == 2), places), shape))
    return vstack(through, "csr"), vstack(one_sided, "csr")


def _over(numerator: Floats, size: Floats) -> Floats:
    """A quotient that is zero where the size is."""
    return numerator / np.where(size > 0, size, np.inf)
