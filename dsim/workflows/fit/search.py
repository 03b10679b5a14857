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
from dsim.workflows.fit.surrogate import Known, Surrogate

ROUNDS = 2  # at most, between two corrections of a coarse mesh
EXACT_ROUNDS = 15  # at most, where there is no coarse mesh
NEAR = 2.0  # a start with a misfit below this needs no sketch
FAR_FROM_DONE = 0.15  # further rounds follow while each takes this share off the misfit
TRIALS, PAYING = 3, 0.05  # in a round; more follow while each takes this share off the misfit
WORTH_A_TRIAL, WORTH_A_ROUND = 0.006, 0.04  # shares of the misfit: promised, and gained by the last
#: The prices that are tried for a step over a whole range, in units of the misfit.
PRICES = np.geomspace(16, 0.125, 11)
SURPRISE = 10.0  # the surrogate's error over its doubt and the misfit, until trials tell better
FAILURE = 16.0  # a trial with no solution surprises so many times more than was expected
WARINESS = 0.5  # the share of that error which counts against a step; later trials mend the rest

#: Is told of each trial: the best positions so far, and their misfit.
Report = Callable[[Floats, float], None]


class Found(NamedTuple):
    positions: Floats
    residuals: Floats
    jacobian: Floats


class _Place(NamedTuple):
    positions: Floats
    trial: Trial


def sketch(objective: Objective, exact: Model, rough: Model, start: Floats, tell: Report) -> Floats:
    """Positions near the best. Models with few samples serve for that."""
    descent = _Descent(objective, rough, start, tell)
    if descent.misfit > NEAR:
        descent.rounds(ROUNDS)
        descent.correct(exact)
        descent.rounds(ROUNDS)
    return descent.best.positions


def search(objective: Objective, exact: Model, rough: Model, start: Floats, tell: Report) -> Found:
    """`rough` may be the `exact` model itself."""
    descent = _Descent(objective, rough, start, tell)
    if rough is exact:
        descent.rounds(EXACT_ROUNDS)
        return descent.found()
    descent.correct(exact)
    gain = descent.rounds(ROUNDS)
    while gain > FAR_FROM_DONE:
        gain = descent.rounds(1)
    descent.correct(exact, go_over=True)
    descent.trials()
    return descent.found()


class _Step(NamedTuple):
    """Where a trial is to go, what the surrogate expects there, and how much it doubts that."""

    positions: Floats
    residuals: Floats
    doubt: float


class _Descent:
    """A round takes exact slopes at the best place, and then makes trials.

    Each trial goes where the surrogate has its least misfit, with a price on the step's length as
    in Levenberg and Marquardt's method. The price is the one whose promise is best once the
    surrogate's likely error is added. Even a trial that is worse makes the surrogate better.
    """

    def __init__(self, objective: Objective, model: Model, start: Floats, tell: Report) -> None:
        first = model.at(objective.values(start))
        if np.isnan(first.errors).mean() > 0.2:
            raise ConvergenceError("the deck has no solution at many of the measured biases")
        objective.leave_out_unsolved(first.errors)
        self._objective, self._model, self._tell = objective, model, tell
        self.best = self._latest = _Place(start, first)
        self._correction = np.zeros(len(first.errors))  # is added to the model's errors
        self._values: Known = [(start, np.nan_to_num(first.errors))]
        self._slopes: Known = []
        self._surprise = SURPRISE
        tell(start, self.misfit)

    @property
    def misfit(self) -> float:
        """At the best place."""
        return self._misfit(self.best)

    def rounds(self, most: int) -> float:
        """Returns the share that the last one took off the misfit."""
        for _ in range(most):
            before = self.misfit
            self._take_slopes()
            is_stuck = self.trials()
            gain = 1 - self.misfit / before if before else 0.0
            if gain < WORTH_A_ROUND and not is_stuck:
                break
        return gain

    def correct(self, exact: Model, go_over: bool = False) -> None:
        """Match the errors to an exact model's at the best place, or `go_over` to that model."""
        positions, trial = self.best
        check = exact.at(trial.values, trial, persist=True)
        change = np.nan_to_num(check.errors - self._errors(self.best))
        self._values = [(positions, errors + change) for positions, errors in self._values]
        self._correction += change
        if go_over and np.isfinite(check.errors[np.isfinite(trial.errors)]).all():
            self._model, self._correction = exact, 0 * change
            self.best = self._latest = _Place(positions, check)

    def found(self) -> Found:
        positions = self.best.positions
        jacobian = self._objective.jacobian(
            self._errors(self.best), self._surrogate()(positions)[1]
        )
        return Found(positions, self._residuals(self.best), jacobian)

    def trials(self) -> bool:
        """Make a round's trials. Returns whether all promised a gain in vain."""
        start, trials, is_paying = self.best, 0, False
        while trials < TRIALS or is_paying:
            before, step = self.misfit, self._proposed()
            if self._objective.misfit(step.residuals) >= (1 - WORTH_A_TRIAL) * before:
                return False
            place = self._tried(step.positions)
            off = self._objective.misfit(self._residuals(place) - step.residuals)
            seen = off / (step.doubt * before) if np.isfinite(off) else FAILURE * self._surprise
            self._surprise = float(np.sqrt(self._surprise * seen))
            self.best = place if self._misfit(place) < before else self.best
            trials, is_paying = trials + 1, self.misfit < (1 - PAYING) * before
            self._tell(self.best.positions, self.misfit)
        return self.best is start

    def _take_slopes(self) -> None:
        positions, trial = self.best
        if not (self._slopes and self._slopes[-1][0] is positions):
            slopes = self._model.slopes(trial, self._objective.free)
            self._slopes.append((positions, slopes * self._objective.value_slopes(positions)))

    def _surrogate(self) -> Surrogate:
        return Surrogate(self._values, self._slopes)

    def _proposed(self) -> _Step:
        objective, start, surrogate = self._objective, self.best.positions, self._surrogate()
        shift = np.nan_to_num(self._errors(self.best)) - surrogate(start)[0]
        size = float(np.linalg.norm(self._residuals(self.best)))

        def residuals(positions: Floats, price: float) -> Floats:
            own = objective.residuals(surrogate(positions)[0] + shift, positions)
            return np.append(own, price * (positions - start))

        def jacobian(positions: Floats, price: float) -> Floats:
            errors, slopes = surrogate(positions)
            own = objective.jacobian(errors + shift, slopes)
            return np.vstack([own, price * np.eye(len(start))])

        def feared(step: _Step) -> float:
            error = WARINESS * self._surprise * step.doubt * size
            return float(np.hypot(np.linalg.norm(step.residuals), error))

        steps, guess = [], start
        for price in size * PRICES:
            inside = guess.clip(0.002, 0.998)  # SciPy is slow to leave a bound
            found = least_squares(residuals, inside, jacobian, (0, 1), ftol=1e-4, args=[price])
            steps.append(_Step(guess := found.x, found.fun[: -len(start)], surrogate.doubt(guess)))
            if feared(steps[-1]) > 1.2 * min(map(feared, steps)):
                break
        return min(steps, key=feared)

    def _tried(self, positions: Floats) -> _Place:
        """It starts from the solutions of the best or the latest place, whichever is nearer."""
        near = min(self.best, self._latest, key=lambda p: np.linalg.norm(p.positions - positions))
        place = _Place(positions, self._model.at(self._objective.values(positions), near.trial))
        if np.isfinite(self._misfit(place)):
            self._latest = place
            self._values.append((positions, np.nan_to_num(self._errors(place))))
        return place

    def _errors(self, place: _Place) -> Floats:
        return place.trial.errors + self._correction

    def _residuals(self, place: _Place) -> Floats:
        return self._objective.residuals(self._errors(place), place.positions)

    def _misfit(self, place: _Place) -> float:
        """NaN if a point that counts has no solution."""
        return self._objective.misfit(self._residuals(place))
