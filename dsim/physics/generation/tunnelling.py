"""Band-to-band tunnelling, in Hurkx's local form."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dsim.jit import compilable
from dsim.physics.generation.law import Constants, Law, Number, Site
from dsim.physics.mobility.smooth import power

COEFFICIENTS = {"a": 4e14, "b": 1.9e7, "power": 2.5}  # for a field in V/cm
NEGLIGIBLE = 200.0  # an exponent beyond which the rate is below even a cold junction's leakage
SHORTEST_LIFE = 1e-20  # s; a millionth of the time in which a carrier crosses 1 nm


@compilable
def rate(site: Site, c: Constants) -> Number:
    """The rate is `full` in a depleted region, and vanishes in equilibrium.

    Our limit: no carrier lives less than SHORTEST_LIFE. In the cold the published form holds n p
    at equilibrium so tightly that rounding erases the currents from both continuity equations.
    """
    if site.field.real <= c.b / NEGLIGIBLE:
        return 0 * site.field
    full = c.a * power(site.field, c.power) * np.exp(-c.b / site.field)
    n, p = site.n + c.intrinsic, site.p + c.intrinsic
    return -full * (site.excess / (n * p + SHORTEST_LIFE * full * (n + p)))


def prepare(c: Mapping[str, Any]) -> dict[str, Any]:
    """The barrier follows the gap."""
    return {"b": c["b"] * (c["gap"] / c["room_gap"]) ** 1.5}


TUNNELLING = Law(rate, COEFFICIENTS, ("n", "p", "excess", "field"), prepare)
