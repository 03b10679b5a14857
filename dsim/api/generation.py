"""Generation laws of the user's own."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from types import SimpleNamespace
from typing import Any

from dsim.api.checking import checked
from dsim.deck.numos.settings import is_keyword
from dsim.device import Models
from dsim.errors import InputError
from dsim.jit import compilable
from dsim.physics.generation import LAWS
from dsim.physics.generation.law import Constants, Law, Number, Site

_OURS = frozenset((*LAWS, *(field.name for field in fields(Models))))
#: A node in a high field, on which a new law is tried.
_SITE = Site(3e15, 2e12, 6e27, 5e5, 3e22, 1e19, 4e5, 3e5, 1e7, 5e6, 3.0)
_CONSTANTS = {
    "temperature": 300.0,
    "intrinsic": 1e10,
    "gap": 1.12,
    "doping": 1e17,
    "net_doping": -1e17,
}


@checked
def register_generation(
    name: str,
    formula: Callable[[Any, Constants], Number],
    coefficients: Mapping[str, float] | None = None,
    *,
    uses: Sequence[str] = ("n", "p", "excess"),
) -> None:
    """Make `formula(site, c)`, in pairs per cm^3 and s, the law that the keyword `name` turns on.

    Recombination is negative. `coefficients` are the defaults of c's further attributes, which
    decks set as `name.KEY=VALUE`. `uses` names the members of the site that the formula reads.
    Derivatives are taken at complex values, and a formula that spoils them is refused.
    """
    defaults = {key: float(value) for key, value in (coefficients or {}).items()}
    for word in (name, *defaults):
        if not re.fullmatch("[a-z][a-z0-9_]*", word):
            raise InputError(f"'{word}' must be one lower-case word, so that decks can name it")
    if name in _OURS or (name not in LAWS and is_keyword(name)):
        raise InputError(f"'{name}' is one of dsim's own keywords; choose another name")
    if taken := set(defaults) & set(_CONSTANTS):
        raise InputError(f"a coefficient cannot be called {min(taken)}: every law has that")
    if not uses or not set(uses) <= set(Site._fields):
        raise InputError(f"uses must name one or more of {', '.join(Site._fields)}")
    _try_out(name, formula, SimpleNamespace(**_CONSTANTS, **defaults), uses)
    LAWS[name] = Law(compilable(formula), defaults, tuple(uses))


def _try_out(name: str, formula: Callable[..., Any], c: Constants, uses: Sequence[str]) -> None:
    """Compare the complex-step derivatives with differences."""

    def rate(member: str, factor: complex) -> complex:
        site = _SITE._replace(**{member: getattr(_SITE, member) * factor})
        try:
            return complex(formula(Site(*map(complex, site)), c))
        except (TypeError, AttributeError) as error:
            raise InputError(f"the law {name} fails at complex values: {error}") from error

    for member in Site._fields:
        slope = (rate(member, 1 + 1e-6) - rate(member, 1 - 1e-6)).real / 2e-6
        if member not in uses and rate(member, 0) != rate(member, 1):
            raise InputError(f"the law {name} reads site.{member}: add '{member}' to uses")
        stepped = rate(member, 1 + 1e-20j)
        if not abs(stepped.imag / 1e-20 - slope) <= 1e-4 * abs(slope) + 1e-8 * abs(stepped):
            raise InputError(
                f"the law {name} loses its derivative by site.{member}: write magnitude(x) "
                f"for abs(x), and take .real only to compare"
            )
