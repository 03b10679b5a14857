"""One device's equations, F(u, voltages) + dQ(u)/dt = 0, and its terminal currents."""

from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints, Mask
from dsim.device import Device
from dsim.device.checks import validated_layout
from dsim.discrete.boxes import Boxes
from dsim.discrete.branches import Branches, Flows, uniform_terms
from dsim.discrete.carriers import evaluate_nodes, take_step
from dsim.discrete.electrostatics import Electrostatics
from dsim.discrete.groups import PORTS, RowGroups
from dsim.discrete.medium import Medium, records
from dsim.discrete.stencils import sample_channels
from dsim.discrete.transport import ELECTRONS, HOLES, Shortcuts, Transport
from dsim.physics.constants import CHARGE
from dsim.solver.jacobian import Block

EXACT = Shortcuts()


class Rates(NamedTuple):
    """dQ/dt as `rate` * Q + `history`: an integration formula, or j omega, or a steady state."""

    rate: complex = 0.0
    history: Floats | None = None


class DeviceEquations:
    """All that transistors of one model share. `evaluate` sets the state that the rest reads."""

    def __init__(self, device: Device, temperature: float, nominal_temperature: float) -> None:
        self.boxes = boxes = Boxes(validated_layout(device))
        self.medium = medium = Medium(boxes, temperature, nominal_temperature)
        self.size = size = boxes.size
        self.electrostatics = poisson = Electrostatics(medium)
        channel = None if device.models.surfmodel == "bulk" else sample_channels(boxes, medium)
        self.electrons = Transport(medium, ELECTRONS, channel)
        self.holes = Transport(medium, HOLES, channel)

        self.carrier_nodes = nodes = np.flatnonzero(boxes.area)
        at = boxes.unknown[nodes]
        columns = medium.at_nodes | {
            "unknown": boxes.unknown,
            "charge": CHARGE * boxes.area,
            "electron_offset": self.electrons.offset,
            "hole_offset": self.holes.offset,
        }
        self.nodes = records({name: values[nodes] for name, values in columns.items()}, len(nodes))
        potential, level = np.repeat(at, 2), (at[:, None] + [ELECTRONS, HOLES]).ravel()
        self.contacts = np.flatnonzero(poisson.terminal >= 0)
        kinds = {
            "displacement": poisson.flux_terms,
            "fixed charge": poisson.fixed_terms,
            "mobile charge": uniform_terms(
                np.full_like(level, size), potential, [potential, level]
            ),
            "recombination": uniform_terms(at + HOLES, at + ELECTRONS, [at, at + 1, at + 2]),
            "electrons": self.electrons.terms,
            "holes": self.holes.terms,
            "storage": uniform_terms(level, size, [potential, level]),
        }
        self.branches = Branches(kinds, poisson.terminal >= 0, boxes.grid(boxes.node_of_unknown))
        self._all_flows = self.branches.empty()
        self.flows = self._steady_flows = self.branches.before(self._all_flows, "storage")
        self._parts = {kind: self.branches.part(self._all_flows, kind) for kind in kinds}
        self._parts["displacement"].gradient[:] = poisson.flux_gradient()
        self._parts["fixed charge"].value[:] = -poisson.fixed_charge
        self.density = np.zeros(size)
        self.mobile_count, self.charge_count = len(level), len(level) + len(poisson.potentials)
        self._rates = Rates()

    def evaluate(self, u: Floats, rates: Rates, shortcuts: Shortcuts = EXACT) -> None:
        """Compute every branch."""
        mobile = self._parts["mobile charge"]
        self._parts["displacement"].value[:] = self.electrostatics.flux(u)
        evaluate_nodes(self.nodes, u, self.density, mobile, self._parts["recombination"])
        self.electrons.evaluate(u, self.density, shortcuts, self._parts["electrons"])
        self.holes.evaluate(u, self.density, shortcuts, self._parts["holes"])
        self._rates = rates
        self.flows = self._with_storage(mobile, rates) if rates.rate else self._steady_flows

    def _with_storage(self, mobile: Flows, rates: Rates) -> Flows:
        flows = self._all_flows
        if isinstance(rates.rate, complex):
            flows = Flows(flows.value, flows.gradient.astype(complex))
        storage = self.branches.part(flows, "storage")
        history = 0.0 if rates.history is None else rates.history[: self.mobile_count]
        storage.value[:] = rates.rate.real * mobile.value + history
        np.multiply(mobile.gradient, rates.rate, out=storage.gradient)
        return flows

    def assemble(self, u: Floats, voltages: Floats, groups: RowGroups) -> tuple[Floats, Block]:
        """The residual and the Jacobian, at terminal voltages in thermal voltages."""
        residual, values = self.branches.assemble(self.flows, groups.anchors)
        contacts, wanted = self.contacts, self.electrostatics.neutral + self.on_contacts(voltages)
        residual[contacts] = u[contacts] - wanted[contacts]
        balances = np.empty((len(groups.anchors), self.size), values.dtype)
        for k, (anchor, pocket) in enumerate(zip(groups.anchors, groups.pockets, strict=True)):
            leak = self.branches.outflows(self.flows, pocket, count=1, gradients=True)
            residual[anchor], balances[k] = leak.value[0], leak.gradient[0]
        return residual, Block(self.branches.pattern, values, groups.anchors, balances)

    def terminals(self, groups: RowGroups, gradients: bool = False) -> Flows:
        """The currents into the terminals, displacement included, and perhaps their gradients."""
        total, gradient = self.branches.outflows(self.flows, groups.terminals, 2 * PORTS, gradients)
        rate, history = self._rates
        currents = total[:PORTS] + rate.real * total[PORTS:]
        if history is not None:
            group = groups.terminals[self.electrostatics.potentials] - PORTS
            currents += np.bincount(group, history[self.mobile_count :], PORTS)[:PORTS]
        return Flows(currents, gradient[:PORTS] + rate * gradient[PORTS:])

    def charges(self) -> Floats:
        """Q: the nodes' electrons and holes in turn, then what is left over in each Poisson row.

        On a contact that is its charge. Elsewhere it is zero to the solver's tolerance.
        """
        left_over = self.branches.row_sums(self.flows)[self.electrostatics.potentials]
        return np.append(self._parts["mobile charge"].value, left_over)

    def row_groups(self) -> RowGroups:
        """For one transistor of this model."""
        return RowGroups(self.boxes, self.nodes, self.electrostatics.terminal)

    def on_contacts(self, values: Floats) -> Floats:
        """A vector over the unknowns, with a value for each terminal on its contacts."""
        spread = np.zeros(self.size, values.dtype)
        spread[self.contacts] = values[self.electrostatics.terminal[self.contacts]]
        return spread

    def contact_rows(self, terminals: Mask) -> Ints:
        """The rows that tie unknowns to the voltages of some terminals."""
        return self.contacts[terminals[self.electrostatics.terminal[self.contacts]]]

    def advance(self, u: Floats, step: Floats, newton: bool) -> Floats:
        """The state after a Newton step, or after a predicted one."""
        return take_step(self.nodes, u, step, newton)
