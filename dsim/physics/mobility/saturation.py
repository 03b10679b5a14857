"""Velocity saturation: Caughey-Thomas (4.3) and Scharfetter-Gummel-Thornber (4.4)."""

import numpy as np

from dsim.jit import compilable
from dsim.physics.mobility.law import Constants, Number, magnitude

NONE, CAUGHEY_THOMAS, THORNBER = 0, 1, 2


@compilable
def slowdown(velocity: Number, c: Constants) -> tuple[Number, Number]:
    """The share of the mobility that is left at an unsaturated velocity mu |E|, and its slope."""
    if c.saturation == NONE:
        return 1.0 + 0.0 * velocity, 0.0 * velocity
    ratio = velocity * (1 / c.vsat)
    if c.saturation == THORNBER:
        warm, fit = velocity * (1 / c.vwarm), 8.8 if c.electron else 1.6
        part = warm / (warm + fit)
        share = 1 / np.sqrt(1 + warm * part + ratio * ratio)
        rise = part * (2 - part) * (0.5 / c.vwarm) + ratio * (1 / c.vsat)
        return share, -share * share * share * rise
    if c.electron:
        share = 1 / np.sqrt(1 + ratio * ratio)
        return share, -share * share * share * ratio * (1 / c.vsat)
    share = 1 / (1 + ratio)
    return share, -share * share * (1 / c.vsat)


@compilable
def saturate(mobility: Number, parallel: Number, c: Constants) -> Number:
    """What the field along the current (V/cm) leaves of a low-field mobility."""
    return mobility * slowdown(mobility * magnitude(parallel), c)[0]
