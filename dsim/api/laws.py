"""Mobility laws of the user's own."""

import re
from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from dsim.api.checking import checked
from dsim.errors import InputError
from dsim.jit import compilable
from dsim.physics.mobility import LAWS
from dsim.physics.mobility.law import DENSITIES, Constants, Field, FieldAndDensities, Law, Number
from dsim.physics.mobility.saturation import CAUGHEY_THOMAS

#: Programs have been free to call a law of their own `darwish`; theirs then takes our place.
_OURS = frozenset(("bulk", *LAWS)) - {"darwish"}
#: A typical sample of an inversion layer, on which a new law is tried.
_FIELD = Field(normal=2.1e5, surface=3.2e5, parallel=4.3e3, back=1.4e4)
_CROWDED = FieldAndDensities(*_FIELD, n=5.4e18, p=6.5e17)
_CONSTANTS = {
    "temperature": 300.0,
    "doping": 1e17,
    "net_doping": -1e17,
    "source_doping": 1e20,
    "permittivity": 1.04e-12,
    "thickness": 1e-6,
    "bulk": 700.0,
    "vsat": 1e7,
    "vwarm": 4e6,
    "saturation": CAUGHEY_THOMAS,
}


@checked
def register_mobility(
    name: str,
    formula: Callable[[Any, Constants], Number],
    coefficients: Mapping[str, Any] | None = None,
    *,
    uses: Sequence[str] = ("normal", "surface", "parallel"),
) -> None:
    """Make `formula(field, c)`, in cm^2/Vs, the inversion-layer law of `surfmodel=name`.

    `coefficients` are the defaults of c's further attributes, each one number or a pair for
    (electrons, holes). `uses` names the fields that the formula reads, and the densities `n` and
    `p` if it reads those. Derivatives are taken by evaluating it at complex fields, and a formula
    that spoils them is refused.
    """
    pairs = {key: _pair(key, value) for key, value in (coefficients or {}).items()}
    for word in (name, *pairs):
        if not re.fullmatch("[a-z][a-z0-9_]*", word):
            raise InputError(f"'{word}' must be one lower-case word, so that decks can name it")
    if name in _OURS:
        raise InputError(f"'{name}' is one of dsim's own mobility laws; choose another name")
    if taken := set(pairs) & {"electron", *_CONSTANTS}:
        raise InputError(
            f"a coefficient cannot be called {min(taken)}: every law has c.{min(taken)}"
        )
    if not uses or not set(uses) <= set(FieldAndDensities._fields):
        raise InputError(f"uses must name one or more of {', '.join(FieldAndDensities._fields)}")
    for carrier in 0, 1:
        own = {key: pair[carrier] for key, pair in pairs.items()}
        _try_out(name, formula, SimpleNamespace(electron=1 - carrier, **_CONSTANTS, **own), uses)
    LAWS[name] = Law(compilable(formula), pairs, tuple(uses))


def _pair(key: str, value: Any) -> tuple[float, float]:
    try:
        electrons, holes = np.broadcast_to(np.asarray(value, float), 2).tolist()
    except (TypeError, ValueError):
        raise InputError(f"coefficient {key} must be a number or (electrons, holes)") from None
    return electrons, holes


def _try_out(name: str, formula: Callable[..., Any], c: Constants, uses: Sequence[str]) -> None:
    """Compare the complex-step derivatives with differences, for fields of both signs."""
    sample = _CROWDED if set(uses) & set(DENSITIES) else _FIELD
    reversed_fields = {name: -value for name, value in _FIELD._asdict().items()}

    def mobility(field: Any, along: str = "normal", factor: complex = 1) -> complex:
        changed = field._replace(**{along: getattr(field, along) * factor})
        try:
            return complex(formula(field._make(map(complex, changed)), c))
        except (TypeError, AttributeError) as error:
            if (wanted := getattr(error, "name", None)) in DENSITIES and sample is _FIELD:
                raise InputError(
                    f"the law {name} reads field.{wanted}: add '{wanted}' to uses"
                ) from error
            raise InputError(f"the law {name} fails at complex fields: {error}") from error

    if not 0 < (typical := mobility(sample).real) < np.inf:
        raise InputError(f"the law {name} gives a mobility of {typical:g} at {sample}")
    for field in sample, sample._replace(**reversed_fields):
        for along in field._fields:
            slope = (
                mobility(field, along, 1 + 1e-6) - mobility(field, along, 1 - 1e-6)
            ).real / 2e-6
            if slope and along not in uses:
                raise InputError(f"the law {name} reads field.{along}: add '{along}' to uses")
            exact = mobility(field, along, 1 + 1e-30j).imag / 1e-30
            if not abs(exact - slope) <= 1e-4 * abs(slope) + 1e-8 * typical:
                raise InputError(
                    f"the law {name} loses its derivative by field.{along}: write magnitude(x) "
                    f"for abs(x) and before a power, and take .real only to compare"
                )
