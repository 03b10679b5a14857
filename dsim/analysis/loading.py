"""The voltage and the current that a device with impact ionisation bears."""

import numpy as np

from dsim.arrays import Floats
from dsim.circuit.circuit import Circuit, Instance
from dsim.circuit.small_signal import admittances
from dsim.device.terminals import common_terminal
from dsim.discrete import Rates
from dsim.discrete.branches import Flows
from dsim.results import Statistics
from dsim.solver.linear import LinearSolver
from dsim.solver.tracing import Gauges

# A device cannot break down with less than this voltage across its semiconductor, nor while new
# pairs carry less than this share of its current: the inverse of any parasitic transistor's gain.
LEAST_VOLTAGE, LEAST_SHARE = 0.5, 1e-8
VOLTAGE_WEIGHT = 4.0  # of its logarithm beside that of the current, in the plot of a curve


class Loading:
    """One device in the states `u` of its circuit. It is `held` if sources set all its voltages."""

    def __init__(self, circuit: Circuit, instance: Instance) -> None:
        self._circuit, self._instance, self.name = circuit, instance, instance.name
        self.unknowns, device = instance.unknowns, instance.device
        self.contacts = instance.unknowns.start + device.contacts
        levels = np.intersect1d(device.contacts, device.boxes.unknowns.electrons.level)
        #: the terminals on the semiconductor, and for each an unknown that is its voltage
        self._ohmic, first = np.unique(device.electrostatics.terminal[levels], return_index=True)
        self._voltages = instance.unknowns.start + levels[first]
        self._free = circuit.network.unknown[instance.levels[self._ohmic]] >= 0
        self.held = bool((circuit.network.unknown[instance.levels] < 0).all())

    def current(self, u: Floats) -> float:
        """The largest at any terminal, in A."""
        return self._instance.width * float(abs(self._currents(u).value).max())

    def ionised(self, u: Floats) -> float:
        """The current of the new pairs, in A, or zero if they cannot cause a breakdown."""
        t, current = self._instance, self.current(u)
        pairs = t.width * t.device.generation.current("avalanche")
        return pairs if self._across(u) > LEAST_VOLTAGE and pairs > LEAST_SHARE * current else 0.0

    def falls(self, u: Floats) -> bool:
        """Whether the conductance at some terminal is negative."""
        return bool(self._conductances(u).min() < 0)

    def gauges(self, start: Floats) -> Gauges:
        """The voltage and the current of the terminal that matters most, on logarithmic scales."""
        t, volts = self._instance, self._circuit.thermal_voltage
        currents = abs(self._currents(start).value[self._ohmic])
        chosen = np.lexsort([currents, self._free])[-1]
        terminal, weights = self._ohmic[chosen], np.zeros(len(start))
        weights[self._voltages] = -volts / max(len(self._ohmic) - 1, 1)
        weights[self._voltages[chosen]] = volts
        least = 1e-20 * currents[chosen]
        if self._across(start) < volts:
            least = abs(self._conductances(start)[chosen]) * volts / t.width

        def read(u: Floats) -> tuple[Floats, Floats]:
            flows, by_current = self._currents(u, gradients=True), np.zeros(len(u))
            current, voltage = flows.value[terminal], weights @ u
            by_current[t.unknowns] = flows.gradient[terminal] / np.hypot(current, least)
            by_voltage = VOLTAGE_WEIGHT * weights / np.hypot(voltage, 1)
            values = VOLTAGE_WEIGHT * np.arcsinh(voltage), np.arcsinh(current / least)
            return np.array(values), np.array([by_voltage, by_current])

        return read

    def describe(self, u: Floats, sources: Floats) -> str:
        """Such as `vds = 11.5 V, vgs = 2 V and 0.00071 A`."""
        t = self._instance
        terminals = t.device.boxes.layout.device.terminals
        common = terminals.index(common_terminal(terminals))
        levels = self._circuit.levels(u, sources)[t.levels]
        bias = [
            f"v{label}{t.labels[common]} = {volts:.4g} V"
            for label, volts in zip(t.labels, levels - levels[common], strict=True)
            if volts
        ]
        return f"{', '.join(bias)} and {self.current(u):.2g} A"

    def _across(self, u: Floats) -> float:
        return float(np.ptp(u[self._voltages])) * self._circuit.thermal_voltage

    def _conductances(self, u: Floats) -> Floats:
        solver = LinearSolver(Statistics(), reuse=False)
        return admittances(self._instance, u, 0.0, solver).diagonal()[self._ohmic]

    def _currents(self, u: Floats, gradients: bool = False) -> Flows:
        t = self._instance
        t.groups.follow(u[t.unknowns])
        t.device.evaluate(u[t.unknowns], Rates())
        return t.device.terminals(t.groups, gradients)


def ionising(circuit: Circuit) -> list[Instance]:
    """The devices that have impact ionisation."""
    return [t for t in circuit.transistors if t.device.medium.models.generates("avalanche")]
