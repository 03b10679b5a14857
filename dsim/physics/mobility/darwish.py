"""Darwish and others (1997): phonons and roughness at the surface, over Klaassen's bulk mobility.

Carriers screen the dopants, so the mobility rises from threshold to join the universal curve.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dsim.jit import compilable
from dsim.physics.mobility import klaassen
from dsim.physics.mobility.law import Constants, FieldAndDensities, Law, Number
from dsim.physics.mobility.lombardi import LEAST_FIELD, saturation_constants
from dsim.physics.mobility.saturation import saturate
from dsim.physics.mobility.smooth import exponential, hypotenuse, logarithm
from dsim.physics.mobility.validity import require_positive, warn_outside

MOST_ROUGHNESS = 10.0  # ln of 1/mu; our limit, for densities that only a wild iteration reaches
COEFFICIENTS = klaassen.COEFFICIENTS | {
    "b": (3.61e7, 1.51e7),
    "c": (1.70e4, 4.18e3),
    "tau": (0.0233, 0.0119),
    "k": (1.7, 0.9),
    "delta": (3.58e18, 4.10e15),
    "a0": (2.58, 2.18),
    "a1": (6.85e-21, 7.82e-21),
    "eta": (0.0767, 0.123),
    "v0": (2.4e7, 2.4e7),
}


@compilable
def low_field(normal: Number, n: Number, p: Number, c: Constants) -> Number:
    """1/mu = 1/bulk + 1/(b/E + phonon/E^(1/3)) + E^(a0 + crowding (n + p))/delta."""
    field = hypotenuse(normal, LEAST_FIELD)
    log_field = logarithm(field)
    acoustic = field / (c.b + c.phonon * exponential(log_field * (2 / 3)))
    log_roughness = (c.a0 + c.crowding * (n + p)) * log_field - c.log_delta
    if log_roughness.real > MOST_ROUGHNESS:
        log_roughness = MOST_ROUGHNESS + 0 * log_roughness
    return 1 / (klaassen.inverse_mobility(n, p, c) + acoustic + exponential(log_roughness))


@compilable
def mobility(field: FieldAndDensities, c: Constants) -> Number:
    return saturate(low_field(field.normal, field.n, field.p, c), field.parallel, c)


def prepare(c: Mapping[str, Any]) -> dict[str, Any]:
    """The parts that depend on doping and temperature alone."""
    require_positive("darwish", {name: c[name] for name in ("b", "delta", "v0")})
    require_positive("darwish", {name: c[name] for name in ("c", "a0", "a1")}, or_zero=True)
    if np.all(c["electron"]):  # once for both carriers
        reason = "its power laws are trusted from 200 to 500 K only"
        warn_outside("darwish", "temperature", c["temperature"], (200, 500), "K", reason)
    bulk = klaassen.prepare(c)
    dopants = bulk["attracting"] + bulk["repelling"]
    surface = {
        "phonon": c["c"] * dopants ** c["tau"] / (c["temperature"] / 300) ** c["k"],
        "crowding": c["a1"] / dopants ** c["eta"],
        "log_delta": np.log(c["delta"]),
    }
    return bulk | surface | saturation_constants(c)


DARWISH = Law(mobility, COEFFICIENTS, uses=("normal", "parallel", "n", "p"), prepare=prepare)
