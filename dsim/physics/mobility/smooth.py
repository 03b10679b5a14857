"""Smooth limits, and functions that carry a complex step at the cost of their real forms."""

import numpy as np

from dsim.jit import compilable
from dsim.physics.mobility.law import Number


@compilable
def power(x: Number, exponent: float) -> Number:
    """x^exponent for a positive x."""
    return x.real**exponent * (1 + (x - x.real) * (exponent / x.real))


@compilable
def reciprocal(x: Number) -> Number:
    """1 / x."""
    inverse = 1 / x.real
    return inverse * (1 - (x - x.real) * inverse)


@compilable
def logarithm(x: Number) -> Number:
    """ln x for a positive x."""
    return np.log(x.real) + (x - x.real) * (1 / x.real)


@compilable
def exponential(x: Number) -> Number:
    """e^x."""
    return np.exp(x.real) * (1 + (x - x.real))


@compilable
def hypotenuse(x: Number, floor: float) -> Number:
    """|x|, rounded off to `floor` at zero."""
    size = np.sqrt(x.real * x.real + floor * floor)
    return size + (x - x.real) * (x.real / size)


@compilable
def clamp(x: Number, low: float, high: float) -> Number:
    """|x| held between two limits, and within 0.1 % of it from 4 `low` to 0.75 `high`."""
    square = x * x
    raised = power(square * square + low**4, 0.25)
    ratio = raised * (1 / high)
    for _ in range(4):
        ratio = ratio * ratio
    return raised * power(1 + ratio, -1 / 16)
