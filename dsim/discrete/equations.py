"""One device's equations, F(u, voltages) + dQ(u)/dt = 0, and its terminal currents."""

from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints, Mask
from dsim.device import Device
from dsim.device.checks import validated_layout
from dsim.device.models import CARRIERS
from dsim.device.terminals import MOSFET
from dsim.discrete.base_current import BaseCurrent
from dsim.discrete.boxes import Boxes
from dsim.discrete.branches import Branches, Flows
from dsim.discrete.carriers import Carriers
from dsim.discrete.confinement import Confinement
from dsim.discrete.electrostatics import Electrostatics
from dsim.discrete.generation import Generation
from dsim.discrete.groups import RowGroups
from dsim.discrete.medium import Medium
from dsim.discrete.stencils import sample_channels
from dsim.discrete.transport import Shortcuts, Transport
from dsim.discrete.traps import Traps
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
        unknowns = boxes.unknowns
        self.size = unknowns.size
        self.electrostatics = poisson = Electrostatics(medium)
        channel = None if device.models.surfmodel == "bulk" else sample_channels(boxes, medium)
        at_surface = CARRIERS[device.models.surfcarriers]
        self.electrons, self.holes = (
            Transport(medium, species, channel if species.name in at_surface else None)
            for species in (unknowns.electrons, unknowns.holes)
        )
        self.carriers = carriers = Carriers(medium)
        self.carrier_nodes, self.densities = carriers.nodes, carriers.densities
        self.generation = Generation(medium, carriers, (self.electrons, self.holes))
        self.traps = traps = Traps(medium)
        self.confinements = [
            Confinement(medium, species)
            for species in unknowns.species
            if species.name in device.models.confined
        ]
        for confinement in self.confinements:
            confinement.guess(poisson.neutral)
        self.base = BaseCurrent(medium) if device.base_link else None

        self.contacts = np.flatnonzero(poisson.terminal >= 0)
        self._at_zero_bias = poisson.neutral[self.contacts]
        self._contact_terminals = poisson.terminal[self.contacts]
        kinds = {
            "displacement": poisson.flux_terms,
            "fixed charge": poisson.fixed_terms,
            "mobile charge": carriers.charge_terms,
            "trapped charge": traps.charge_terms,
            "generation": self.generation.terms,
            "electrons": self.electrons.terms,
            "holes": self.holes.terms,
            **{kind: terms for one in self.confinements for kind, terms in one.terms.items()},
            **({"base": self.base.terms} if self.base else {}),
            "storage": carriers.storage_terms,
            "storage in traps": traps.storage_terms,
        }
        grid = boxes.grid(unknowns.node)
        self.branches = Branches(kinds, poisson.terminal >= 0, grid, self._idle_levels())
        self._all_flows = self.branches.empty()
        self.flows = self._steady_flows = self.branches.before(self._all_flows, "storage")
        self._parts = {kind: self.branches.part(self._all_flows, kind) for kind in kinds}
        self._parts["displacement"].gradient[:] = poisson.flux_gradient()
        self._parts["fixed charge"].value[:] = -poisson.fixed_charge
        self._stored = self.branches.part(self._all_flows, "mobile charge", "trapped charge")
        self._of_poisson = self.branches.before(self._all_flows, "generation")
        self._storage = self.branches.part(self._all_flows, "storage", "storage in traps")
        self.mobile_count = len(self._stored.value)
        self.charge_count = self.mobile_count + len(poisson.potentials)
        self._rates = Rates()

    def _idle_levels(self) -> Mask:
        """The quasi-Fermi levels of the carrier that a MOSFET's source lacks: it hardly flows."""
        layout, unknowns = self.boxes.layout, self.boxes.unknowns
        idle = np.zeros(self.size, bool)
        if layout.device.terminals == MOSFET:
            n_type = layout.net_doping[layout.terminal == MOSFET.index("source")].sum() > 0
            lacking = unknowns.holes if n_type else unknowns.electrons
            idle[lacking.level[self.carrier_nodes]] = True
        return idle

    def evaluate(self, u: Floats, rates: Rates, shortcuts: Shortcuts = EXACT) -> None:
        """Compute every branch."""
        self.evaluate_charges(u)
        for confinement in self.confinements:
            confinement.evaluate(u, self.densities, self._parts)
        self.electrons.evaluate(u, self.densities, shortcuts, self._parts["electrons"])
        self.holes.evaluate(u, self.densities, shortcuts, self._parts["holes"])
        currents = [self._parts["electrons"], self._parts["holes"]]
        self.generation.evaluate(
            u, self.densities, currents, self._parts["generation"], shortcuts.tame
        )
        if self.base:
            self.base.evaluate(u, self.densities, self._parts["base"])
        self._rates = rates
        self.flows = self._with_storage(self._stored, rates) if rates.rate else self._steady_flows

    def evaluate_charges(self, u: Floats) -> None:
        """Compute the branches of Poisson's equation, which are all that `charges` needs."""
        self.electrostatics.evaluate(u, self._parts["displacement"].value)
        self.carriers.evaluate(u, self._parts["mobile charge"])
        self.traps.evaluate(u, self._parts["trapped charge"])

    def _with_storage(self, mobile: Flows, rates: Rates) -> Flows:
        flows, storage = self._all_flows, self._storage
        if isinstance(rates.rate, complex):
            flows = Flows(flows.value, flows.gradient.astype(complex))
            storage = self.branches.part(flows, "storage", "storage in traps")
        history = 0.0 if rates.history is None else rates.history[: self.mobile_count]
        np.add(rates.rate.real * mobile.value, history, out=storage.value)
        np.multiply(mobile.gradient, rates.rate, out=storage.gradient)
        return flows

    def assemble(self, u: Floats, voltages: Floats, groups: RowGroups) -> tuple[Floats, Block]:
        """The residual and the Jacobian, at terminal voltages in thermal voltages."""
        residual, values = self.branches.assemble(self.flows, groups.anchors)
        residual[self.contacts] = self.off_contacts(u, voltages)
        balances = np.empty((len(groups.anchors), self.size), values.dtype)
        for k, (anchor, pocket) in enumerate(zip(groups.anchors, groups.pockets, strict=True)):
            leak = self.branches.outflows(self.flows, pocket, count=1, gradients=True)
            residual[anchor], balances[k] = leak.value[0], leak.gradient[0]
        return residual, Block(self.branches.pattern, values, balances, groups.anchors)

    def residual(self, u: Floats, voltages: Floats, groups: RowGroups) -> Floats:
        """As `assemble` gives it, with no Jacobian."""
        residual = self.branches.row_sums(self.flows)
        residual[self.contacts] = self.off_contacts(u, voltages)
        for anchor, pocket in zip(groups.anchors, groups.pockets, strict=True):
            residual[anchor] = self.branches.outflows(self.flows, pocket, 1, False).value[0]
        return residual

    def off_contacts(self, u: Floats, voltages: Floats) -> Floats:
        """By how much the contacts' unknowns differ from what their terminals prescribe."""
        return u[self.contacts] - (self._at_zero_bias + voltages[self._contact_terminals])

    def terminals(self, groups: RowGroups, gradients: bool = False) -> Flows:
        """The currents into the terminals, displacement included, and perhaps their gradients."""
        ports, (rate, history) = groups.ports, self._rates
        if not rate:
            carriers_alone = np.minimum(groups.terminals, ports)  # the Poisson rows are in no group
            return self.branches.outflows(self.flows, carriers_alone, ports, gradients)
        of_row = groups.terminals if history is None else groups.in_time
        total, gradient = self.branches.outflows(self.flows, of_row, 2 * ports, gradients)
        currents = total[:ports] + rate.real * total[ports:]
        if history is not None:
            group = of_row[self.electrostatics.potentials] - ports
            currents += np.bincount(group, history[self.mobile_count :], ports)[:ports]
        return Flows(currents, gradient[:ports] + rate * gradient[ports:])

    def charges(self) -> Floats:
        """Q: the nodes' electrons and holes in turn, those in traps, and each Poisson row's rest.

        On a contact that is its charge. Elsewhere it is zero to the solver's tolerance.
        """
        left_over = self.branches.row_sums(self._of_poisson)[self.electrostatics.potentials]
        return np.append(self._stored.value, left_over)

    def row_groups(self) -> RowGroups:
        """For one transistor of this model."""
        terminal = self.electrostatics.terminal.copy()
        if self.base:  # for its own carrier, the link's node is a contact
            terminal[self.base.rows] = terminal[self.boxes.unknowns.base_voltage]
        return RowGroups(self.boxes, self.carriers, terminal)

    def on_contacts(self, values: Floats) -> Floats:
        """A vector over the unknowns, with a value for each terminal on its contacts."""
        spread = np.zeros(self.size, values.dtype)
        spread[self.contacts] = values[self._contact_terminals]
        return spread

    def contact_rows(self, terminals: Mask) -> Ints:
        """The rows that tie unknowns to the voltages of some terminals."""
        return self.contacts[terminals[self._contact_terminals]]

    def advance(self, u: Floats, step: Floats, newton: bool) -> Floats:
        """The state after a Newton step, or after a predicted one."""
        return self.carriers.advance(u, step, newton)
