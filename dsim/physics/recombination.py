"""Shockley-Read-Hall and Auger recombination, and band-gap narrowing."""

import math
from typing import Any

import numpy as np

from dsim.arrays import Floats
from dsim.jit import compilable
from dsim.physics.materials import Carrier, Semiconductor


@compilable
def recombination(n: float, p: float, splitting: float, c: Any) -> tuple[float, float, float]:
    """The net rate (cm^-3 s^-1) and its derivatives by ln n and ln p.

    `splitting` is ln(n p / nie^2). The record `c` has `intrinsic` (nie), the inverse lifetimes
    `electron_capture` and `hole_capture`, and `electron_auger` and `hole_auger`.
    """
    product, balance = n * p, c.intrinsic * c.intrinsic
    excess = balance * math.expm1(splitting) if abs(splitting) < 0.5 else product - balance
    rate = by_n = by_p = 0.0  # per unit of excess
    if c.electron_capture * c.hole_capture > 0:
        inverse = 1 / (c.electron_capture * (n + c.intrinsic) + c.hole_capture * (p + c.intrinsic))
        rate = c.electron_capture * c.hole_capture * inverse
        by_n, by_p = -rate * inverse * c.electron_capture * n, -rate * inverse * c.hole_capture * p
    if excess > 0:
        rate += c.electron_auger * n + c.hole_auger * p
        by_n, by_p = by_n + c.electron_auger * n, by_p + c.hole_auger * p
    return rate * excess, rate * product + by_n * excess, rate * product + by_p * excess


def lifetime(carrier: Carrier, doping: Floats | float, warming: float) -> Floats | float:
    """In s, at a total doping and at `warming` = T / Tnom."""
    pure = carrier.lifetime * math.exp(3.8667 * (1 / warming - 1)) / math.sqrt(warming)
    return pure / (1 + doping / carrier.lifetime_doping)


def auger_coefficients(material: Semiconductor, warming: float) -> tuple[float, float]:
    """For electrons and holes, in cm^6/s, at `warming` = T / Tnom."""
    return material.electrons.auger * warming**0.14, material.holes.auger * warming**0.18


def gap_narrowing(material: Semiconductor, net_doping: Floats) -> Floats:
    """Slotboom's form, in eV."""

    def narrowing(majority: Carrier) -> Floats:
        t = np.log(np.maximum(abs(net_doping), 1e-100) / majority.narrowing_doping)
        return majority.narrowing * (t + np.sqrt(t * t + 0.5))

    return np.select(
        [net_doping > 0, net_doping < 0], [narrowing(material.electrons), narrowing(material.holes)]
    )
