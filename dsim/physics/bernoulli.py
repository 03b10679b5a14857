"""The Scharfetter-Gummel flux (4.6, 4.7) and the Bernoulli function B(x) = x / (e^x - 1)."""

import math

from dsim.jit import compilable


@compilable
def bernoulli(x: float) -> tuple[float, float, float]:
    """B(x), B(-x) and (1 - B(x)) / x, which is 1 + B'(x) / B(x)."""
    size = abs(x)
    if size < 0.1:
        square = x * x
        odd = x * (1 / 12 - square * (1 / 720 - square * (1 / 30240 - square * (1 / 1209600))))
        return 1 - x * (0.5 - odd), 1 + x * (0.5 + odd), 0.5 - odd
    decay = math.exp(-size)
    large = size / (1 - decay)
    small = large * decay
    return (small, large, (1 - small) / x) if x > 0 else (large, small, (1 - large) / x)


@compilable
def scharfetter_gummel(
    tail: float, head: float, deepening: float, level_rise: float
) -> tuple[float, float, float, float]:
    """The particle flux along an edge, in units of D / length.

    A density is exp(well + level): `well` is the carrier's electrostatic part and `level` its
    quasi-Fermi part. `tail` and `head` are the densities at the edge's ends; `deepening` and
    `level_rise` are the changes of the two parts along it.

    Returns the flux and the two one-way fluxes, which are its derivatives by the level at the tail
    and by minus the level at the head; then the head's share of d ln(flux) / d well.
    """
    with_well, against_well, head_share = bernoulli(deepening)
    forward, backward = tail * against_well, head * with_well
    if abs(level_rise) < 0.1:  # the difference would cancel; this is exactly zero in equilibrium
        return -forward * level_rise / bernoulli(level_rise)[0], forward, backward, head_share
    return forward - backward, forward, backward, head_share
