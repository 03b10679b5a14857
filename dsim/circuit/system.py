"""A circuit's equations F(u, sources) + dQ(u)/dt = 0, at given sources and rates."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.circuit.circuit import Circuit, Instance, Ties
from dsim.circuit.tangent import Tangent
from dsim.discrete import Rates, Shortcuts
from dsim.discrete.branches import Flows
from dsim.discrete.carriers import damped
from dsim.discrete.overdraft import without_overdraft
from dsim.physics.generation import LAWS
from dsim.solver.jacobian import Jacobian
from dsim.solver.options import SolverOptions

#: A density (cm^-3) is negligible in a time step (s) if their product is below the first of these.
#: Even at the saturation velocity, it then carries under 2e-15 C/cm through a face of 1 um.
NEGLIGIBLE_DOSE, MOST_NEGLIGIBLE = 10.0, 1e12
LEAST_WEIGHT = 1e-6  # of a quasi-Fermi level, however few its carriers


class Reading(NamedTuple):
    """A solution as seen from outside."""

    row: dict[str, complex]
    charges: Floats


@dataclass(frozen=True)
class CircuitSystem:
    """What Newton's method solves."""

    circuit: Circuit
    options: SolverOptions
    sources: Floats
    rates: Rates = field(default_factory=Rates)
    shortcuts: Shortcuts = field(default_factory=Shortcuts)
    negligible: float = 0.0  # cm^-3: below this density, a quasi-Fermi level matters ever less
    rest_within: float = 0.0  # the error up to which a transistor may rest on its latest tangent
    _tangents: dict[int, Tangent] = field(default_factory=dict, init=False)

    def linearize(self, u: Floats) -> tuple[Floats, Jacobian]:
        circuit = self.circuit
        levels = circuit.levels(u, self.sources)
        voltages = levels / circuit.thermal_voltage

        def linearize_one(index: int) -> Tangent:
            t = circuit.transistors[index]
            if latest := self._resting(index, u):
                return latest.at(t, u[t.unknowns], voltages[t.levels])
            tangent = self._tangent(t, circuit.ties[index], u, voltages[t.levels])
            if self.rest_within:
                self._tangents[index] = tangent
            return tangent

        tangents = circuit.each(linearize_one)
        pairs = zip(circuit.transistors, tangents, strict=True)
        flows = self._flows(levels, [t.width * own.currents.value for t, own in pairs])
        residual = np.concatenate(
            [*(own.residual for own in tangents), circuit.to_equations @ flows]
        )
        corner, weight = circuit.conductance + self.rates.rate * circuit.capacitance, None
        if self.negligible:
            weight = np.concatenate(
                [*(own.weight for own in tangents), np.ones(len(circuit.units))]
            )
        return residual, Jacobian([own.block for own in tangents], corner, weight)

    def read(self, u: Floats) -> Reading:
        """The result columns and the charges of a solution."""
        circuit = self.circuit

        def read_one(index: int) -> tuple[Floats, Floats]:
            t = circuit.transistors[index]
            if latest := self._resting(index, u):
                t.device.evaluate_charges(u[t.unknowns])
                return t.width * latest.currents_at(u[t.unknowns]).value, t.device.charges()
            self._evaluate(t, u, values_only=True)
            return t.width * t.device.terminals(t.groups).value, t.device.charges()

        levels, parts = circuit.levels(u, self.sources), circuit.each(read_one)
        currents = [currents for currents, _ in parts]
        charges = [*(charges for _, charges in parts), circuit.network.capacitance @ levels]
        row = circuit.row(levels, self._flows(levels, currents), currents)
        return Reading(row, np.concatenate(charges))

    def residual(self, u: Floats) -> tuple[Floats, dict[str, complex]]:
        """The residual with no Jacobian, and the result columns."""
        circuit, residual = self.circuit, np.empty(len(u))
        levels = circuit.levels(u, self.sources)
        currents = []
        for t in circuit.transistors:
            self._evaluate(t, u, values_only=True)
            voltages = levels[t.levels] / circuit.thermal_voltage
            residual[t.unknowns] = t.device.residual(u[t.unknowns], voltages, t.groups)
            currents.append(t.width * t.device.terminals(t.groups).value)
        flows = self._flows(levels, currents)
        residual[circuit.border] = circuit.to_equations @ flows
        return residual, circuit.row(levels, flows, currents)

    def advance(self, u: Floats, step: Floats) -> Floats:
        """Terminal voltages are damped as their contacts are; the rest of the network is linear."""
        border = step[self.circuit.border].copy()
        for k in self.circuit.at_transistor:
            border[k] = damped(border[k])
        return self._moved(u, step, border, newton=True)

    def extrapolate(self, u: Floats, change: Floats) -> Floats:
        return self._moved(u, change, change[self.circuit.border], newton=False)

    def predicting(self) -> "CircuitSystem":
        if self.options.predictor_mobility_terms:
            return self
        return replace(self, shortcuts=Shortcuts(mobility_derivatives="interior"))

    def simpler(self) -> "CircuitSystem | None":
        """Across thin rows, the least error in a quasi-Fermi level is a large current.

        It turns the reference direction around, and makes more new pairs than the true one does.
        """
        models = [t.device.models for t in self.circuit.deck.transistors]
        tame = self.shortcuts.tame
        stages = [len(law.tame) for name, law in LAWS.items() for m in models if m.generates(name)]
        stages += [1 for m in models if m.reference == "current"]
        if tame >= max(stages, default=0):
            return None
        return replace(self, shortcuts=Shortcuts(straight_flow=True, tame=tame + 1))

    def after(self, u: Floats, duration: float) -> "CircuitSystem":
        return replace(self, rates=Rates(1 / duration, -self.read(u).charges / duration))

    def stepping(
        self, rate: float, start: Floats, latest: Floats, rest_within: float
    ) -> "CircuitSystem":
        """A time step, in which dQ/dt is `rate` * (Q - `start`), after the `latest` charges."""
        history = -rate * start
        for t in self.circuit.transistors:
            rows = t.device.carriers.levels
            own = slice(t.charges.start, t.charges.start + len(rows))
            history[own] = -rate * without_overdraft(start[own], latest[own], rows, t.groups)
        negligible = min(NEGLIGIBLE_DOSE * rate, MOST_NEGLIGIBLE)
        return replace(
            self, rates=Rates(rate, history), negligible=negligible, rest_within=rest_within
        )

    def _moved(self, u: Floats, step: Floats, border: Floats, newton: bool) -> Floats:
        devices = [
            t.device.advance(u[t.unknowns], step[t.unknowns], newton)
            for t in self.circuit.transistors
        ]
        return np.concatenate([*devices, u[self.circuit.border] + border])

    def _evaluate(self, t: Instance, u: Floats, values_only: bool = False) -> None:
        rate, history = self.rates
        shortcuts = self.shortcuts._replace(values_only=True) if values_only else self.shortcuts
        if not self.options.mobility_derivatives:
            shortcuts = shortcuts._replace(mobility_derivatives="none")
        t.groups.follow(u[t.unknowns])
        rates = Rates(rate, None if history is None else history[t.charges])
        t.device.evaluate(u[t.unknowns], rates, shortcuts)

    def _resting(self, index: int, u: Floats) -> Tangent | None:
        """A transistor's latest tangent, if that still holds."""
        latest, own = self._tangents.get(index), u[self.circuit.transistors[index].unknowns]
        return latest if latest and latest.holds(own, self.rest_within) else None

    def _tangent(self, t: Instance, ties: Ties, u: Floats, voltages: Floats) -> Tangent:
        self._evaluate(t, u)
        own, weight = u[t.unknowns], None
        residual, block = t.device.assemble(own, voltages, t.groups)
        if ties.ports.unknowns or self.rest_within:
            currents = t.device.terminals(t.groups, gradients=True)
            block.ports, rows = ties.ports, ties.widths @ currents.gradient
            block.dense = np.vstack([block.dense, rows]) if block.anchors else rows
        else:  # they enter no equation, and will not be read
            currents = Flows(np.zeros(len(t.levels)), np.zeros(len(own)))
        if self.negligible:
            levels, weight = t.device.carriers.levels, np.ones(len(own))
            density = t.device.densities.value.take(levels)
            weight[levels] = np.maximum(density / (density + self.negligible), LEAST_WEIGHT)
        return Tangent(own, residual, block, currents, weight)

    def _flows(self, levels: Floats, currents: list[Floats]) -> Floats:
        """The network's, with these currents into the transistors."""
        network, (rate, history) = self.circuit.network, self.rates
        flows = network.conductance @ levels + network.injected @ self.sources
        if history is not None:
            flows += (
                rate.real * (network.capacitance @ levels) + history[self.circuit.network_charges]
            )
        if currents:
            flows += np.bincount(self.circuit.terminal_levels, np.concatenate(currents), len(flows))
        return flows
