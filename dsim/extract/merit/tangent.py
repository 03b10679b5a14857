"""The steepest tangent to a curve that is known at a few points."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from dsim.arrays import Floats
from dsim.extract.merit.curves import FEWEST_POINTS
from dsim.extract.merit.figures import Unsupported

RESOLVED = 0.7  # the least slope of the two neighbouring steps, as a share of the steepest
KNEE = 0.12  # V; about the width of the bend at threshold
LEVEL = 0.05  # the most d ln(slope) / d ln(value) of a slope that has stopped rising


class Tangent(NamedTuple):
    x: float
    y: float
    slope: float


def steepest(x: Floats, y: Floats, what: str) -> Tangent:
    """At the peak of dy/dx, or at the end if it has levelled off there. `what` names the slope."""
    if len(x) < FEWEST_POINTS:
        raise Unsupported(f"the sweep has fewer than {FEWEST_POINTS} points")
    chords = np.diff(y) / np.diff(x)
    k = int(chords.argmax())
    if k == 0 or chords[k] <= 0:
        raise Unsupported(f"{what} peaks in the sweep's first step or before it")
    if k == len(chords) - 1:
        parabola = Polynomial.fit(x[-3:], y[-3:], 2)
        slope = parabola.deriv()(x[-1])
        if y[-1] * parabola.deriv(2)(x[-1]) > LEVEL * slope**2:
            raise Unsupported(f"{what} is still rising at the end of the sweep")
        return Tangent(x[-1], y[-1], slope)
    # A step across the bend can be nearly as steep as the next one, and hide the peak. So the
    # longer the step before the steepest is, the further above threshold it must start.
    threshold = x[k] - y[k] / chords[k]
    hides_peak = x[k - 1] - threshold < (x[k] - x[k - 1] - KNEE) / 2
    if hides_peak or chords[[k - 1, k + 1]].min() < RESOLVED * chords[k]:
        raise Unsupported(f"the step is too coarse to find the peak of {what}")
    return inflection(x, y, k)


def inflection(x: Floats, y: Floats, k: int) -> Tangent:
    """Of the cubic through the points around step k, which is steeper than its neighbours."""
    cubic = Polynomial.fit(x[k - 1 : k + 3], y[k - 1 : k + 3], 3)
    roots = cubic.deriv(2).roots()
    where = float(np.clip(roots[0] if len(roots) else x[k], x[k], x[k + 1]))
    return Tangent(where, cubic(where), cubic.deriv()(where))
