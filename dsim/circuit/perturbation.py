"""How a steady state moves, to first order, when its circuit is slightly changed."""

from dataclasses import replace

import numpy as np

from dsim.arrays import Floats
from dsim.circuit.circuit import Circuit
from dsim.circuit.system import CircuitSystem
from dsim.discrete import Rates
from dsim.solver.linear import LinearSolver

Row = dict[str, float]

#: In 1/s. If dQ/dt is this times Q, no steady current counts beside it, and what flows into a
#: terminal is that much times its charge.
_FAST = 1e30


def columns_at(system: CircuitSystem, u: Floats, charges: bool = False) -> Row:
    """With `charges`, those of the terminals (C) stand in the columns of their currents."""
    rate = _FAST if charges else 0.0
    row = replace(system, rates=Rates(rate)).read(u).row
    return {name: value.real / (rate or 1) for name, value in row.items()}


class Perturbation:
    """A solution `u` with its Jacobian. Other circuits must have the same unknowns and rows."""

    def __init__(
        self, system: CircuitSystem, u: Floats, solver: LinearSolver, charges: bool = False
    ) -> None:
        self._system, self._u, self._solver, self._charges = system, u, solver, charges
        _, self._jacobian = system.linearize(u)
        self._residual, self._row = self._evaluated(system.circuit, system.sources)
        self._gradients = []  # of each transistor's currents
        for t in system.circuit.transistors:
            t.device.evaluate(u[t.unknowns], Rates(_FAST * charges))
            gradient = t.device.terminals(t.groups, gradients=True).gradient
            self._gradients.append(t.width * gradient / (_FAST if charges else 1))

    def imbalance(self, circuit: Circuit, sources: Floats) -> float:
        """How far another circuit's equations are from holding here, in the unknowns' scale."""
        difference = self._evaluated(circuit, sources)[0] - self._residual
        return float(abs(difference).max(initial=0))

    def change(self, circuit: Circuit, sources: Floats) -> Row:
        """The other circuit's steady result columns, less these."""
        residual, row = self._evaluated(circuit, sources)
        push = self._residual - residual
        moved = self._moved(self._solver.solve(self._jacobian, push)[0] if push.any() else push)
        return {name: row[name] - value + moved[name].real for name, value in self._row.items()}

    def _evaluated(self, circuit: Circuit, sources: Floats) -> tuple[Floats, Row]:
        system = replace(self._system, circuit=circuit, sources=sources)
        residual, row = system.residual(self._u)
        columns = columns_at(system, self._u, True) if self._charges else row
        return residual / self._jacobian.scale, {name: v.real for name, v in columns.items()}

    def _moved(self, step: Floats) -> dict[str, complex]:
        """What a small step of the unknowns does to the columns."""
        circuit = self._system.circuit
        levels = circuit.levels(step, np.zeros_like(self._system.sources))
        flows, currents = circuit.network.conductance @ levels, []
        for t, gradient in zip(circuit.transistors, self._gradients, strict=True):
            currents.append(gradient @ step[t.unknowns])
            np.add.at(flows, t.levels, currents[-1])
        return circuit.row(levels, flows, currents)
