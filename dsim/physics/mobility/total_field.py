"""Mobility against the total field, after Dai, Chen, Ke, Sun and Hu (2006).

Their (15) is negative below a field F0 and rises above it, so no solver can use it. The law here,
mu0 / (1 + (F/F0)^2), is our reconstruction from their (12)-(14) and not their result.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dsim.errors import InputError, warn
from dsim.jit import compilable
from dsim.physics.constants import BOLTZMANN, ELECTRON_MASS
from dsim.physics.mobility import validity
from dsim.physics.mobility.law import Constants, Field, Law, Number
from dsim.physics.mobility.lombardi import saturation_velocity
from dsim.physics.mobility.saturation import CAUGHEY_THOMAS, saturate

# The paper's table 1
DOPINGS = (3e17, 5e17, 1e18, 3e18)
LOW_FIELD_MOBILITIES = (670, 575, 450, 300)
ETAS = (-238, -441, -750, -1204)
MASS = 0.26  # ours: the paper names none


def fitted(doping: Any, temperature: Any = 300.0, mass: Any = MASS) -> tuple[Any, Any]:
    """mu0 (cm^2/Vs) and F0 (V/cm), linear in the logarithm of the doping and level outside."""
    place = np.log(np.maximum(doping, DOPINGS[0]))
    mu0, eta = (np.interp(place, np.log(DOPINGS), row) for row in (LOW_FIELD_MOBILITIES, ETAS))
    return mu0, np.sqrt(-eta * BOLTZMANN * temperature / (mass * ELECTRON_MASS)) / mu0


def published_mobility(field: Any, doping: float, temperature: float = 300.0) -> Any:
    """Equation (15) in cm^2/Vs, at total fields in V/cm. Fields up to F0 are refused."""
    _warn_outside_fit("the formula of Dai et al.", doping, temperature)
    mu0, critical = fitted(doping, temperature)
    field = np.asarray(field, float)
    if not np.all(field > critical):
        raise InputError(
            f"the formula of Dai et al. gives no positive mobility at {field.min():.4g} V/cm: "
            f"at a doping of {doping:g} cm^-3 the field must exceed {critical:.4g} V/cm"
        )
    return mu0 * (1 - (critical / field) ** 2)


@compilable
def mobility(field: Field, c: Constants) -> Number:
    square = field.normal * field.normal + field.parallel * field.parallel
    return saturate(c.bulk / (1 + square * c.fall), field.parallel, c)


def prepare(c: Mapping[str, Any]) -> dict[str, Any]:
    """Electrons always saturate: mu F alone would peak far above any real velocity."""
    if not np.all(c["electron"]):
        validity.warn_if_holes_conduct("total_field", c)
        return {"fall": np.zeros_like(c["bulk"])}
    validity.require_positive("total_field", {"mass": c["mass"]})
    warn(
        "total_field is our reconstruction, not the formula of Dai et al., which is negative at "
        "low fields; it does not reproduce their curves",
        None,
    )
    _warn_outside_fit("total_field", float(np.median(c["doping"])), c["temperature"])
    mu0, critical = fitted(c["doping"], c["temperature"], c["mass"])
    return {
        "bulk": mu0,
        "fall": critical**-2,
        "vsat": saturation_velocity(c["temperature"]),
        "saturation": np.full_like(mu0, CAUGHEY_THOMAS),
    }


def _warn_outside_fit(model: str, doping: float, temperature: Any) -> None:
    reason = "its table runs from 3e17 to 3e18 cm^-3; the nearest row is taken"
    validity.warn_outside(model, "doping", doping, (DOPINGS[0], DOPINGS[-1]), "cm^-3", reason)
    validity.warn_unless_room_temperature(model, temperature)


TOTAL_FIELD = Law(mobility, {"mass": (MASS, MASS)}, uses=("normal", "parallel"), prepare=prepare)
