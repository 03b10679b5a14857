"""Following a solution as the sources change: predictor, step cutting and regrowth."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from dsim.arrays import Floats
from dsim.solver.extrapolation import Trail
from dsim.solver.newton import Diverged, Newton, System
from dsim.solver.relaxation import DynamicSystem, Unsettled, relax

TRAIL = 6  # points, at most, that the polynomial predictor goes through
MAX_CUTS, MAX_CUTS_IN_A_ROW, MAX_UNSETTLED = 200, 30, 3  # on the way to one point
LARGE_CHANGE = 400.0  # a step that failed is cut until it predicts no more than this
SMALL_CHANGE = 4.0  # if Newton fails on a step that predicts less, the branch has ended


class DrivenSystem(DynamicSystem, Protocol):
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
        self._predicted = 0.0  # the largest change that the latest guess made

    def move_to(self, target: Floats) -> None:
        """Go straight to the target, in as many steps as it takes. Raises Diverged."""
        remaining = float(np.linalg.norm(target - self.sources))
        if remaining == 0:
            return
        direction = (target - self.sources) / remaining
        if not np.allclose(direction, self._direction, rtol=1e-9, atol=0):
            self._direction, self._stride = direction, np.inf
            self._trail = Trail(TRAIL, 0.0, self.u)
        cuts = in_a_row = unsettled = 0
        while remaining > 0:
            length = remaining if remaining < 1.2 * self._stride else self._stride
            sources = target if length == remaining else self.sources + length * direction
            try:
                self.u, self.sources = self._step(sources, length), sources
            except Diverged as failure:
                self._newton.statistics.cut_steps += 1
                cuts, in_a_row = cuts + 1, in_a_row + 1
                unsettled += isinstance(failure, Unsettled)
                if cuts > MAX_CUTS or in_a_row > MAX_CUTS_IN_A_ROW or unsettled > MAX_UNSETTLED:
                    raise
                self._stride = length / max(4, self._predicted / LARGE_CHANGE)
                self._trail = Trail(TRAIL, 0.0, self.u)
            else:
                remaining, in_a_row = remaining - length, 0
                self._stride *= _growth(self._newton.iterations)

    def _step(self, sources: Floats, length: float) -> Floats:
        system, position = self._system(sources), self._trail.positions[0] + length
        guess = self._guess(system, position)
        self._predicted = float(np.nan_to_num(abs(guess - self.u)).max(initial=0))
        try:
            u = self._solve(system, guess)
        except Diverged as failure:
            u = self._rescue(sources, failure)
            self._trail = Trail(TRAIL, position, u)
        else:
            self._trail.add(position, u)
        return u

    def _solve(self, system: DrivenSystem, guess: Floats) -> Floats:
        """The next solution. Raises Diverged."""
        return self._newton.solve(system, guess)

    @property
    def _branch_ended(self) -> bool:
        """After a step that failed."""
        return 0 < self._predicted < SMALL_CHANGE

    def _rescue(self, sources: Floats, failure: Diverged) -> Floats:
        """A solution where Newton's method has failed. Raises Diverged if the step is to be cut."""
        if self._newton.options.plain_newton or not self._branch_ended:
            raise failure
        return relax(self._newton, self._system(sources), self.u)

    def _guess(self, system: DrivenSystem, position: float) -> Floats:
        if self._newton.options.predictor == "none":
            return self.u
        return system.extrapolate(self.u, self._change(system, position))

    def _change(self, system: DrivenSystem, position: float) -> Floats:
        """What the predictor expects of the step."""
        if self._newton.options.predictor == "polynomial" and len(self._trail) > 2:
            return self._trail.change(position)
        return self._newton.full_step(system.predicting(), self.u)


def _growth(iterations: int) -> float:
    """Of the step, after one that took so many iterations."""
    return 4.0 if iterations <= 3 else 2.0 if iterations <= 8 else 1.1
