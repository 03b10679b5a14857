"""A cheap, smooth stand-in for the errors, which passes through all that the fit has computed.

It is Hermite interpolation by Matern's kernel, also known as gradient-enhanced kriging. Near the
latest slopes it is their tangent plane; the trials and the earlier slopes give it the curvature of
the long, bent valleys in which one dopant makes up for another.
"""

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from dsim.arrays import Floats

REACH = 0.6  # of the kernel, in ranges of a parameter of average steepness
STEEP_BENDS = 0.7  # the power by which that reach falls with the steepness
VALUE_NOISE, SLOPE_NOISE = 1e-3, 1e-2  # over the function's size: it may miss its data by these

Known = list[tuple[Floats, Floats]]  # positions, each with the errors or the slopes there


class Surrogate:
    """Of the errors by the positions. The place of the last `slopes` is among the `values` too."""

    def __init__(self, values: Known, slopes: Known) -> None:
        self._values, self._slopes = values, slopes
        steepness = np.linalg.norm(slopes[-1][1], axis=0)
        self._stretch = (steepness / (steepness.mean() or 1) + 0.1) ** STEEP_BENDS / REACH
        rows = [self._likeness(at)[:1] for at, _ in values]
        rows += [self._likeness(at)[1:] for at, _ in slopes]
        noise = np.hstack(
            [[VALUE_NOISE] * len(values), *[SLOPE_NOISE * self._stretch] * len(slopes)]
        )
        self._factors = cho_factor(np.vstack(rows) + np.diag(noise**2))
        wanted = [errors - self._plane(at)[:1] for at, errors in values]
        wanted += [own.T - self._plane(at)[1:] for at, own in slopes]
        self._weights = cho_solve(self._factors, np.vstack(wanted))

    def __call__(self, positions: Floats) -> tuple[Floats, Floats]:
        """The errors and their slopes."""
        found = self._plane(positions) + self._likeness(positions) @ self._weights
        return found[0], found[1:].T

    def doubt(self, positions: Floats) -> float:
        """What its own error is proportional to: next to 0 at a known place, and 1 far from all."""
        likeness = self._likeness(positions)[0]
        return float(np.sqrt(1 + VALUE_NOISE**2 - likeness @ cho_solve(self._factors, likeness)))

    def _plane(self, positions: Floats) -> Floats:
        """The latest tangent plane: a row of errors, and one of slopes for each parameter."""
        at, slopes = self._slopes[-1]
        errors = next(errors for where, errors in self._values if np.array_equal(where, at))
        return np.vstack([errors + slopes @ (positions - at), slopes.T])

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
