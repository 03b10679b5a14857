"""The hybrid model (D.7): a local mobility whose mean over the layer is the universal curve."""

import numpy as np

from dsim.jit import compilable
from dsim.physics.mobility.law import Constants, Field, Law, Number, magnitude
from dsim.physics.mobility.local import surface_fit
from dsim.physics.mobility.saturation import slowdown

KNEE, FLOOR = 0.5, 0.25
TURN = 0.25  # of |Es - E|; Z comes this near to zero only if E and Es have opposite signs


@compilable
def keep_positive(ratio: Number) -> Number:
    """Our limit on (D.7) over h(Z): unchanged above KNEE, then a smooth tail down to FLOOR.

    With a floor near zero the current can fall as the field rises, so fast that it oscillates.
    """
    return ratio if ratio.real >= KNEE else FLOOR + (KNEE - FLOOR) ** 2 / (2 * KNEE - FLOOR - ratio)


@compilable
def soft_sign(x: Number, width: Number) -> Number:
    """Our stand-in for the sign in h'(Z), where (D.7) would jump and leave no solution."""
    if abs(x.real) >= abs(width.real):
        return np.copysign(1.0, x.real) + 0 * x
    ratio = x / magnitude(width)
    return ratio * (1.5 - 0.5 * ratio * ratio)


@compilable
def mobility(field: Field, c: Constants) -> Number:
    """h(Z) - alpha (Es - E) h'(Z), where h is (4.2) under velocity saturation."""
    effective = c.alpha * field.normal + (1 - c.alpha) * field.surface
    drop = field.surface - field.normal
    low = surface_fit(effective, c)
    velocity = low * magnitude(field.parallel)
    share, slope = slowdown(velocity, c)
    fall = low * (c.ta * soft_sign(effective, TURN * drop) + 2 * c.tb * effective) * (1 / c.mus)
    log_slope = -fall * (1 + velocity * slope / share)  # h'/h
    return low * share * keep_positive(1 - c.alpha * drop * log_slope)


HYBRID = Law(
    mobility,
    {"mus": (991, 240), "ta": (2.67e-6, 3.07e-6), "tb": (4.18e-14, 0), "alpha": (1 / 2, 2 / 3)},
)
