"""The local error of a time step, from its distance to the polynomial through earlier points."""

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.circuit import Circuit
from dsim.physics.constants import VACUUM_PERMITTIVITY
from dsim.solver.extrapolation import Trail

#: What one step may get wrong, in units of `reltol` times the range that a quantity has covered.
#: The errors of levels add up, and the second order takes more steps than the third.
LEVEL_SHARES = {2: 0.1, 3: 0.2}
CHARGE_SHARE = 1.0  # a transistor soon forgets an error in its charges
CHORD_SHARE = 3.0  # by which the straight line between two rows may miss a level
QUIET = 0.03  # of the widest range of any node: that of a quieter one counts as this much
CHARGE_FLOOR = 0.01 * VACUUM_PERMITTIVITY  # C/cm; 1 mV on a square of silicon


class StepError:
    """Watches what the terminals see: the network's levels, and a few charges of each device."""

    def __init__(self, circuit: Circuit, highest_order: int) -> None:
        self._circuit, options, network = circuit, circuit.deck.options, circuit.network
        self._nodes = _watched_nodes(circuit)
        watched = np.isin(np.arange(len(network.nodes)), self._nodes)
        floors = np.where(watched, options.vntol, np.inf).tolist()
        floors += [options.abstol if b.kind == "l" else np.inf for b in network.branches]
        self._levels = slice(len(floors))
        self._sums, count = _charge_sums(circuit)
        self._floor = np.array(floors + [CHARGE_FLOOR] * count)
        self._level_share = LEVEL_SHARES[highest_order]
        shares = np.repeat([self._level_share, CHARGE_SHARE], [len(floors), count])
        self._relative, self._allowed = options.reltol * shares, self._floor
        self._lowest, self._highest = np.outer([np.inf, -np.inf], np.ones_like(self._floor))

    @property
    def finest(self) -> float:
        """The least error that the latest step was allowed in an unknown of the network."""
        circuit = self._circuit
        return float((self._allowed[circuit.network.roots] / circuit.units).min(initial=np.inf))

    def watched(self, u: Floats, sources: Floats, charges: Floats) -> Floats:
        """The quantities whose error counts."""
        sums = np.bincount(self._sums, charges, len(self._floor) - self._levels.stop + 1)
        return np.append(self._circuit.levels(u, sources), sums[1:])

    def growths(self, past: Trail, time: float, watched: Floats) -> list[float]:
        """For each order from 1 that the past allows: how many times longer the step could be."""
        self._lowest = np.minimum(self._lowest, past.latest)
        self._highest = np.maximum(self._highest, past.latest)
        swing = np.maximum(self._highest, watched) - np.minimum(self._lowest, watched)
        own = (self._relative * swing + self._floor)[self._levels]
        swing[self._nodes] = np.maximum(swing[self._nodes], QUIET * swing[self._nodes].max())
        self._allowed = self._relative * swing + self._floor
        spans = [time - earlier for earlier in past.positions]
        miss, rate, growths = watched - past.latest, 0.0, []
        for order, term in enumerate(past.terms(time), 1):
            miss, rate = miss - term, rate + 1 / spans[order - 1]
            if order == 1:
                sag = (abs(miss[self._levels]) / own).max() * spans[0] / (4 * spans[1])
                straight = float(sag * self._level_share / CHORD_SHARE + 1e-30) ** -0.5
            error = (abs(miss) / self._allowed).max() / (1 + rate * spans[order])
            growths.append(min(float(error + 1e-30) ** (-1 / (order + 1)), straight))
        return growths


def _watched_nodes(circuit: Circuit) -> Ints:
    """All or, if a source follows a current, only ground and those that store charge.

    That current holds dQ/dt, whose rounding grows as the step shrinks. No step would be short
    enough for a voltage that is in proportion to it.
    """
    network = circuit.network
    if not any(element.kind in "fh" for element in circuit.deck.controlled):
        return np.arange(len(network.nodes))
    at_capacitors = np.flatnonzero(network.capacitance.diagonal()[: len(network.nodes)])
    return np.unique(np.concatenate([[0], at_capacitors, *(t.levels for t in circuit.transistors)]))


def _charge_sums(circuit: Circuit) -> tuple[Ints, int]:
    """The sum, numbered from 1, that each of the circuit's charges is part of; and their count.

    They are each transistor's minority electrons and holes, and the charge on each of its gates.
    """
    sums, count = np.zeros(circuit.network_charges.stop, int), 0
    for t in circuit.transistors:
        own, boxes, poisson = sums[t.charges], t.device.boxes, t.device.electrostatics
        doping = boxes.layout.net_doping.flat[t.device.carrier_nodes]
        minority = np.stack([doping <= 0, doping >= 0], 1)
        own[: minority.size] = (minority * [count + 1, count + 2]).ravel()
        terminal = poisson.terminal[poisson.potentials]
        on_gate = (terminal >= 0) & (boxes.area[boxes.unknowns.node[poisson.potentials]] == 0)
        gates, numbers = np.unique(terminal[on_gate], return_inverse=True)
        own[t.device.mobile_count :][on_gate] = count + 3 + numbers
        count += 2 + len(gates)
    return sums, count
