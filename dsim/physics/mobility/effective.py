"""Mobilities that need the inversion layer's lower edge, which moves: so no solver law has them.

Fields are in V/cm and positive where they press the carriers against the interface. The lateral
field is taken as negligible.
"""

from collections.abc import Callable
from types import SimpleNamespace

import numpy as np

from dsim.physics.mobility.hybrid import HYBRID
from dsim.physics.mobility.law import Constants, Law, Number
from dsim.physics.mobility.local import surface_fit
from dsim.physics.mobility.saturation import NONE

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def published_constants(electron: bool, law: Law = HYBRID) -> Constants:
    """A law's default coefficients, without velocity saturation. The hybrid's are the fit's."""
    own = {name: pair[0 if electron else 1] for name, pair in law.coefficients.items()}
    return SimpleNamespace(**own, electron=electron, saturation=NONE)


def effective_field(surface: Number, bulk: Number, c: Constants) -> Number:
    """Equation (5.6)."""
    return c.alpha * bulk + (1 - c.alpha) * surface


def effective_field_mobility(surface: Number, bulk: Number, c: Constants) -> Number:
    """The approach of figure 4.3a: the whole layer has the universal curve's mobility."""
    return surface_fit(effective_field(surface, bulk, c), c)


def bulk_field_hybrid(normal: Number, bulk: Number, c: Constants) -> Number:
    """Equation (D.5): the mobility at a local field, in a layer that ends at the field `bulk`."""
    effective = effective_field(normal, bulk, c)
    universal = surface_fit(effective, c)
    slope = -(universal**2) * (c.ta * np.sign(effective) + 2 * c.tb * effective) / c.mus
    return universal + (1 - c.alpha) * (normal - bulk) * slope


def expected_mobility(local: Callable[[Number], Number], surface: Number, bulk: Number) -> Number:
    """Equation (3.2): the mean of a local mobility over the fields between a layer's edges."""
    fields = (bulk + (surface - bulk) * (1 + node) / 2 for node in _NODES)
    return sum(weight / 2 * local(field) for weight, field in zip(_WEIGHTS, fields, strict=True))
