"""Lombardi, Manzini, Saporito and Vanzi (1988): phonon, bulk and roughness scattering."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dsim.jit import compilable
from dsim.physics.mobility.law import Constants, Field, Law, Number
from dsim.physics.mobility.saturation import CAUGHEY_THOMAS, NONE, saturate
from dsim.physics.mobility.smooth import hypotenuse, power
from dsim.physics.mobility.validity import require_positive, warn_outside

LEAST_DOPING = 2e11  # cm^-3; our floor, which gives the 1.5e4 of Reyboz's (2)
LEAST_FIELD = 1.0  # V/cm
COEFFICIENTS = {
    "b": (4.75e7, 9.925e6),
    "c": (580, 2947),
    "lam": (0.125, 0.0317),
    "delta": (5.82e14, 2.0546e14),
    "mmax": (1417, 470.5),
    "z": (2.5, 2.2),
    "m1": (52.2, 44.9),
    "m2": (52.2, 0),
    "m3": (43.4, 29.0),
    "pc": (0, 9.23e16),
    "cr": (9.68e16, 2.23e17),
    "cs": (3.43e20, 6.10e20),
    "al": (0.680, 0.719),
    "v0": (2.4e7, 2.4e7),
}


@compilable
def low_field(normal: Number, b: float, phonon: float, bulk: float, delta: float) -> Number:
    """1/mu = 1/(b/E + phonon/E^(1/3)) + 1/bulk + E^2/delta, at a normal field E in V/cm."""
    field = hypotenuse(normal, LEAST_FIELD)
    acoustic = b + phonon * power(field, 2 / 3)  # times E
    return acoustic / (field + acoustic * (1 / bulk + field * field * (1 / delta)))


@compilable
def mobility(field: Field, c: Constants) -> Number:
    return saturate(low_field(field.normal, c.b, c.phonon, c.bulk, c.delta), field.parallel, c)


def saturation_velocity(temperature: Any, v0: Any = COEFFICIENTS["v0"][0]) -> Any:
    """In cm/s, for either carrier."""
    return v0 / (1 + 0.8 * np.exp(temperature / 600))


def saturation_constants(c: Mapping[str, Any]) -> dict[str, Any]:
    """For `saturate`: Caughey and Thomas's form, with this law's own velocity."""
    return {
        "vsat": saturation_velocity(c["temperature"], c["v0"]),
        "saturation": np.where(c["saturation"] == NONE, NONE, float(CAUGHEY_THOMAS)),
    }


def prepare(c: Mapping[str, Any]) -> dict[str, Any]:
    """The parts that depend on doping and temperature alone."""
    require_positive("lombardi", {name: c[name] for name in ("b", "delta", "cr", "v0")})
    require_positive("lombardi", {name: c[name] for name in ("c", "pc")}, or_zero=True)
    doping, warming = np.maximum(c["doping"], LEAST_DOPING), c["temperature"] / 300
    bulk = (
        c["m1"] * np.exp(-c["pc"] / doping)
        + (c["mmax"] * warming ** -c["z"] - c["m2"]) / (1 + (doping / c["cr"]) ** c["al"])
        - c["m3"] / (1 + (c["cs"] / doping) ** 2)
    )
    require_positive("lombardi", {"the bulk mobility": bulk})
    if np.all(c["electron"]):  # once for both carriers
        reason = "its power laws are trusted from 200 to 500 K only"
        warn_outside("lombardi", "temperature", c["temperature"], (200, 500), "K", reason)
    phonon = c["c"] * doping ** c["lam"] / warming
    return {"bulk": bulk, "phonon": phonon} | saturation_constants(c)


LOMBARDI = Law(mobility, COEFFICIENTS, uses=("normal", "parallel"), prepare=prepare)
