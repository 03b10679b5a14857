"""How a steady state moves, to first order, when its circuit is slightly changed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import block_diag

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

    def changes(self, others: Sequence[tuple[Circuit, Floats]]) -> list[Row]:
        """The steady result columns of each circuit at its sources, less these."""
        residuals, rows = zip(*(self._evaluated(*other) for other in others), strict=True)
        moved = map(self._columns, self._seen(self._residual - np.array(residuals)))
        return [
            {name: row[name] - value + by_state[name].real for name, value in self._row.items()}
            for row, by_state in zip(rows, moved, strict=True)
        ]

    def _evaluated(self, circuit: Circuit, sources: Floats) -> tuple[Floats, Row]:
        system = replace(self._system, circuit=circuit, sources=sources)
        residual, row = system.residual(self._u)
        columns = columns_at(system, self._u, True) if self._charges else row
        return residual / self._jacobian.scale, {name: v.real for name, v in columns.items()}

    def _seen(self, pushes: Floats) -> Floats:
        """What each push does to the terminal currents, and then to the network's unknowns.

        It takes a solve for each push, or a transposed one for each of those, whichever are fewer.
        """
        circuit, solver = self._system.circuit, self._solver
        blocks = [*self._gradients, np.eye(len(circuit.units))]
        if sum(map(len, blocks)) < len(pushes):
            return pushes @ solver.solve_transposed(self._jacobian, block_diag(blocks).toarray()).T
        steps = np.array([solver.solve(self._jacobian, b)[0] if b.any() else b for b in pushes])
        spans = [*(t.unknowns for t in circuit.transistors), circuit.border]
        return np.hstack([steps[:, at] @ block.T for at, block in zip(spans, blocks, strict=True)])

    def _columns(self, seen: Floats) -> dict[str, complex]:
        circuit, step = self._system.circuit, np.zeros_like(self._u)
        ends = np.cumsum([len(gradient) for gradient in self._gradients], dtype=int)
        *currents, step[circuit.border] = np.split(seen, ends)
        levels = circuit.levels(step, np.zeros_like(self._system.sources))
        flows = circuit.network.conductance @ levels
        for t, into in zip(circuit.transistors, currents, strict=True):
            np.add.at(flows, t.levels, into)
        return circuit.row(levels, flows, currents)
