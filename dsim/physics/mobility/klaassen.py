"""Klaassen's bulk mobility (1992): the lattice, and ions and other carriers under screening."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from dsim.jit import compilable
from dsim.physics.mobility.law import Constants, Number
from dsim.physics.mobility.lombardi import LEAST_DOPING
from dsim.physics.mobility.smooth import exponential, logarithm
from dsim.physics.mobility.validity import require_positive

COEFFICIENTS: dict[str, tuple[float, float]] = {
    "mx": (1417, 470.5),
    "mn": (52.2, 44.9),
    "th": (2.285, 2.247),
    "nr": (9.68e16, 2.23e17),
    "al": (0.68, 0.719),
    "m": (1, 1.258),
    "r": (1 / 1.258, 1.258),  # m over the other carrier's m
}


@compilable
def repulsion(log_p: Number, c: Constants) -> Number:
    """G: the cross-section of an ion that repels, over that of one that attracts."""
    rising = exponential(-0.19778 * logarithm(0.41372 + exponential(log_p) * c.warm_mass))
    return 1 - 0.89233 * rising + c.cold_mass * exponential(-1.80618 * log_p)


@compilable
def inverse_mobility(n: Number, p: Number, c: Constants) -> Number:
    """In Vs/cm^2, at densities in cm^-3."""
    others = p if c.electron else n
    scatterers = c.attracting + c.repelling + others
    log_scatterers = logarithm(scatterers)
    inverse_p = c.spacing * exponential(log_scatterers * (2 / 3)) + c.screening * (n + p)
    log_p = -logarithm(inverse_p)
    g = repulsion(log_p, c) if log_p.real > c.least_log_p else c.least_g + 0 * log_p
    weight = exponential(0.6478 * log_p)
    inverse_f = (weight + 2.367 - 0.01552 * c.r) / (0.7643 * weight + 2.2999 + 6.5502 * c.r)
    effective = c.attracting + g * c.repelling + others * inverse_f
    ions = c.unscreened * exponential((1 - c.al) * log_scatterers) + c.screened * (n + p)
    return effective / ions + c.inverse_lattice


def prepare(c: Mapping[str, Any]) -> dict[str, Any]:
    """The parts that depend on doping and temperature alone."""
    require_positive("darwish", {name: c[name] for name in ("mn", "nr", "m", "r")})
    require_positive("darwish", {"mx - mn": c["mx"] - c["mn"]})
    t, mass, excess = c["temperature"] / 300, c["m"], c["mx"] / (c["mx"] - c["mn"])
    doping = np.maximum(c["doping"], LEAST_DOPING)
    donors, acceptors = (doping + c["net_doping"]) / 2, (doping - c["net_doping"]) / 2
    donors = donors * (1 + donors**2 / (0.21 * donors**2 + 4e20**2))  # they cluster
    acceptors = acceptors * (1 + acceptors**2 / (0.5 * acceptors**2 + 7.2e20**2))
    constants = {
        "attracting": np.where(c["electron"], donors, acceptors),
        "repelling": np.where(c["electron"], acceptors, donors),
        "spacing": 2.459 / 3.97e13 / t**2,
        "screening": 3.828 / (1.36e20 * mass) / t**2,
        "warm_mass": (t / mass) ** 0.28227,
        "cold_mass": 0.005978 / (mass / t) ** (0.72169 * 1.80618),
        "unscreened": excess * c["mx"] * t ** (3 * c["al"] - 1.5) * c["nr"] ** c["al"],
        "screened": excess * c["mn"] / np.sqrt(t),
        "inverse_lattice": t ** c["th"] / c["mx"],
    }
    return constants | _least_repulsion(constants["warm_mass"], constants["cold_mass"])


def _least_repulsion(warm_mass: Any, cold_mass: Any) -> dict[str, Any]:
    """The minimum of G, at which it is held for smaller P: by bisection on its slope."""
    _, distinct, sample = np.unique(warm_mass, return_index=True, return_inverse=True)
    c = SimpleNamespace(warm_mass=warm_mass[distinct], cold_mass=cold_mass[distinct])
    log_p = np.zeros(len(distinct))
    for step in 8 * 0.5 ** np.arange(30):
        log_p -= step * np.sign(repulsion(log_p + 1e-20j, c).imag)
    return {"least_log_p": log_p[sample], "least_g": repulsion(log_p, c)[sample]}
