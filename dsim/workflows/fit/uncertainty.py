"""What the data do not determine."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from dsim.arrays import Floats
from dsim.workflows.fit.objective import PRIOR
from dsim.workflows.fit.parameters import Free

DIGITS = 5  # of a fitted value
AT_BOUND = 5e-3  # of the range
UNDETERMINED = 0.15  # an uncertainty of this much of the range, or more
TRADE_OFF = 0.9  # a correlation


def covariance(jacobian: Floats, residuals: Floats) -> Floats:
    """Of the positions, from the scatter of the residuals themselves (the sandwich estimate, HC3).

    So it holds whatever the weights are. The last rows are those of the prior: a parameter on which
    the data have no hold could lie anywhere in its range.
    """
    inverse = np.linalg.pinv(jacobian)
    leverage = np.einsum("ij,ji->i", jacobian, inverse)
    scatter = residuals / np.maximum(1 - leverage, 0.05)
    scatter[-jacobian.shape[1] :] = PRIOR / np.sqrt(12)
    return (inverse * scatter**2) @ inverse.T


def estimates(
    free: Sequence[Free], positions: Floats, spread: Floats | None = None
) -> dict[str, dict[str, Any]]:
    """Each parameter's value, with its standard uncertainty once the `spread` is known."""
    found = {}
    for k, (p, x) in enumerate(zip(free, positions, strict=True)):
        value, deviation = p.value(x), None if spread is None else np.sqrt(spread[k, k])
        found[p.name] = {
            "value": min(max(float(f"{value:.{DIGITS}g}"), p.low), p.high),
            "uncertainty": deviation and float(abs(p.slope(value)) * deviation),
            "start": p.start,
            "low": p.low,
            "high": p.high,
            "at_bound": "low" if x < AT_BOUND else "high" if x > 1 - AT_BOUND else None,
            "determined": None if deviation is None else bool(deviation < UNDETERMINED),
        }
    return found


def trade_offs(free: Sequence[Free], spread: Floats) -> list[dict[str, Any]]:
    """The pairs of parameters that can stand in for each other, the closest first."""
    deviation = np.sqrt(np.diag(spread))
    correlation = spread / np.outer(deviation, deviation)
    pairs = sorted(combinations(range(len(free)), 2), key=lambda pair: -abs(correlation[pair]))
    return [
        {"between": [free[i].name, free[j].name], "correlation": float(correlation[i, j])}
        for i, j in pairs
        if abs(correlation[i, j]) > TRADE_OFF
    ]
