"""Fermi-Dirac statistics, as a factor g on Boltzmann's: n = Nc F(eta) = Nc g exp(eta).

F is the Fermi integral of order 1/2, and eta is how far (in kT) the Fermi level lies in the band.
"""

import functools
import math

import numpy as np

from dsim.arrays import Floats
from dsim.jit import compilable, kernel

LOWEST, HIGHEST, SPACING = -32.0, 64.0, 0.125  # of eta in the table; below it g is 1 to rounding
BOLTZMANN = np.zeros((0, 4))  # in place of the table, for g = 1
DEGENERATE = 4 / (3 * math.sqrt(math.pi))  # F / eta^1.5 deep in the band


@functools.cache
def degeneracy_table() -> Floats:
    """For each interval of eta, the cubic that has the value and slope of ln g at both ends.

    With energy = t^2 the integrands are smooth and even, so that plain sums converge exponentially.
    """
    eta = np.arange(LOWEST, HIGHEST + SPACING, SPACING)[:, None]
    t = np.arange(0, 10.5, 0.04)
    weights = np.where(t > 0, 0.04, 0.02) * 2 / math.sqrt(math.pi)
    filled = 1 / (np.exp(t * t) + np.exp(eta))  # over exp(eta)
    g = filled @ (2 * t * t * weights)
    value, slope = np.log(g), (filled @ weights / g - 1) * SPACING
    rise, before, after = np.diff(value), slope[:-1], slope[1:]
    cubics = value[:-1], before, 3 * rise - 2 * before - after, before + after - 2 * rise
    return np.stack(cubics, 1)


@compilable
def degeneracy(eta: float, table: Floats) -> tuple[float, float]:
    """ln g, to 1e-7, and d ln F / d eta."""
    if not (len(table) and eta > LOWEST):
        return 0.0, 1.0
    if eta >= HIGHEST:  # Sommerfeld's series
        second, fourth = math.pi**2 / 8 / eta**2, 7 * math.pi**4 / 640 / eta**4
        series = 1 + second + fourth
        slope = (1.5 - (2 * second + 4 * fourth) / series) / eta
        return math.log(DEGENERATE * eta**1.5 * series) - eta, slope
    place = (eta - LOWEST) / SPACING
    row = min(int(place), len(table) - 1)
    a, b, c, d, x = table[row, 0], table[row, 1], table[row, 2], table[row, 3], place - row
    return a + x * (b + x * (c + x * d)), 1 + (b + x * (2 * c + x * 3 * d)) / SPACING


def degeneracies(eta: Floats) -> tuple[Floats, Floats]:
    """`degeneracy` over an array."""
    log_g, response = _degeneracies(eta.flatten(), degeneracy_table())
    return log_g.reshape(eta.shape), response.reshape(eta.shape)


@kernel
def _degeneracies(eta: Floats, table: Floats) -> tuple[Floats, Floats]:
    log_g, response = np.empty(len(eta)), np.empty(len(eta))
    for k in range(len(eta)):
        log_g[k], response[k] = degeneracy(eta[k], table)
    return log_g, response


def neutral_potential(
    doping: Floats, log_intrinsic: Floats, log_conduction: Floats, log_valence: Floats
) -> Floats:
    """How far (in kT) the Fermi level lies above the intrinsic one where n - p = the net doping.

    The logarithms are those of nie, Nc and Nv. Newton's method starts from Boltzmann's answer.
    """
    log_majority = np.where(doping > 0, log_conduction, log_valence)
    log_minority = log_conduction + log_valence - log_majority
    distance = np.arcsinh(abs(doping) / (2 * np.exp(log_intrinsic)))
    for _ in range(12):
        log_g, response = degeneracies(log_intrinsic + distance - log_majority)
        few = log_intrinsic - distance
        minority = np.exp(few + degeneracies(few - log_minority)[0])
        wanted = abs(doping) + minority
        miss = log_intrinsic + distance + log_g - np.log(wanted)
        distance -= miss / (response + minority / wanted)
    return np.where(doping > 0, distance, -distance)
