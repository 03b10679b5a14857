"""Band-to-band tunnelling, in Hurkx's local form."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dsim.jit import compilable
from dsim.physics.generation.law import Constants, Law, Number, Site
from dsim.physics.mobility.smooth import power

COEFFICIENTS = {"a": 4e14, "b": 1.9e7, "power": 2.5}  # for a field in V/cm
NEGLIGIBLE = 200.0  # an exponent beyond which the rate is below even a cold junction's leakage


@compilable
def rate(site: Site, c: Constants) -> Number:
    """`imbalance` is -1 in a depleted region, and makes the rate vanish in equilibrium."""
    if site.field.real <= c.b / NEGLIGIBLE:
        return 0 * site.field
    imbalance = site.excess / ((site.n + c.intrinsic) * (site.p + c.intrinsic))
    return -imbalance * c.a * power(site.field, c.power) * np.exp(-c.b / site.field)


def prepare(c: Mapping[str, Any]) -> dict[str, Any]:
    """The barrier follows the gap."""
    return {"b": c["b"] * (c["gap"] / c["room_gap"]) ** 1.5}


TUNNELLING = Law(rate, COEFFICIENTS, ("n", "p", "excess", "field"), prepare)
