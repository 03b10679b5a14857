"""Yamamura, Sato and Omura's phonon-limited electron mobility of each valley in a (001) film.

The paper names no units. That its thickness is in nm and its field in MV/cm is our reading, and
so are the limits on the field: (1) turns upwards at high fields, and (6) diverges at zero.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dsim.jit import compilable
from dsim.physics.constants import NANOMETRE
from dsim.physics.mobility import validity
from dsim.physics.mobility.law import Number
from dsim.physics.mobility.smooth import clamp, hypotenuse, power

MEGAVOLT = 1e6
LEAST_FIELD = 0.01  # MV/cm
ROUGHNESS = 5.82e14  # Lombardi's delta; the fit has phonons only


class ValleyFit(NamedTuple):
    """The paper's A, B, C, D and E."""

    curvature: Any
    slope: Any
    twofold: Any
    fourfold: Any
    exponent: Any


def valley_fit(thickness: Any) -> ValleyFit:
    """Equations (2)-(5) and (7)-(9), for a thickness in cm."""
    validity.require_positive("soi_phonon", {"the film's thickness": thickness})
    reason = "its fit is trusted for films of 2 to 20 nm only"
    validity.warn_outside("soi_phonon", "thickness", thickness / NANOMETRE, (2, 20), "nm", reason)
    t = np.minimum(thickness / NANOMETRE, 100)

    def lesser(x: Any, y: Any) -> Any:
        return x * y / (x + y)

    a, b, c = 0.1 - 0.02546 * t, -0.113, 2.8e-6 * np.exp(2.3 * t)
    return ValleyFit(
        lesser(1.15 * np.exp(0.75 * (t + 4)) + 17, 215.5 - 0.250875 * t),
        lesser(1.54 * np.exp(t + 3.5) + 19, 704.2),
        lesser(1.6 * np.exp(1.23 * (t + 3.5)) + 150, 1108),
        lesser(1.15 * np.exp((t + 3.3) / 1.1) + 90, 414.14),
        a * b * c / (a * b + b * c + c * a),
    )


def warn_outside_fields(fields: Sequence[float]) -> None:
    """For effective fields in V/cm."""
    if len(fields):
        reason = "its fit is trusted from 0.02 to 1 MV/cm only"
        scaled = np.divide(fields, MEGAVOLT)
        validity.warn_outside("soi_phonon", "field", scaled, (0.02, 1), "MV/cm", reason)


@compilable
def valley_mobilities(field: Number, fit: Any) -> tuple[Number, Number]:
    """(1) and (6): two-fold and four-fold, in cm^2/Vs, at an effective field in V/cm."""
    f = clamp(field * (1 / MEGAVOLT), LEAST_FIELD, fit.slope / (2 * fit.curvature))
    return (fit.curvature * f - fit.slope) * f + fit.twofold, fit.fourfold * power(f, fit.exponent)


@compilable
def effective_field(surface: Number, screened: Number) -> Number:
    """The mean size of the normal field that electrons feel, in V/cm (our definition).

    By Gauss's law they are spread evenly over the fields from `surface` down to `surface` less
    `screened`, which is q Ns / eps. Between two gates that range may hold both signs.
    """
    deepest = surface - screened
    sizes = hypotenuse(surface, 1e3) + hypotenuse(deepest, 1e3)
    return (sizes + (surface + deepest) * (surface + deepest) / sizes) / 4


@compilable
def roughened(mobility: Number, field: Number, roughness: float) -> Number:
    """With `roughness` times Lombardi's scattering by a rough interface, at a field in V/cm."""
    return mobility / (1 + mobility * field * field * (roughness / ROUGHNESS))
