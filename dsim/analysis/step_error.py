"""The local error of a time step, from its distance to the polynomial through earlier points."""

import numpy as np

from dsim.arrays import Floats
from dsim.circuit import Circuit
from dsim.physics.constants import VACUUM_PERMITTIVITY
from dsim.solver.extrapolation import Trail

SHARE = 0.1  # of the deck's tolerances that one step may use: the errors of steps add up
POTENTIAL_FLOOR = 1e-4  # V; inside a transistor
CHARGE_FLOOR = 10 * VACUUM_PERMITTIVITY * POTENTIAL_FLOOR  # C/cm; on a square of silicon


class StepError:
    """Watches the network's levels, and each transistor's potentials and minority charges."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit, options, network = circuit, circuit.deck.options, circuit.network
        floors = [
            np.full(len(network.nodes), options.vntol),
            np.array([options.abstol if b.kind == "l" else np.inf for b in network.branches]),
        ]
        self._minority = []
        for t in circuit.transistors:
            doping = t.device.boxes.layout.net_doping.flat[t.device.carrier_nodes]
            self._minority.append(np.stack([doping <= 0, doping >= 0], 1))
            floors += [
                np.full(len(t.device.electrostatics.potentials), POTENTIAL_FLOOR),
                np.full(2, CHARGE_FLOOR),
            ]
        self._floor = np.concatenate(floors)
        self._lowest, self._highest = (
            np.full_like(self._floor, np.inf),
            np.full_like(self._floor, -np.inf),
        )

    def watched(self, u: Floats, sources: Floats, charges: Floats) -> Floats:
        """The quantities whose error counts."""
        circuit = self._circuit
        parts = [circuit.levels(u, sources)]
        for t, minority in zip(circuit.transistors, self._minority, strict=True):
            parts.append(
                circuit.thermal_voltage * u[t.unknowns][t.device.electrostatics.potentials]
            )
            parts.append((charges[t.charges][: minority.size].reshape(-1, 2) * minority).sum(0))
        return np.concatenate(parts)

    def growth(self, past: Trail | None, time: float, watched: Floats, rate: float) -> float:
        """The factor by which the step could have been longer; below 1 it was too long.

        A quantity's tolerance is relative to the range that it has covered so far.
        """
        if past:
            self._lowest = np.minimum(self._lowest, past.latest)
            self._highest = np.maximum(self._highest, past.latest)
        if not past or len(past) < 2:
            return np.inf
        miss = watched - past.latest - sum(past.terms(time))
        error = abs(miss) / (1 + rate * (time - past.positions[-1]))
        swing = np.maximum(self._highest, watched) - np.minimum(self._lowest, watched)
        allowed = SHARE * self._circuit.deck.options.reltol * swing + self._floor
        return float((error / allowed).max() + 1e-30) ** (-1 / len(past))
