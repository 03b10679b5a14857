"""The currents of one carrier along the edges. One routine serves both carriers and directions."""

from typing import Any, Literal, NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.discrete.branches import Flows, uniform_terms
from dsim.discrete.carriers import Densities, log_offset
from dsim.discrete.channel import ChannelMobility, Edges
from dsim.discrete.medium import Medium, records
from dsim.discrete.stencils import Samples
from dsim.discrete.unknowns import Species
from dsim.jit import kernel
from dsim.physics.bernoulli import scharfetter_gummel
from dsim.physics.constants import CHARGE
from dsim.physics.mobility.saturation import slowdown

#: The unknowns that an edge's flux depends on: the carrier's, at the edge's two ends.
FLUX_UNKNOWNS = 4
TAIL_POTENTIAL, HEAD_POTENTIAL, TAIL_LEVEL, HEAD_LEVEL = range(FLUX_UNKNOWNS)


class Shortcuts(NamedTuple):
    """Ways to make the equations simpler than they are."""

    #: by which unknowns the mobility is differentiated; `interior` leaves it out of dF/dV, which
    #: is made of the contacts' columns
    mobility_derivatives: Literal["all", "interior", "none"] = "all"
    straight_flow: bool = False  # `reference=current` takes the flow to follow the interface
    tame: int = 0  # the generation laws take the first, second, ... of their `tame` coefficients
    values_only: bool = False  # no Jacobian will be asked for


class EdgeState(NamedTuple):
    """Over the edges that carry current. A current (A/cm) is `conductance` times `flux`."""

    flux: Floats  # cm^-3, with the sign of the current
    flux_gradient: Floats  # by each edge's FLUX_UNKNOWNS
    conductance: Floats
    conductance_slope: Floats  # by the electrostatic potential at the tail; minus that at the head


class Ends(NamedTuple):
    """Indexed [edge, end]: what the field that saturates a velocity is made of."""

    potential: Ints  # the electrostatic one
    entry: Ints  # of the current's derivative by it, among those of the `Transport`


class Transport:
    """Scharfetter-Gummel fluxes times mobilities.

    Mobilities follow the electrostatic field, even of a confined carrier. Its own potential gives
    way to its density, and a diffusion that fell with that field would break up into steps.
    """

    def __init__(
        self, medium: Medium, species: Species, channel: tuple[Samples, Floats] | None
    ) -> None:
        boxes, self.species, sign = medium.boxes, species, species.sign
        self.edges = index = np.flatnonzero(boxes.face.any(1))
        ends = np.stack([boxes.tail[index], boxes.head[index]], 1)
        #: of each edge, in the order of FLUX_UNKNOWNS
        self.unknowns = np.hstack([species.potential[ends], species.level[ends]]).astype(np.uint32)
        tail, head = species.level[ends].T
        self.terms = uniform_terms(tail, head, list(self.unknowns.T))
        potential = boxes.unknowns.potential[ends]
        entry = np.arange(self.unknowns.size).reshape(self.unknowns.shape)[:, :TAIL_LEVEL]
        confined = potential != species.potential[ends]
        entry[confined] = self.unknowns.size + np.arange(confined.sum())
        self._ends = Ends(potential.astype(np.uint32), entry.astype(np.uint32))
        self.terms = self.terms.depending_on(confined.nonzero()[0], potential[confined])
        self._own_entries = len(self.terms.branch)
        offset = log_offset(medium, species)
        deepening = offset[boxes.head] - offset[boxes.tail]
        field_unit = medium.thermal_voltage / boxes.length
        #: of the carrier's well along each edge, in kT, by gap narrowing and changes of material
        self.deepening = deepening[index]
        #: the conductance of an edge per mobility and face width
        self.unit = CHARGE * field_unit[index]
        flux, conductance, slope = np.empty((3, len(index)))
        self.state = EdgeState(flux, np.empty(self.unknowns.shape), conductance, slope)

        interior = 1.0 * (boxes.layout.terminal.flat[boxes.unknowns.node] < 0)
        self._felt = {"all": np.ones_like(interior), "interior": interior, "none": 0 * interior}

        properties = medium.transport(sign < 0)
        common = {"electron": float(sign < 0), "temperature": medium.temperature}
        face, self._channel = boxes.face[index], None
        if channel:
            samples, thickness = channel
            constants = {name: samples.cells @ values for name, values in properties.items()}
            constants["saturation"] = constants["saturation"].round()
            constants |= {name: np.full(len(thickness), value) for name, value in common.items()}
            edges = Edges(index, self.unknowns, self.unit, sign * deepening * field_unit)
            self._channel = ChannelMobility(
                medium, samples, constants | {"thickness": thickness}, edges
            )
            couplings = self._channel.couplings
            self.terms = self.terms.depending_on(couplings.edge, couplings.unknown)
            face = face * ~boxes.at_sides(samples.cells.sum(0) > 0)[index]
            if medium.models.sampling == "edge":
                face[samples.faces.sum(0)[index] > 0] = 0
        self._bulk = self._bulk_samples(medium, properties, face, common["electron"])

    def _bulk_samples(
        self, medium: Medium, properties: dict[str, Floats], face: Floats, electron: float
    ) -> Floats:
        """Outside the channels: a sample for each half of a face that differs, or for the whole."""
        beside = medium.boxes.beside[self.edges]
        columns: dict[str, Any] = {
            name: properties[name][beside] for name in ("bulk", "vsat", "vwarm", "saturation")
        }
        if medium.models.sampling == "edge" or not medium.models.fieldmob:
            whole = face.sum(1, keepdims=True)
            share = face / np.where(whole > 0, whole, 1)
            columns = {name: (values * share).sum(1)[:, None] for name, values in columns.items()}
            face = whole
        else:
            alike = np.all([values[:, 0] == values[:, 1] for values in columns.values()], 0)
            face = np.where(alike[:, None], face.sum(1, keepdims=True) * [1, 0], face)
        edge, side = np.nonzero(face)
        columns = {name: values[edge, side] for name, values in columns.items()}
        columns["saturation"] = columns["saturation"].round()
        columns["weight"] = self.unit[edge] * face[edge, side]
        columns["field_unit"] = self.unit[edge] / CHARGE
        return records(columns | {"edge": edge.astype(np.uint64), "electron": electron}, len(edge))

    def evaluate(self, u: Floats, densities: Densities, shortcuts: Shortcuts, flows: Flows) -> None:
        """Fill in the currents."""
        state, felt = self.state, self._felt[shortcuts.mobility_derivatives]
        unknowns, sign = self.unknowns, self.species.sign
        own, couplings = flows.gradient[: self._own_entries], flows.gradient[self._own_entries :]
        _fluxes(unknowns, self._ends, self.deepening, self._bulk, sign, u, densities, state)
        if self._channel:
            how = shortcuts.straight_flow, not shortcuts.values_only
            state.conductance[:] += self._channel.conductance(u, state.flux, densities, *how)
            if not shortcuts.values_only:
                self._channel.differentiate(state.flux, state.flux_gradient, felt, couplings)
        _currents(self._ends, state, felt, flows.value, own)


@kernel(_nrt=False)
def _fluxes(
    unknowns: Ints,
    ends: Ends,
    deepening: Floats,
    bulk: Floats,
    sign: float,
    u: Floats,
    densities: Densities,
    state: EdgeState,
) -> None:
    """The fluxes, and the part of the conductances from outside the channels."""
    density, response, log_g = densities.value, densities.response, densities.shift
    for edge in range(len(unknowns)):
        tail, head = unknowns[edge, TAIL_LEVEL], unknowns[edge, HEAD_LEVEL]
        drop = u[unknowns[edge, TAIL_POTENTIAL]] - u[unknowns[edge, HEAD_POTENTIAL]]
        well = deepening[edge] + sign * drop + (log_g[head] - log_g[tail])
        flux, forward, backward, head_share = scharfetter_gummel(
            density[tail], density[head], well, sign * (u[head] - u[tail])
        )
        state.flux[edge] = sign * flux
        by_tail_well, by_head_well = flux * (1 - head_share), flux * head_share
        state.flux_gradient[edge, TAIL_POTENTIAL] = -by_tail_well * response[tail]
        state.flux_gradient[edge, HEAD_POTENTIAL] = -by_head_well * response[head]
        state.flux_gradient[edge, TAIL_LEVEL] = by_tail_well * (response[tail] - 1) + forward
        state.flux_gradient[edge, HEAD_LEVEL] = by_head_well * (response[head] - 1) - backward
        state.conductance[edge] = state.conductance_slope[edge] = 0.0
    for c in bulk:
        drop = u[ends.potential[c.edge, 0]] - u[ends.potential[c.edge, 1]]
        drop += sign * deepening[c.edge]
        speed = c.bulk * c.field_unit
        share, slope = slowdown(speed * abs(drop), c)
        state.conductance[c.edge] += c.weight * c.bulk * share
        state.conductance_slope[c.edge] += c.weight * c.bulk * slope * np.copysign(speed, drop)


@kernel(_nrt=False)
def _currents(
    ends: Ends, state: EdgeState, felt: Floats, current: Floats, gradient: Floats
) -> None:
    for entry in range(state.flux_gradient.size, len(gradient)):
        gradient[entry] = 0.0
    for edge in range(len(current)):
        current[edge] = state.conductance[edge] * state.flux[edge]
        for k in range(FLUX_UNKNOWNS):
            by_flux = state.conductance[edge] * state.flux_gradient[edge, k]
            gradient[FLUX_UNKNOWNS * edge + k] = by_flux
        slope = state.conductance_slope[edge] * state.flux[edge]
        gradient[ends.entry[edge, 0]] += slope * felt[ends.potential[edge, 0]]
        gradient[ends.entry[edge, 1]] -= slope * felt[ends.potential[edge, 1]]
