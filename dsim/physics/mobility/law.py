"""What an inversion-layer mobility law is.

A law is a formula `mobility(field, c)` of the electric fields at one sample and that sample's
constants. The solver evaluates it at complex fields, and the imaginary part is the exact
derivative (the complex-step method). So a formula must be analytic: it takes `magnitude` for
`abs`, numpy's functions for `math`'s, and compares `.real` parts.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from dsim.jit import compilable

#: A real or complex number, or an array of them.
Number = Any
#: A record with the law's coefficients by name, what its `prepare` added, and always:
#: `electron` (1 or 0), `temperature` (K), `doping` (donors + acceptors, cm^-3), `net_doping`,
#: `source_doping` (net, at the source contact: its sign tells which carrier the channel conducts),
#: `permittivity` (F/cm), `thickness` (of the semiconductor under the interface, cm), `bulk` (the
#: low-field bulk mobility), and `vsat`, `vwarm`, `saturation` for `saturate`.
Constants = Any


class Field(NamedTuple):
    """Fields in V/cm. The normal ones are positive where they point from the interface inwards."""

    normal: Number  # here
    surface: Number  # at the interface, on the semiconductor's side
    parallel: Number  # along the interface, with either sign
    back: Number  # at the far side of the film; zero unless the law `uses` it


class FieldAndDensities(NamedTuple):
    """What a law gets in place of a Field if it `uses` a density (cm^-3)."""

    normal: Number
    surface: Number
    parallel: Number
    back: Number
    n: Number
    p: Number


DENSITIES = "n", "p"


@dataclass(frozen=True)
class Law:
    """A mobility formula (cm^2/Vs) and its default coefficients, each as (electrons, holes).

    `uses` names the fields and densities that it reads: the others cost nothing in the Jacobian.
    `prepare` gets the constants of one carrier's samples as arrays by name, once for each device,
    and returns further ones (an array of shape (samples, k) gives each sample a small table).
    It is also the place to warn about, or refuse, a use outside the law's range.
    """

    mobility: Callable[[Any, Constants], Number]
    coefficients: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    uses: tuple[str, ...] = ("normal", "surface", "parallel")
    prepare: Callable[[Mapping[str, Any]], Mapping[str, Any]] | None = None


@compilable
def magnitude(x: Number) -> Number:
    """|x|, in the form that carries a complex step."""
    return x * np.copysign(1.0, x.real)
