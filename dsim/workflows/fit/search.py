"""Bounded least squares, on a coarse mesh where there is one.

The coarse mesh's errors are corrected by their difference to the real mesh's, which changes little
with the parameters. So nearly all the work is cheap, and it ends where the real mesh would.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from dsim.arrays import Floats
from dsim.errors import ConvergenceError
from dsim.workflows.fit.model import Model
from dsim.workflows.fit.objective import Objective

TRIALS = (30, 10)  # at most, before the first correction and after each
FIRST_STEP = 0.3  # the most that the positions move together, until the trust region adapts
GAIN = 0.01  # a step that takes less than this share off the sum of squares is the last

#: Is told of each trial: the best positions so far, their misfit, and the share of the work done.
Report = Callable[[Floats, float, float], None]


class Found(NamedTuple):
    positions: Floats
    residuals: Floats
    jacobian: Floats


def search(
    objective: Objective, exact: Model, rough: Model, start: Floats, report: Report
) -> Found:
    """`rough` may be the `exact` model itself."""
    errors = rough.errors(objective.values(start))
    if np.isnan(errors).mean() > 0.2:
        raise ConvergenceError("the deck as it is has no solution at many of the measured biases")
    objective.leave_out_unsolved(errors)
    found = _Descent(objective, rough, 0 * errors, report, 0).run(start)
    for stage in range(1, len(TRIALS)) if rough is not exact else ():
        values = objective.values(found.positions)
        correction = np.nan_to_num(exact.errors(values) - rough.errors(values))
        found = _Descent(objective, rough, correction, report, stage).run(found.positions)
    return found


class _Descent:
    """A trial with no solution has residuals of NaN, on which SciPy shortens its step."""

    def __init__(
        self, objective: Objective, model: Model, correction: Floats, report: Report, stage: int
    ) -> None:
        self._objective, self._model, self._correction = objective, model, correction
        self._report, self._limit, self._trials = report, TRIALS[stage], sum(TRIALS[:stage])
        self._best: tuple[float, Floats] = np.inf, objective.start

    def run(self, start: Floats) -> Found:
        """SciPy takes its first trust region from the start, so that is moved to zero."""
        solution = least_squares(
            lambda moved: self._residuals(start + moved),
            np.zeros_like(start),
            lambda moved: self._jacobian(start + moved),
            bounds=(-start, 1 - start),
            x_scale=FIRST_STEP,
            ftol=GAIN,
            xtol=1e-3,
            max_nfev=self._limit,
        )
        return Found(start + solution.x, solution.fun, solution.jac)

    def _errors(self, positions: Floats) -> Floats:
        return self._model.errors(self._objective.values(positions)) + self._correction

    def _residuals(self, positions: Floats) -> Floats:
        residuals = self._objective.residuals(self._errors(positions), positions)
        if (misfit := self._objective.misfit(residuals)) < self._best[0]:
            self._best = misfit, positions
        self._trials += 1
        self._report(self._best[1], self._best[0], self._trials / sum(TRIALS))
        return residuals

    def _jacobian(self, positions: Floats) -> Floats:
        objective = self._objective
        slopes = self._model.slopes(objective.values(positions), objective.free)
        return objective.jacobian(self._errors(positions), slopes, positions)
