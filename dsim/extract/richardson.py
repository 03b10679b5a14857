"""What three meshes, each with half the spacing of the one before, say about a number."""

import math
from typing import NamedTuple

ORDERS = 0.3, 3.0  # that count as regular
SETTLED = 2e-5  # a relative change that the solver's tolerance could account for


class Convergence(NamedTuple):
    """`order`, `extrapolated` and `error` (value - extrapolated) are None unless it is regular."""

    value: float  # on the coarsest mesh
    finer: float
    finest: float
    order: float | None = None
    extrapolated: float | None = None
    error: float | None = None

    @property
    def bound(self) -> float:
        """The size of the error or, if convergence is not regular, a cautious stand-in."""
        if self.error is not None:
            return abs(self.error)
        return abs(self.value - self.finest) + abs(self.finer - self.finest)


def extrapolate(value: float, finer: float, finest: float) -> Convergence:
    """Richardson's extrapolation. A number that has settled has no order.

    Abrupt junctions and the ends of contacts leave an error of first order, and the rest one of
    second order. Both are removed; the observed order, a blend of the two, only shows whether they
    describe the changes.
    """
    values = value, finer, finest
    first, second = finer - value, finest - finer
    if abs(first) + abs(second) <= SETTLED * abs(finest):
        return Convergence(*values, None, finest, value - finest)
    if first * second <= 0 or not ORDERS[0] <= math.log2(first / second) <= ORDERS[1]:
        return Convergence(*values)
    limit = (8 * finest - 6 * finer + value) / 3
    return Convergence(*values, math.log2(first / second), limit, value - limit)


def extrapolate_current(value: float, finer: float, finest: float) -> Convergence:
    """The same on a logarithmic scale: below threshold, a mesh's error is a shift in voltage."""
    if min(value, finer, finest) <= 0 <= max(value, finer, finest):
        return extrapolate(value, finer, finest)
    logs = extrapolate(*(1 + math.log(each / finest) for each in (value, finer, finest)))
    if logs.extrapolated is None:
        return Convergence(value, finer, finest)
    limit = finest * math.exp(logs.extrapolated - 1)
    return Convergence(value, finer, finest, logs.order, limit, value - limit)
