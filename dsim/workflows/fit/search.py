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
from dsim.workflows.fit.model import Model, Trial
from dsim.workflows.fit.objective import Objective
from dsim.workflows.fit.surrogate import Surrogate

STAGES = 2, 2, 2  # rounds on a coarse mesh, at most; it is corrected after each stage
EXACT_ROUNDS = 15  # at most, where there is no coarse mesh
TRIALS, PAYING = 3, 0.05  # in a round; more follow while each takes this share off the misfit
WORTH_A_TRIAL, WORTH_A_ROUND = 0.003, 0.02  # shares of the misfit: promised, and gained by the last
#: A step over a whole range costs as much as so many times the misfit: at first, and at least.
CAUTION, LEAST_CAUTION = 1.0, 0.1

#: Is told of each trial: the best positions so far, their misfit, and the share of the work done.
Report = Callable[[Floats, float, float], None]


class Found(NamedTuple):
    positions: Floats
    residuals: Floats
    jacobian: Floats


class _Place(NamedTuple):
    positions: Floats
    trial: Trial


def search(objective: Objective, exact: Model, rough: Model, start: Floats, tell: Report) -> Found:
    """`rough` may be the `exact` model itself."""
    first = rough.at(objective.values(start))
    if np.isnan(first.errors).mean() > 0.2:
        raise ConvergenceError("the deck as it is has no solution at many of the measured biases")
    objective.leave_out_unsolved(first.errors)
    descent = _Descent(objective, rough, _Place(start, first), tell)
    if rough is exact:
        descent.rounds(EXACT_ROUNDS)
        return descent.found()
    for stage, count in enumerate(STAGES, 1):
        descent.rounds(count)
        descent.correct(exact, go_over=stage == len(STAGES))
    descent.trials()
    return descent.found()


class _Descent:
    """A round takes exact slopes at the best place, and then makes trials.

    Each trial goes where the surrogate has its least misfit, with a price on the step's length as
    in Levenberg and Marquardt's method. Even a trial that is worse makes the surrogate better.
    """

    def __init__(self, objective: Objective, model: Model, start: _Place, tell: Report) -> None:
        self._objective, self._model, self._tell = objective, model, tell
        self.best = self._latest = start
        self._correction = np.zeros(len(start.trial.errors))  # is added to the model's errors
        self._surrogate, self._caution, self._trials = Surrogate(), CAUTION, 0
        self._surrogate.add(start.positions, start.trial.errors)
        self._sloped: _Place | None = None
        self._report()

    def rounds(self, most: int) -> None:
        for _ in range(most):
            before = self._misfit(self.best)
            self._take_slopes()
            is_stuck = self.trials()
            if self._misfit(self.best) > (1 - WORTH_A_ROUND) * before and not is_stuck:
                break

    def correct(self, exact: Model, go_over: bool) -> None:
        """Match the errors to an exact model's at the best place, or `go_over` to that model."""
        positions, trial = self.best
        check = exact.at(trial.values, trial, persist=True)
        change = np.nan_to_num(check.errors - self._errors(self.best))
        self._surrogate.shift(change)
        self._correction += change
        if go_over and np.isfinite(check.errors[np.isfinite(trial.errors)]).all():
            self._model, self._correction = exact, 0 * change
            self.best = self._latest = _Place(positions, check)

    def found(self) -> Found:
        positions = self.best.positions
        errors, slopes = self._errors(self.best), self._surrogate(positions)[1]
        jacobian = self._objective.jacobian(errors, slopes)
        return Found(positions, self._objective.residuals(errors, positions), jacobian)

    def _take_slopes(self) -> None:
        if self._sloped is not self.best:
            positions, trial = self._sloped = self.best
            slopes = self._model.slopes(trial, self._objective.free)
            self._surrogate.add_slopes(positions, slopes * self._objective.value_slopes(positions))

    def trials(self) -> bool:
        """Make a round's trials. Returns whether they all promised a gain, and none had one."""
        start, trials, is_paying = self.best, 0, False
        while trials < TRIALS or is_paying:
            before, (positions, promised) = self._misfit(self.best), self._proposed()
            if promised > (1 - WORTH_A_TRIAL) * before:
                return False
            place = self._tried(positions)
            gain = np.nan_to_num(before - self._misfit(place), nan=-np.inf)
            kept = gain / (before - promised)
            factor = 0.6 if kept > 0.6 else 1 if kept > 0.2 else 1.5 if kept > -np.inf else 4
            self._caution = max(factor * self._caution, LEAST_CAUTION)
            self.best = place if gain > 0 else self.best
            trials, is_paying = trials + 1, gain > PAYING * before
            self._report()
        return self.best is start

    def _proposed(self) -> tuple[Floats, float]:
        """The positions of the next trial, and the misfit that the surrogate expects there."""
        objective, start, known = self._objective, self.best.positions, self._errors(self.best)
        shift = np.nan_to_num(known) - self._surrogate(start)[0]
        price = self._caution * np.linalg.norm(objective.residuals(known, start))

        def residuals(positions: Floats) -> Floats:
            own = objective.residuals(self._surrogate(positions)[0] + shift, positions)
            return np.append(own, price * (positions - start))

        def jacobian(positions: Floats) -> Floats:
            errors, slopes = self._surrogate(positions)
            own = objective.jacobian(errors + shift, slopes)
            return np.vstack([own, price * np.eye(len(start))])

        inside = start.clip(0.01, 0.99)  # SciPy is slow to leave a bound
        found = least_squares(residuals, inside, jacobian, (0, 1), ftol=1e-5, max_nfev=60)
        return found.x, objective.misfit(found.fun[: -len(start)])

    def _tried(self, positions: Floats) -> _Place:
        """It starts from the solutions of the best or the latest place, whichever is nearer."""
        near = min(self.best, self._latest, key=lambda p: np.linalg.norm(p.positions - positions))
        place = _Place(positions, self._model.at(self._objective.values(positions), near.trial))
        if np.isfinite(self._misfit(place)):
            self._latest = place
            self._surrogate.add(positions, self._errors(place))
        return place

    def _errors(self, place: _Place) -> Floats:
        return place.trial.errors + self._correction

    def _misfit(self, place: _Place) -> float:
        """NaN if a point that counts has no solution."""
        residuals = self._objective.residuals(self._errors(place), place.positions)
        return self._objective.misfit(residuals)

    def _report(self) -> None:
        self._trials += 1
        share = self._trials / max(24, self._trials + 2)
        self._tell(self.best.positions, self._misfit(self.best), share)
