"""The derivatives of a steady state by the numbers that its deck was made from.

With F(u, p) = 0, du/dp = -J^-1 dF/dp. The exact Jacobian J is factored once for all parameters.
dF/dp is the difference to the residual of a *neighbour*: the same deck with p a millionth larger,
at the same u. So a parameter may enter anywhere, the mesh included, and needs no nonlinear solve.
"""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from dsim.analysis.discretisations import Discretisations
from dsim.arrays import Floats
from dsim.circuit import Circuit, CircuitSystem
from dsim.circuit.perturbation import Perturbation, Row
from dsim.errors import InputError, silenced
from dsim.netlist import Deck
from dsim.results import Statistics
from dsim.solver.linear import LinearSolver
from dsim.solver.options import SolverOptions

STEP = 1e-6  # relative; its truncation error and the rounding error are both far below 1e-4
#: Largest changes of the scaled residual: one that stands clear of rounding, one that any smooth
#: parameter stays below, and one that only a jump can cause.
FELT, SMOOTH, JUMP = 1e-9, 3e-4, 1e-2
_FROM_ZERO = 10.0 ** np.arange(-24, 22, 3)  # steps to try for a value that shows no scale


class Neighbour(NamedTuple):
    """The circuit in which one value is larger by `step`, which may be negative."""

    step: float
    circuit: Circuit
    shift: Floats  # of the sources' values


class Sensitivities:
    """The derivatives of a circuit by `values`. `deck_at` gives its deck for these or for others.

    `scales` gives the natural size of values that may be zero. Without one, it is searched for.
    A derivative that does not exist is an InputError or, if `lenient`, zero.
    """

    def __init__(
        self,
        circuit: Circuit,
        values: Mapping[str, float],
        deck_at: Callable[[Mapping[str, float]], Deck],
        scales: Mapping[str, float] | None = None,
        lenient: bool = False,
    ) -> None:
        self._lenient = lenient
        self._values, self._deck_at, self._scales = values, deck_at, scales or {}
        self._solver = LinearSolver(Statistics(), reuse=False)
        self._circuit = self._built(values, circuit)
        self.neighbours: dict[str, Neighbour] = {}  # chosen at the first point

    def at(
        self, u: Floats, sources: Floats, swept: Collection[str] = (), charges: bool = False
    ) -> dict[str, Row]:
        """For each name, the derivatives of the result columns. `swept` sources do not follow.

        With `charges`, those of the terminals stand in the columns of their currents.
        """
        system = CircuitSystem(self._circuit, SolverOptions(), sources)
        point, others = Perturbation(system, u, self._solver, charges), []
        for name in self._values:
            if name not in self.neighbours:
                self.neighbours[name] = self._choose(name, point, sources)
            _, circuit, shift = self.neighbours[name]
            follows = [s.name not in swept or s.name == name for s in circuit.deck.sources]
            others.append((circuit, sources + shift * follows))
        return {
            name: {column: value / self.neighbours[name].step for column, value in change.items()}
            for name, change in zip(self._values, point.changes(others), strict=True)
        }

    def _choose(self, name: str, point: Perturbation, sources: Floats) -> Neighbour:
        """A step up; or another, if that one changes the mesh's counts or crosses a mesh line."""

        def tried(step: float) -> tuple[float, Neighbour | None]:
            if neighbour := self._neighbour(name, step):
                return point.imbalance(neighbour.circuit, sources + neighbour.shift), neighbour
            return np.inf, None

        step = STEP * max(abs(self._values[name]), self._scales.get(name, 0))
        step = step or next((h for h in _FROM_ZERO if FELT < tried(h)[0] < np.inf), STEP)
        best = tried(step)
        for other in -step, step / 100, -step / 100:
            if not best[0] < SMOOTH:
                best = min(best, tried(other), key=lambda trial: trial[0])
        if best[1] and best[0] < JUMP:
            return best[1]
        if self._lenient:
            return Neighbour(step, self._circuit, 0 * sources)
        raise InputError(
            f"there is no derivative by {name} at {self._values[name]:g}: the least change "
            "is refused, or makes the device or its mesh jump; use a slightly different value"
        )

    def _neighbour(self, name: str, step: float) -> Neighbour | None:
        """None if the deck refuses that value, or then has other unknowns."""
        value, own = self._values[name], self._circuit
        try:
            circuit = self._built({**self._values, name: value + step}, own)
        except InputError:
            return None
        if _layout(circuit) != _layout(own):
            return None
        pairs = zip(circuit.transistors, own.transistors, strict=True)
        circuit.transistors = [theirs._replace(groups=ours.groups) for theirs, ours in pairs]
        return Neighbour((value + step) - value, circuit, circuit.dc_values - own.dc_values)

    def _built(self, values: Mapping[str, float], known: Circuit) -> Circuit:
        """Devices that the known circuit has already are not discretised again."""
        with silenced():
            deck = self._deck_at(values)
            return Circuit(deck, Discretisations(deck, known).of)


def _layout(circuit: Circuit) -> list[object]:
    """What the meaning of each unknown depends on."""
    devices = [t.device for t in circuit.transistors]
    contacts = [(d.size, d.boxes.layout.terminal.tobytes()) for d in devices]
    return [*contacts, circuit.network.nodes, circuit.network.roots]
