"""From the spaces that parts of a device ask for to the lines along one axis. Lengths are in um.

Between two fixed lines, the wanted space is the least that any demand allows. The lines share the
integral of its inverse equally, so they move smoothly when a demand does.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dsim.arrays import Floats

#: The numbers of spaces that a stretch can have, up to 8; beyond, they go on in steps of a quarter
#: octave. With so few to choose from, a small change of the device rarely changes the number.
_FEW = 8
_STEPS_PER_OCTAVE = 4
_SAMPLES = np.linspace(0, 1, 24)
_SAMPLES = _SAMPLES**2 * (3 - 2 * _SAMPLES)  # of a stretch; closer together towards its ends


class Demand(NamedTuple):
    """The largest spaces allowed at some rising positions, and in a straight line between them.

    Beyond them the space may grow by `growth` times the distance. It counts only within `span`,
    whose ends are fixed lines.
    """

    positions: ArrayLike
    spaces: ArrayLike
    growth: float
    span: tuple[float, float] = (-math.inf, math.inf)

    def at(self, points: Floats) -> Floats:
        positions = np.asarray(self.positions)
        beyond = np.maximum(np.maximum(positions[0] - points, points - positions[-1]), 0)
        return np.interp(points, positions, self.spaces) + self.growth * beyond  # type: ignore[arg-type]


def gradual(positions: Floats, spaces: Floats, growth: float) -> Floats:
    """The spaces, lowered where they would grow faster than `growth` times the distance."""
    slope = growth * positions
    forwards = np.minimum.accumulate(spaces - slope) + slope
    backwards = np.minimum.accumulate((spaces + slope)[::-1])[::-1] - slope
    return np.minimum(forwards, backwards)


class Stretch:
    """The part of an axis between two fixed lines."""

    def __init__(self, low: float, high: float, demands: Sequence[Demand]) -> None:
        self.low, self.high = low, high
        demands = [d for d in demands if d.span[0] < (low + high) / 2 < d.span[1]]
        corners = [low + (high - low) * _SAMPLES, *(d.positions for d in demands)]
        self._points = np.unique(np.clip(np.concatenate(corners), low, high))  # type: ignore[arg-type]
        self._spaces = np.full(len(self._points), 1e3 * (high - low))
        for demand in demands:
            np.minimum(self._spaces, demand.at(self._points), out=self._spaces)
        # Where the space goes from h to h exp(g) over a width w, there are w / (h exprel(g)).
        self._gains = np.diff(np.log(self._spaces))
        counts = np.diff(self._points) / (self._spaces[:-1] * _exprel(self._gains))
        self._counts = np.append(0, np.cumsum(counts))

    def count(self, density: float) -> int:
        """How many spaces it should have."""
        ideal = density * self._counts[-1]
        if ideal < _FEW:
            return max(1, math.floor(ideal + 1 / math.sqrt(2)))  # round sizes fall on no tie
        return round(2 ** (round(_STEPS_PER_OCTAVE * math.log2(ideal)) / _STEPS_PER_OCTAVE))

    def lines(self, count: int) -> Floats:
        """Those that part it into so many spaces, without the first."""
        wanted = np.arange(1, count) * (self._counts[-1] / count)
        k = np.searchsorted(self._counts, wanted) - 1
        share = (wanted - self._counts[k]) / (self._counts[k + 1] - self._counts[k])
        share *= _exprel(share * self._gains[k]) / _exprel(self._gains[k])
        return np.append(self._points[k] + share * np.diff(self._points)[k], self.high)


def _exprel(x: Floats) -> Floats:
    """(exp(x) - 1) / x."""
    x = np.where(x == 0, 1e-300, x)
    return np.expm1(x) / x
