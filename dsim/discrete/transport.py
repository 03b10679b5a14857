"""The currents of one carrier along the edges. One routine serves both carriers and directions."""

from typing import Any, Literal, NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.discrete.branches import Flows, uniform_terms
from dsim.discrete.channel import ChannelMobility, Edges
from dsim.discrete.medium import Medium, records
from dsim.discrete.stencils import Samples
from dsim.jit import kernel
from dsim.physics.bernoulli import scharfetter_gummel
from dsim.physics.constants import CHARGE
from dsim.physics.mobility.saturation import slowdown

ELECTRONS, HOLES = 1, 2  # the place of each one's unknown behind the node's potential


class Shortcuts(NamedTuple):
    """Ways to make the mobility simpler than it is."""

    #: by which unknowns it is differentiated; `interior` leaves it out of dF/dV, which is made of
    #: the contacts' columns
    mobility_derivatives: Literal["all", "interior", "none"] = "all"
    straight_flow: bool = False  # `reference=current` takes the flow to follow the interface


class EdgeState(NamedTuple):
    """Over the edges that carry current. A current (A/cm) is `conductance` times `flux`."""

    flux: Floats  # cm^-3, with the sign of the current
    flux_gradient: Floats  # by the four unknowns of each edge; then a 1
    conductance: Floats
    conductance_slope: Floats  # by the potential at the tail, and minus that at the head


class Transport:
    """Scharfetter-Gummel fluxes times mobilities."""

    def __init__(
        self, medium: Medium, carrier: int, channel: tuple[Samples, Floats] | None
    ) -> None:
        boxes, at_nodes = medium.boxes, medium.at_nodes
        self.sign = sign = 1.0 if carrier == HOLES else -1.0
        #: ln(density) at zero potentials, over all nodes
        self.offset = at_nodes["log_intrinsic"] - sign * at_nodes["shift"]
        self.edges = index = np.flatnonzero(boxes.face.any(1))
        tail, head = boxes.unknown[boxes.tail[index]], boxes.unknown[boxes.head[index]]
        unknowns = [tail, head, tail + carrier, head + carrier]
        self.terms = uniform_terms(tail + carrier, head + carrier, unknowns)
        deepening = self.offset[boxes.head] - self.offset[boxes.tail]
        field_unit = medium.thermal_voltage / boxes.length
        self._unknowns = np.stack(unknowns, 1).astype(np.uint32)
        self._deepening = deepening[index]
        #: the conductance of an edge per mobility and face width
        self.unit = CHARGE * field_unit[index]
        self.state = EdgeState(
            np.empty(len(index)), np.ones(4 * len(index) + 1), *np.empty((2, len(index)))
        )

        interior = 1.0 * (boxes.layout.terminal.flat[boxes.node_of_unknown] < 0)
        self._felt = {"all": np.ones(boxes.size), "interior": interior, "none": 0 * interior}

        properties = medium.transport(carrier == ELECTRONS)
        common = {"electron": float(carrier == ELECTRONS), "temperature": medium.temperature}
        face, self._channel = boxes.face[index], None
        if channel:
            samples, thickness = channel
            constants = {name: samples.cells @ values for name, values in properties.items()}
            constants["saturation"] = constants["saturation"].round()
            constants |= {name: np.full(len(thickness), value) for name, value in common.items()}
            edges = Edges(index, self._unknowns, self.unit, sign * deepening * field_unit)
            self._channel = ChannelMobility(
                medium, samples, constants | {"thickness": thickness}, edges
            )
            couplings = self._channel.couplings
            self.terms = self.terms._replace(
                branch=np.append(self.terms.branch, couplings.edge),
                unknown=np.append(self.terms.unknown, couplings.unknown),
            )
            face = face * ~boxes.at_sides(samples.cells.sum(0) > 0)[index]
            if medium.models.sampling == "edge":
                face[samples.faces.sum(0)[index] > 0] = 0
        self._bulk = self._bulk_samples(medium, properties, face, common["electron"])

    def _bulk_samples(
        self, medium: Medium, properties: dict[str, Floats], face: Floats, electron: float
    ) -> Floats:
        """Outside the channels: a sample for each half of a face, or one for the whole."""
        beside = medium.boxes.beside[self.edges]
        columns: dict[str, Any] = {
            name: properties[name][beside] for name in ("bulk", "vsat", "vwarm", "saturation")
        }
        if medium.models.sampling == "edge" or not medium.models.fieldmob:
            whole = face.sum(1, keepdims=True)
            share = face / np.where(whole > 0, whole, 1)
            columns = {name: (values * share).sum(1)[:, None] for name, values in columns.items()}
            face = whole
        edge, side = np.nonzero(face)
        columns = {name: values[edge, side] for name, values in columns.items()}
        columns["saturation"] = columns["saturation"].round()
        columns["weight"] = self.unit[edge] * face[edge, side]
        columns["field_unit"] = self.unit[edge] / CHARGE
        return records(columns | {"edge": edge.astype(np.uint64), "electron": electron}, len(edge))

    def evaluate(self, u: Floats, density: Floats, shortcuts: Shortcuts, flows: Flows) -> None:
        """Fill in the currents."""
        state, felt = self.state, self._felt[shortcuts.mobility_derivatives]
        _fluxes(self._unknowns, self._deepening, self._bulk, self.sign, u, density, state)
        if self._channel:
            straight = shortcuts.straight_flow
            state.conductance[:] += self._channel.conductance(u, state.flux, straight)
            couplings = flows.gradient[self._unknowns.size :]
            self._channel.differentiate(state.flux, state.flux_gradient, felt, couplings)
        _currents(self._unknowns, state, felt, flows)


@kernel
def _fluxes(
    unknowns: Ints,
    deepening: Floats,
    bulk: Floats,
    sign: float,
    u: Floats,
    density: Floats,
    state: EdgeState,
) -> None:
    """The fluxes, and the part of the conductances from outside the channels."""
    for edge in range(len(unknowns)):
        tail, head = unknowns[edge, 2], unknowns[edge, 3]
        well = deepening[edge] + sign * (u[unknowns[edge, 0]] - u[unknowns[edge, 1]])
        flux, forward, backward, head_share = scharfetter_gummel(
            density[tail], density[head], well, sign * (u[head] - u[tail])
        )
        state.flux[edge] = sign * flux
        state.flux_gradient[4 * edge] = flux * (head_share - 1)
        state.flux_gradient[4 * edge + 1] = -flux * head_share
        state.flux_gradient[4 * edge + 2] = forward
        state.flux_gradient[4 * edge + 3] = -backward
        state.conductance[edge] = state.conductance_slope[edge] = 0.0
    for c in bulk:
        drop = sign * deepening[c.edge] + u[unknowns[c.edge, 0]] - u[unknowns[c.edge, 1]]
        speed = c.bulk * c.field_unit
        share, slope = slowdown(speed * abs(drop), c)
        state.conductance[c.edge] += c.weight * c.bulk * share
        state.conductance_slope[c.edge] += c.weight * c.bulk * slope * np.copysign(speed, drop)


@kernel
def _currents(unknowns: Ints, state: EdgeState, felt: Floats, flows: Flows) -> None:
    for edge in range(len(unknowns)):
        flows.value[edge] = state.conductance[edge] * state.flux[edge]
        for k in range(4 * edge, 4 * edge + 4):
            flows.gradient[k] = state.conductance[edge] * state.flux_gradient[k]
        slope = state.conductance_slope[edge] * state.flux[edge]
        flows.gradient[4 * edge] += slope * felt[unknowns[edge, 0]]
        flows.gradient[4 * edge + 1] -= slope * felt[unknowns[edge, 1]]
