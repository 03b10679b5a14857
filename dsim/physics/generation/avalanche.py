"""Impact ionisation in the local field, with van Overstraeten and de Man's coefficients."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dsim.jit import compilable
from dsim.physics.constants import thermal_voltage
from dsim.physics.generation.law import Constants, Law, Number, Site
from dsim.physics.mobility.smooth import reciprocal

PHONON = 0.063  # eV; the optical phonon that cools the carriers
COEFFICIENTS = {
    "an": 7.03e5,  # 1/cm
    "bn": 1.231e6,  # V/cm
    "ap": 1.582e6,
    "bp": 2.036e6,
    "ap_high": 6.71e5,
    "bp_high": 1.693e6,
    "drift": 100.0,  # cm/s
    "onset": 1.0,  # in gaps
}
FITTED = "an", "bn", "ap", "bp", "ap_high", "bp_high"


@compilable
def ionisation(field: Number, a: float, b: float) -> Number:
    """The pairs that a carrier makes in each cm."""
    return a * np.exp(-b / field) if field.real > b / 80 else 0 * field


@compilable
def moving(speed: Number, drift: float) -> Number:
    """Our limit, from 0 to 1: carriers that are slower than `drift` do not ionise.

    Dense carriers in a built-in field carry a flux that is mere rounding. Its pairs would
    outnumber those of a cold junction's true leakage.
    """
    if speed.real <= drift:
        return 0 * speed
    at_rest = drift * reciprocal(speed)
    return (1 - at_rest * at_rest) * (1 - at_rest * at_rest)


@compilable
def energetic(surplus: Number) -> Number:
    """Our limit: the share of carriers that have the gap's energy, with a `surplus` voltage in kT.

    A junction's built-in field would ionise with no voltage at all. In the cold, the pairs that it
    makes of nothing are enough to latch a floating body at a few millivolts.
    """
    return 1 / (1 + np.exp(-surplus)) if surplus.real > -300 else 0 * surplus


@compilable
def rate(site: Site, c: Constants) -> Number:
    """The two fits for holes cross at 4e5 V/cm. Taking the lesser one leaves no jump there."""
    electron = ionisation(site.electron_field, c.an, c.bn)
    low = ionisation(site.hole_field, c.ap, c.bp)
    high = ionisation(site.hole_field, c.ap_high, c.bp_high)
    hole = low if low.real <= high.real else high
    by_electrons = electron * site.electron_flux * moving(site.electron_speed, c.drift)
    by_holes = hole * site.hole_flux * moving(site.hole_speed, c.drift)
    return (by_electrons + by_holes) * energetic(
        (site.voltage - c.onset * c.gap) / c.thermal_voltage
    )


def prepare(c: Mapping[str, Any]) -> dict[str, Any]:
    """Under `tempmob`, they follow the temperature. CIDER's 1D devices have one fit for holes."""
    cold, warm = (np.tanh(PHONON / (2 * thermal_voltage(t))) for t in (300, c["temperature"]))
    cooling = cold / warm if c["tempmob"] else 1.0
    scaled = {name: c[name] * cooling for name in FITTED}
    if c["one_dimensional"]:
        scaled |= {"ap_high": scaled["ap"], "bp_high": scaled["bp"]}
    return scaled | {"thermal_voltage": thermal_voltage(c["temperature"])}


USES = Site._fields[Site._fields.index("electron_flux") :]
# The errors of an unfinished Newton iteration move dense carriers far faster than `drift`.
TAME = {"drift": 1e4}, {"drift": 3e5}, {"drift": 1e30}
AVALANCHE = Law(rate, COEFFICIENTS, USES, prepare, TAME)
