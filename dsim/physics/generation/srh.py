"""Shockley-Read-Hall recombination through traps at the intrinsic level."""

import math

from dsim.arrays import Floats
from dsim.jit import compilable
from dsim.physics.generation.law import Constants, Law, Number, Site
from dsim.physics.materials import Carrier
from dsim.physics.mobility.smooth import reciprocal


@compilable
def rate(site: Site, c: Constants) -> Number:
    """The `capture` constants are inverse lifetimes, to which a surface adds its own."""
    both = c.electron_capture * c.hole_capture
    if both == 0:
        return 0 * site.excess
    traffic = c.electron_capture * (site.n + c.intrinsic) + c.hole_capture * (site.p + c.intrinsic)
    return -both * site.excess * reciprocal(traffic)


def lifetime(carrier: Carrier, doping: Floats | float, warming: float) -> Floats | float:
    """In s, at a total doping and at `warming` = T / Tnom."""
    pure = carrier.lifetime * math.exp(3.8667 * (1 / warming - 1)) / math.sqrt(warming)
    return pure / (1 + doping / carrier.lifetime_doping)


SRH = Law(rate)
