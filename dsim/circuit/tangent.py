"""A transistor's equations, linearised at one state. Close to that state, they stand in for it.

In most time steps, a few transistors switch and take several iterations of Newton's method. The
others are done after the first. They then rest on their tangent, and keep their factors. A
step's currents are read from the last tangents too, on which the circuit's nodes are in balance.
"""

from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.circuit.circuit import Instance
from dsim.discrete.branches import Flows
from dsim.solver.jacobian import Block


class Tangent(NamedTuple):
    """All is over the transistor's own unknowns."""

    u: Floats
    residual: Floats
    block: Block
    currents: Flows  # A/cm, into the terminals
    weight: Floats | None  # in a time step: how much an error in each unknown matters

    def holds(self, u: Floats, tolerance: float) -> bool:
        """Whether it is off by less than the tolerance there, since its error is a square."""
        squares = np.square(u - self.u)
        return bool(squares.max() < 1 and (self.weight * squares).max() < tolerance)

    def at(self, t: Instance, u: Floats, voltages: Floats) -> "Tangent":
        """With the residual and the currents at another state and terminal voltages (in kT/q)."""
        change, block, residual = u - self.u, self.block, np.empty(len(u))
        block.pattern.multiply(block.values, change, residual)
        residual *= block.scale
        for anchor, row in zip(block.anchors, block.dense, strict=False):
            residual[anchor] = row @ change
        residual += self.residual
        residual[t.device.contacts] = t.device.off_contacts(u, voltages)
        return self._replace(residual=residual, currents=self.currents_at(u))

    def currents_at(self, u: Floats) -> Flows:
        """The terminals' currents at another state."""
        value, gradient = self.currents
        return Flows(value + gradient @ (u - self.u), gradient)
