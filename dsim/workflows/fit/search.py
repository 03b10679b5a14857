"""Bounded least squares, on a coarse mesh where there is one.

The coarse mesh's errors are corrected by their difference to the real mesh's, which changes little
with the parameters. So nearly all the work is cheap, and it ends where the real mesh would.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from dsim.arrays import Floats
from dsim.errors import ConvergenceError
from dsim.workflows.fit.model import Model
from dsim.workflows.fit.objective import Objective

ROUNDS, EXACT_ROUNDS = 3, 15  # at most: on a coarse mesh before it is corrected, or with none
TRIALS, PAYING = 3, 0.04  # in a round; more follow while each takes this share off the misfit
LONGEST, SHORTEST = 0.3, 0.05  # of a round's first step, for all positions together
RESTING = 0.03  # of its range: so near to a bound, and moving so little
GAIN = 0.02  # a round that takes less than this share off the misfit is the last

#: Is told of each trial: the best positions so far, their misfit, and the share of the work done.
Report = Callable[[Floats, float, float], None]


class Found(NamedTuple):
    positions: Floats
    residuals: Floats
    jacobian: Floats


def search(objective: Objective, exact: Model, rough: Model, start: Floats, tell: Report) -> Found:
    """`rough` may be the `exact` model itself."""
    errors = rough.errors(objective.values(start))
    if np.isnan(errors).mean() > 0.2:
        raise ConvergenceError("the deck as it is has no solution at many of the measured biases")
    objective.leave_out_unsolved(errors)
    descent = _Descent(objective, rough, start, tell)
    if rough is exact:
        return descent.run(EXACT_ROUNDS)
    found = descent.run(ROUNDS)
    exact.start_from(rough)
    for afresh in True, False:  # the first correction moves the values; the second is for that move
        values = objective.values(found.positions)
        descent.correct(np.nan_to_num(exact.errors(values) - rough.errors(values)))
        exact.remember()
        found = descent.run(1, afresh)
    return found


class _Enough(Exception):
    """Ends a round."""


class _Descent:
    """Each round starts from exact sensitivities, and its further trials from Broyden's updates.

    A trial with no solution has residuals of NaN, on which SciPy shortens its step.
    """

    def __init__(self, objective: Objective, model: Model, start: Floats, tell: Report) -> None:
        self._objective, self._model, self._tell = objective, model, tell
        self._slopes, self._at = np.zeros(0), start  # of the errors by the positions, and where
        self._correction: Floats | float = 0.0
        self._best, self._least, self._reach, self._trials = start, np.inf, LONGEST, 0

    def correct(self, correction: Floats) -> None:
        """Add this to the model's errors from now on."""
        self._correction, self._least = correction, np.inf

    def run(self, rounds: int, afresh: bool = True) -> Found:
        """Unless it starts `afresh`, it makes do with the slopes that it has."""
        for _ in range(rounds):
            self._residuals(start := self._best)
            before, found = self._least, self._round(start, afresh)
            moved = float(np.linalg.norm(found.positions - start))
            is_stuck = not moved and self._reach > SHORTEST
            self._reach = min(max(moved or self._reach / 4**TRIALS, SHORTEST), LONGEST)
            if self._least > (1 - GAIN) * before and not is_stuck:
                break
        return found

    def _round(self, start: Floats, afresh: bool) -> Found:
        """SciPy takes its first trust region from where it starts, so that is moved to zero."""
        objective, known = self._objective, (start, self._errors(start))
        slopes = self._exact_slopes(start) if afresh else self._slopes

        trials, is_paying = 0, False

        def jacobian(moved: Floats) -> Floats:
            nonlocal known, slopes
            here, errors = start + moved, self._errors(start + moved)
            if (step := here - known[0]).any():
                slopes = slopes + np.outer(errors - known[1] - slopes @ step, step / (step @ step))
            known = here, errors
            return objective.jacobian(errors, slopes)

        def residuals(moved: Floats) -> Floats:
            nonlocal trials, is_paying
            if trials >= TRIALS and not is_paying:
                raise _Enough
            before, is_trial = self._least, bool(moved.any())
            found = self._residuals(start + moved, counts=is_trial)
            trials, is_paying = trials + is_trial, self._least < (1 - PAYING) * before
            return found

        exact = jacobian(0 * start)
        limits = {"bounds": (-start, 1 - start), "ftol": GAIN / 2, "xtol": 1e-4}
        with suppress(_Enough):
            least_squares(residuals, 0 * start, jacobian, x_scale=self._reach, **limits)
        return Found(self._best, self._residuals(self._best), exact)

    def _exact_slopes(self, positions: Floats) -> Floats:
        """A parameter that has come to rest at a bound keeps those that it had."""
        objective, moving = self._objective, np.full(len(positions), True)
        if self._slopes.size:
            moving = (abs(positions - 0.5) < 0.5 - RESTING) | (abs(positions - self._at) > RESTING)
        if moving.any():
            free = [p for p, moves in zip(objective.free, moving, strict=True) if moves]
            found = self._model.slopes(objective.values(positions), free)
            self._slopes = np.resize(self._slopes, (len(found), len(positions)))
            self._slopes[:, moving] = found * objective.value_slopes(positions)[moving]
        self._at = positions
        return self._slopes

    def _errors(self, positions: Floats) -> Floats:
        return self._model.errors(self._objective.values(positions)) + self._correction

    def _residuals(self, positions: Floats, counts: bool = False) -> Floats:
        residuals = self._objective.residuals(self._errors(positions), positions)
        if (misfit := self._objective.misfit(residuals)) < self._least:
            self._best, self._least = positions, misfit
            self._model.remember()
        if counts or not self._trials:
            self._trials += 1
            self._tell(self._best, self._least, self._trials / max(20, self._trials + 2))
        return residuals
