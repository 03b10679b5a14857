"""Following a solution as the sources change: predictor, step cutting and regrowth."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from dsim.arrays import Floats
from dsim.solver.extrapolation import Trail
from dsim.solver.newton import Diverged, Newton, System

TRAIL = 5
EASY_ITERATIONS = 8  # a step that took no more than these may grow
MAX_CUTS = 40  # on the way to one point
MAX_CUTS_IN_A_ROW = 12


class DrivenSystem(System, Protocol):
    """A system whose residual is linear in its sources."""

    def predicting(self) -> System:
        """The system whose Newton step from the last solution is forward Euler (C.22-C.24)."""

    def extrapolate(self, u: Floats, change: Floats) -> Floats:
        """u + change, undamped, but within the range where the equations can be evaluated."""


class Continuation:
    """A solution `u` for the values `sources`, which can be moved to other values."""

    def __init__(
        self, newton: Newton, system: Callable[[Floats], DrivenSystem], u: Floats, sources: Floats
    ) -> None:
        self._newton, self._system = newton, system
        self.u, self.sources = u, sources
        self._direction = np.zeros_like(sources)
        self._trail = Trail(TRAIL, 0.0, u)
        self._stride = np.inf

    def move_to(self, target: Floats) -> None:
        """Go straight to the target, in as many steps as it takes. Raises Diverged."""
        remaining = float(np.linalg.norm(target - self.sources))
        if remaining == 0:
            return
        direction = (target - self.sources) / remaining
        if not np.allclose(direction, self._direction, rtol=1e-9, atol=0):
            self._direction, self._trail, self._stride = (
                direction,
                Trail(TRAIL, 0.0, self.u),
                np.inf,
            )
        cuts = in_a_row = 0
        while remaining > 0:
            length = remaining if remaining < 1.2 * self._stride else self._stride
            try:
                self._step(
                    target if length == remaining else self.sources + length * direction, length
                )
            except Diverged as e:
                from dsim.solver import newton

                if newton.DEBUG:
                    print("cut", length, e)
                self._newton.statistics.cut_steps += 1
                cuts, in_a_row = cuts + 1, in_a_row + 1
                if cuts > MAX_CUTS or in_a_row > MAX_CUTS_IN_A_ROW:
                    raise
                self._stride = length / 2 ** (1 + in_a_row)
                self._trail = Trail(TRAIL, 0.0, self.u)
                continue
            remaining, in_a_row = remaining - length, 0
            if self._newton.iterations <= EASY_ITERATIONS:
                self._stride *= 2

    def _step(self, sources: Floats, length: float) -> None:
        system, position = self._system(sources), self._trail.positions[0] + length
        self.u = self._newton.solve(system, self._guess(system, position))
        self.sources = sources
        self._trail.add(position, self.u)

    def _guess(self, system: DrivenSystem, position: float) -> Floats:
        newton = self._newton
        if newton.options.predictor == "none":
            return self.u
        if newton.options.predictor == "polynomial" and len(self._trail) > 2:
            return system.extrapolate(self.u, self._trail.change(position))
        with np.errstate(all="ignore"):
            change, _ = newton.direction(*newton.linearize(system.predicting(), self.u))
        return system.extrapolate(self.u, change)
