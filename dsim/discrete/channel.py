"""One carrier's mobility in the channels, and all that it adds to the Jacobian."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array

from dsim.arrays import Floats, Ints, Mask
from dsim.discrete.carriers import Densities
from dsim.discrete.medium import Medium, records
from dsim.discrete.stencils import Matrix, Samples
from dsim.jit import compilable, kernel
from dsim.physics.mobility import LAWS
from dsim.physics.mobility.current_flow import along_current
from dsim.physics.mobility.law import DENSITIES, Field, FieldAndDensities

COMPLEX_STEP = 1e-30
#: A sample's inputs: the members of Field, and then these.
FLOW_NORMAL, FLOW_PARALLEL, ELECTRONS, HOLES, INPUTS = range(4, 9)


class Table(NamedTuple):
    """Each sample's inputs: `constant` plus a sum of operands times `weights`.

    The operands are the unknowns, then the fluxes along the edges, then (if the law reads any) the
    densities of the channels' nodes.
    """

    start: Ints  # of each sample's terms
    operand: Ints
    weights: Floats  # (terms, INPUTS)
    constant: Floats  # (samples, INPUTS)
    used: Mask  # the inputs that the law reads
    densities: Ints  # of each density among the operands: its (potential, level)


class Couplings(NamedTuple):
    """The chain rule from an edge's current, through a sample and an operand, to an unknown."""

    edge: Ints
    weight: Floats  # of the sample's mobility in the edge's conductance
    term: Ints
    link: Ints  # to the operand's derivative by the unknown: a 1, a flux's or a density's
    unknown: Ints


class Edges(NamedTuple):
    """What the channel needs to know of the edges that carry current."""

    number: Ints  # among all edges
    unknowns: Ints  # (edges, 4): those that the flux depends on
    conductance: Floats  # per mobility and face width
    band_field: Floats  # V/cm, over all edges: the pull of gap narrowing on this carrier


class ChannelMobility:
    """Evaluates the device's law at the samples."""

    def __init__(
        self, medium: Medium, samples: Samples, constants: dict[str, Any], edges: Edges
    ) -> None:
        law = LAWS[medium.models.surfmodel]
        rotate = medium.models.reference == "current"
        count = samples.cells.shape[0]
        if law.prepare:
            constants = constants | dict(law.prepare(constants))
        self._constants = records(constants, count)
        self._evaluate = _sample_kernel(law.mobility, rotate, bool(set(law.uses) & set(DENSITIES)))
        self._table = _tabulate(medium, samples, edges, law.uses, rotate)
        self.weights = (samples.faces[:, edges.number] @ diags_array(edges.conductance)).T.tocsr()
        self.couplings = _couple(
            self._table, self.weights.tocoo(), edges, medium.boxes.unknowns.size
        )
        self._mobility, self._slopes = np.empty(count), np.empty(len(self._table.operand))
        self._levels = self._table.densities[:, 1]
        signs = np.where(np.isin(self._levels, medium.boxes.unknowns.holes.level), 1.0, -1.0)
        self._signs, self._density_slope = np.outer(signs, [-1, 1]), np.zeros(0)

    def conductance(
        self, u: Floats, flux: Floats, densities: Densities, straight: bool, slopes: bool = True
    ) -> Floats:
        """The samples' part of each edge's conductance; a `straight` flow has no normal part.

        Without `slopes` it is quicker, but cannot be differentiated.
        """
        density = densities.value[self._levels]
        self._density_slope = density * densities.response[self._levels]
        operands, table = np.concatenate([u, flux, density]), self._table
        if straight:
            table = table._replace(used=table.used & (np.arange(INPUTS) != FLOW_NORMAL))
        wanted = self._slopes if slopes else self._slopes[:0]
        scratch = np.empty(INPUTS, complex), np.zeros(INPUTS)
        self._evaluate(table, operands, self._constants, self._mobility, wanted, scratch)
        return self.weights @ self._mobility

    def differentiate(
        self, flux: Floats, flux_gradient: Floats, felt: Floats, gradient: Floats
    ) -> None:
        """Fill in the `couplings`, at the state last given to `conductance`."""
        density_gradient = self._signs * self._density_slope[:, None]
        links = np.concatenate([[1.0], flux_gradient.ravel(), density_gradient.ravel()])
        _chain(self.couplings, self._slopes, flux, links, felt, gradient)


def _tabulate(
    medium: Medium, samples: Samples, edges: Edges, uses: tuple[str, ...], rotate: bool
) -> Table:
    boxes, count = medium.boxes, len(medium.boxes.length)
    per_length = medium.thermal_voltage / boxes.length
    real = np.flatnonzero(boxes.at_sides(boxes.layout.region >= 0).any(1))
    ends = boxes.unknowns.potential[np.append(boxes.tail[real], boxes.head[real])]
    nodes = np.unique(samples.nodes.indices)
    read = [
        (slot, np.stack([species.potential[nodes], species.level[nodes]], 1))
        for slot, name, species in zip(
            (ELECTRONS, HOLES), DENSITIES, boxes.unknowns.species, strict=True
        )
        if name in uses
    ]
    first_density = boxes.unknowns.size + len(edges.number)
    shape = count + 1, first_density + len(read) * len(nodes)
    field = csr_array(
        (np.append(per_length[real], -per_length[real]), (np.tile(real, 2), ends)), shape
    )
    flux = np.arange(boxes.unknowns.size, first_density)
    flow = csr_array((per_length[edges.number] / medium.models.nfz, (edges.number, flux)), shape)

    stencils: dict[int, Matrix] = {}
    constant = np.zeros((samples.cells.shape[0], INPUTS))
    for slot, name in enumerate(Field._fields):
        if name in uses or (rotate and name in ("normal", "parallel")):
            stencil = getattr(samples, name)
            stencils[slot] = stencil @ field
            constant[:, slot] = stencil @ np.append(edges.band_field * (name == "parallel"), 1)
    if rotate:
        stencils[FLOW_NORMAL] = samples.flow_normal @ flow
        stencils[FLOW_PARALLEL] = samples.parallel @ flow
    for k, (slot, _) in enumerate(read):
        pick = eye_array(len(nodes), shape[1], k=first_density + k * len(nodes))
        stencils[slot] = samples.nodes[:, nodes] @ pick
    densities = np.vstack([np.zeros((0, 2), int), *(numbers for _, numbers in read)])
    union = sum(map(abs, stencils.values()), csr_array((len(constant), shape[1]))).tocsr()
    rows = np.repeat(np.arange(len(constant)), np.diff(union.indptr))
    weights = np.zeros((union.nnz, INPUTS))
    for slot, stencil in stencils.items():
        weights[:, slot] = stencil.tocsr()[rows, union.indices]
    start, operand = union.indptr.astype(np.uint32), union.indices.astype(np.uint32)
    return Table(
        start, operand, weights, constant, np.isin(range(INPUTS), list(stencils)), densities
    )


def _couple(table: Table, weights: Matrix, edges: Edges, size: int) -> Couplings:
    start = table.start.astype(int)
    pair, offset = _expand(np.diff(start)[weights.col])
    term = start[weights.col[pair]] + offset
    depend_on = np.arange(size)[:, None], edges.unknowns, table.densities  # each kind of operand
    counts = np.concatenate([np.full(len(kind), kind.shape[1]) for kind in depend_on])
    entry, which = _expand(counts[table.operand[term]])
    pair, term = pair[entry], term[entry]
    place = (np.cumsum(counts) - counts)[table.operand[term]] + which
    unknown = np.concatenate([kind.ravel() for kind in depend_on])[place]
    link = np.maximum(place - size + 1, 0)
    edge, term, link, unknown = np.array([weights.row[pair], term, link, unknown], np.uint32)
    return Couplings(edge, weights.data[pair], term, link, unknown)


def _expand(counts: Ints) -> tuple[Ints, Ints]:
    """Each index as often as it is counted, and the number of each repeat."""
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(len(index)) - (np.cumsum(counts) - counts)[index]


@compilable
def _with_densities(field: Field, z: Floats) -> FieldAndDensities:
    return FieldAndDensities(field[0], field[1], field[2], field[3], z[ELECTRONS], z[HOLES])


@compilable
def _without_densities(field: Field, z: Floats) -> Field:
    return field


@functools.cache
def _sample_kernel(
    formula: Callable[..., Any], rotate: bool, densities: bool
) -> Callable[..., None]:
    argument = _with_densities if densities else _without_densities

    @kernel
    def evaluate(
        table: Table,
        operands: Floats,
        constants: Floats,
        mobility: Floats,
        slopes: Floats,
        scratch: tuple[Floats, Floats],
    ) -> None:
        start, operand, weights, constant, used, _ = table
        z, slope = scratch  # the inputs, and the mobility's slope by each
        for sample in range(len(mobility)):
            terms = range(start[sample], start[sample + 1])
            for k in range(INPUTS):
                total = constant[sample, k]
                if used[k]:
                    for term in terms:
                        total += weights[term, k] * operands[operand[term]]
                z[k] = total
            for k in range(INPUTS):
                if used[k]:
                    z[k] += 1j * COMPLEX_STEP
                    field = Field(z[0], z[1], z[2], z[3])
                    if rotate:
                        field = along_current(
                            field, z[FLOW_NORMAL], z[FLOW_PARALLEL], constants[sample]
                        )
                    value = formula(argument(field, z), constants[sample])
                    mobility[sample], slope[k] = value.real, value.imag * (1 / COMPLEX_STEP)
                    z[k] = z[k].real
                    if not len(slopes):
                        break
            if not len(slopes):
                continue
            for term in terms:
                total = 0.0
                for k in range(INPUTS):
                    total += weights[term, k] * slope[k]
                slopes[term] = total

    return evaluate


@kernel(_nrt=False)
def _chain(
    c: Couplings, slopes: Floats, flux: Floats, links: Floats, felt: Floats, gradient: Floats
) -> None:
    for entry in range(len(gradient)):
        slope = slopes[c.term[entry]] * links[c.link[entry]] * felt[c.unknown[entry]]
        gradient[entry] = flux[c.edge[entry]] * c.weight[entry] * slope
