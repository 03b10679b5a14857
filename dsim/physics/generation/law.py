"""What a generation law is.

A law is a formula `rate(site, c)` for the electron-hole pairs that are made at one node, in
cm^-3 s^-1. Recombination is a negative rate. Derivatives come from the complex-step method, so the
formula must be analytic in the same way as a mobility law.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dsim.physics.mobility.law import Number

#: A record with the law's coefficients by name, what its `prepare` added, and always:
#: `temperature` (K), `intrinsic` (nie, cm^-3), `gap` (eV, at that temperature), `doping` (donors +
#: acceptors, cm^-3) and `net_doping`.
Constants = Any


class Site(NamedTuple):
    """The state at a node. Only the members that a law `uses` are filled in."""

    n: Number  # cm^-3
    p: Number
    excess: Number  # n p less its value in equilibrium, without the rounding of that difference
    field: Number  # the magnitude, V/cm
    electron_flux: Number  # |J| / q, cm^-2 s^-1
    hole_flux: Number
    electron_field: Number  # the part of the field that is along the current; negative against it
    hole_field: Number
    electron_speed: Number  # cm/s: the flux over the density, which under `quantum` is not n
    hole_speed: Number
    voltage: Number  # V, that a carrier can have fallen through: about that between the contacts


@dataclass(frozen=True)
class Law:
    """A formula and the defaults of its coefficients, which decks set as `LAW.NAME=VALUE`.

    `uses` names the members of Site that the formula reads: the others cost nothing.
    `prepare` gets the constants of all nodes as arrays by name, once for each device, and returns
    further ones. It is also the place to refuse a coefficient that makes no sense.
    Where Newton's method fails, it tries again by way of solutions with the `tame` coefficients,
    each set of which makes the law easier than the one before.
    """

    rate: Callable[[Site, Constants], Number]
    coefficients: Mapping[str, float] = field(default_factory=dict)
    uses: tuple[str, ...] = ("n", "p", "excess")
    prepare: Callable[[Mapping[str, Any]], Mapping[str, Any]] | None = None
    tame: tuple[Mapping[str, float], ...] = ()
