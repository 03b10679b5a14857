"""A thin film's mobility: that of each valley (Yamamura et al.), weighted by its electrons.

A mesh column has one mobility, which follows from the fields at its two ends. The valleys' shares
come from the film's subbands, solved once for each thickness under one gate and looked up by the
effective field, so that a field from the back shifts them too.
"""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from dsim.arrays import Floats
from dsim.jit import compilable
from dsim.physics.constants import CHARGE, NANOMETRE
from dsim.physics.film import SHEET_FIELD, Film
from dsim.physics.mobility import validity
from dsim.physics.mobility.law import Constants, Field, Law, Number
from dsim.physics.mobility.saturation import saturate
from dsim.physics.mobility.smooth import hypotenuse
from dsim.physics.mobility.valleys import effective_field, roughened, valley_fit, valley_mobilities

TERMS = 10  # of the Chebyshev series for the two-fold valleys' share
MIDDLE_FIELD = 5e5  # V/cm; the series' variable (F - this) / (F + this) spans all fields
HIGHEST_FIELD = 2.5e6  # V/cm; above it the share stays put
WIDEST_WELL = 30.0  # nm; under a gate, electrons in a thicker film do not reach its back
ONSET = 1e3  # V/cm; rounds off the electrons' charge where it falls to zero


@compilable
def twofold_share(effective: Number, series: Floats) -> Number:
    """By Clenshaw's recurrence."""
    x = (effective - MIDDLE_FIELD) / (effective + MIDDLE_FIELD)
    newer = older = 0 * x
    for k in range(TERMS - 1, 0, -1):
        newer, older = series[k] + 2 * x * newer - older, newer
    return series[0] + x * newer - older


@compilable
def mobility(field: Field, c: Constants) -> Number:
    if not c.electron:
        return saturate(c.bulk + 0 * field.parallel, field.parallel, c)
    charge = field.surface - field.back - c.depletion
    effective = effective_field(field.surface, (charge + hypotenuse(charge, ONSET)) / 2)
    twofold, fourfold = valley_mobilities(effective, c)
    phonon = fourfold + twofold_share(effective, c.shares) * (twofold - fourfold)
    return saturate(roughened(phonon, effective, c.roughness), field.parallel, c)


def prepare(c: Mapping[str, Any]) -> dict[str, Any]:
    """The fit and the table of shares for each sample's thickness."""
    thickness = c["thickness"]
    if np.all(c["electron"]):
        validity.require_positive("soi_phonon", {"roughness": c["roughness"]}, or_zero=True)
        validity.warn_unless_room_temperature("soi_phonon", c["temperature"])
        fit = valley_fit(thickness)
        wells = np.minimum(thickness / NANOMETRE, WIDEST_WELL).round(2).clip(0.01)
        temperature = float(np.max(c["temperature"]))
        shares = np.array([_share_series(float(well), temperature) for well in wells])
    else:  # unused, but records of one type share a compiled kernel
        validity.warn_if_holes_conduct("soi_phonon", c)
        fit = valley_fit(np.full_like(thickness, 10 * NANOMETRE))
        shares = np.zeros((len(thickness), TERMS))
    depletion = CHARGE * np.maximum(-c["net_doping"], 0) * thickness / c["permittivity"]
    return fit._asdict() | {"shares": shares, "depletion": depletion}


@functools.lru_cache(maxsize=256)
def _share_series(nanometres: float, temperature: float) -> Floats:
    film = Film(nanometres * NANOMETRE, temperature=temperature)

    def shares(x: Floats) -> list[float]:
        fields = MIDDLE_FIELD * (1 + x) / (1 - x)
        fields = fields * (1 + (fields / HIGHEST_FIELD) ** 4) ** -0.25
        return [film.holding(2 * field / SHEET_FIELD).twofold_share for field in fields]

    return np.polynomial.chebyshev.chebinterpolate(shares, TERMS - 1)


SOI_PHONON = Law(
    mobility, {"roughness": (0, 0)}, uses=("surface", "parallel", "back"), prepare=prepare
)
