"""A cheap, smooth stand-in for the errors, which passes through all that the fit has computed.

It is Hermite interpolation by Matern's kernel, also known as gradient-enhanced kriging. Near the
latest slopes it is their tangent plane; the trials and the earlier slopes give it the curvature of
the long, bent valleys in which one dopant makes up for another.
"""

import numpy as np

from dsim.arrays import Floats

REACH = 0.6  # of the kernel, in the ranges of an average parameter
VALUE_NOISE, SLOPE_NOISE = 1e-3, 4e-2  # over the function's size: it may miss its data by these
POWER = 0.35


class Surrogate:
    """Of the errors as a function of the positions. It needs slopes before it can be asked."""

    def __init__(self) -> None:
        self._values: list[tuple[Floats, Floats]] = []
        self._slopes: list[tuple[Floats, Floats]] = []
        self._stretch = self._weights = np.zeros(0)

    def add(self, positions: Floats, errors: Floats) -> None:
        self._values.append((positions, np.nan_to_num(errors)))
        self._weights = np.zeros(0)

    def add_slopes(self, positions: Floats, slopes: Floats) -> None:
        """At positions whose errors it has. A parameter with steep slopes is taken to bend more."""
        self._slopes.append((positions, slopes))
        steepness = np.linalg.norm(slopes, axis=0)
        self._stretch = (steepness / (steepness.mean() or 1) + 0.1) ** POWER / REACH
        self._weights = np.zeros(0)

    def shift(self, change: Floats) -> None:
        """Add this to the errors everywhere."""
        self._values = [(positions, errors + change) for positions, errors in self._values]

    def __call__(self, positions: Floats) -> tuple[Floats, Floats]:
        """The errors and their slopes."""
        if not self._weights.size:
            self._weights = self._solved()
        found = self._plane(positions) + self._likeness(positions) @ self._weights
        return found[0], found[1:].T

    def _plane(self, positions: Floats) -> Floats:
        """The latest tangent plane: a row of errors, and one of slopes for each parameter."""
        at, slopes = self._slopes[-1]
        errors = next(errors for where, errors in self._values if np.array_equal(where, at))
        return np.vstack([errors + slopes @ (positions - at), slopes.T])

    def _solved(self) -> Floats:
        rows = [self._likeness(at)[:1] for at, _ in self._values]
        rows += [self._likeness(at)[1:] for at, _ in self._slopes]
        wanted = [errors - self._plane(at)[:1] for at, errors in self._values]
        wanted += [slopes.T - self._plane(at)[1:] for at, slopes in self._slopes]
        noise = (
            [VALUE_NOISE] * len(self._values),
            *[SLOPE_NOISE * self._stretch] * len(self._slopes),
        )
        return np.linalg.solve(np.vstack(rows) + np.diag(np.hstack(noise) ** 2), np.vstack(wanted))

    def _likeness(self, positions: Floats) -> Floats:
        """The covariance of the value and the slopes here with each known value and slope."""
        columns = [self._kernel(positions - at)[:, :1] for at, _ in self._values]
        return np.hstack(columns + [self._kernel(positions - at)[:, 1:] for at, _ in self._slopes])

    def _kernel(self, apart: Floats) -> Floats:
        """(1 + r + r^2/3) exp(-r), bordered by its derivatives by either of the two points."""
        distance, pull = np.linalg.norm(self._stretch * apart), self._stretch**2 * apart
        block = np.empty((len(apart) + 1,) * 2)
        block[0, 0] = 3 + 3 * distance + distance**2
        block[0, 1:], block[1:, 0] = (1 + distance) * pull, -(1 + distance) * pull
        block[1:, 1:] = (1 + distance) * np.diag(self._stretch**2) - np.outer(pull, pull)
        return block * np.exp(-distance) / 3
