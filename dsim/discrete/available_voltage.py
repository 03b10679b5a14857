"""The voltage that a carrier at a node can have fallen through, for the laws that read it.

In a steady state that is the spread of the voltages at the contacts on the node's piece of
semiconductor: built-in fields give no energy. A pulse on a gate can pull the bands beyond all
contacts, into deep depletion. So the node's own potential, less a gap, widens the spread. That is
further than the densest layer in equilibrium reaches.
"""

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.device.pieces import edges_of, pieces
from dsim.discrete.medium import Medium


class AvailableVoltage:
    """Each node's has a derivative by each of its `unknowns`: its potential, then the contacts'."""

    def __init__(self, medium: Medium, nodes: Ints) -> None:
        layout, unknowns = medium.boxes.layout, medium.boxes.unknowns
        piece = pieces(*edges_of(layout.semiconductor)).ravel()[nodes]
        terminal = layout.terminal.ravel()[nodes]
        ohmic = np.flatnonzero(terminal >= 0)
        contacts = ohmic[np.unique([piece[ohmic], terminal[ohmic]], return_index=True, axis=1)[1]]
        voltages = np.append(unknowns.electrons.level[nodes[contacts]], unknowns.base_voltage)
        #: indexed [unknown, node]
        self.unknowns: Ints = np.vstack(np.broadcast_arrays(unknowns.potential[nodes], *voltages))
        self._thermal_voltage = medium.thermal_voltage
        gap = medium.at_nodes["gap"][nodes] / medium.thermal_voltage
        # For the highest and for the lowest voltage: what is added to each signed unknown.
        self._offsets = np.zeros((2, *self.unknowns.shape))
        self._offsets[:, 0] = np.outer([1, -1], medium.at_nodes["shift"][nodes]) - gap
        self._offsets[:, 1 : 1 + len(contacts)][:, piece[contacts, None] != piece] = -np.inf

    def at(self, u: Floats) -> tuple[Floats, Floats]:
        """The voltages (V) and their derivatives. The extremes are rounded off within about kT."""
        candidates = self._offsets + np.multiply.outer([1, -1], u[self.unknowns])
        extremes = candidates.max(1, keepdims=True)
        weights = np.exp(np.maximum(candidates - extremes, -100))
        total = weights.sum(1, keepdims=True)
        spread = (extremes + np.log(total)).sum((0, 1))
        of_highest, of_lowest = weights / total
        return self._thermal_voltage * spread, self._thermal_voltage * (of_highest - of_lowest)
