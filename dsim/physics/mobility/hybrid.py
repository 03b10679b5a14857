"""The hybrid model (D.7): a local mobility whose mean over the layer is the universal curve."""

import numpy as np

from dsim.jit import compilable
from dsim.physics.mobility.law import Constants, Field, Law, Number, magnitude
from dsim.physics.mobility.local import surface_fit
from dsim.physics.mobility.saturation import slowdown

KNEE = 0.1


@compilable
def keep_positive(ratio: Number) -> Number:
    """Our limit on (D.7) over h(Z): unchanged above KNEE, then a tail with the same slope."""
    return ratio if ratio.real >= KNEE else KNEE * KNEE / (2 * KNEE - ratio)


@compilable
def mobility(field: Field, c: Constants) -> Number:
    """h(Z) - alpha (Es - E) h'(Z), where h is (4.2) under velocity saturation."""
    effective = c.alpha * field.normal + (1 - c.alpha) * field.surface
    low = surface_fit(effective, c)
    velocity = low * magnitude(field.parallel)
    share, slope = slowdown(velocity, c)
    fall = low * (c.ta * np.copysign(1.0, effective.real) + 2 * c.tb * effective) * (1 / c.mus)
    log_slope = -fall * (1 + velocity * slope / share)  # h'/h
    return low * share * keep_positive(1 - c.alpha * (field.surface - field.normal) * log_slope)


HYBRID = Law(
    mobility,
    {"mus": (991, 240), "ta": (2.67e-6, 3.07e-6), "tb": (4.18e-14, 0), "alpha": (1 / 2, 2 / 3)},
)
