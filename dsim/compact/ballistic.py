"""Natori's ballistic current of electrons on (001) silicon; the equation numbers are his.

Currents are per width, in A/cm. A sheet density (cm^-2) is that at the top of the barrier.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import brentq

from dsim.arrays import Floats
from dsim.physics.constants import (
    BOLTZMANN,
    CHARGE,
    ELECTRON_MASS,
    REDUCED_PLANCK,
    VACUUM_PERMITTIVITY,
    thermal_voltage,
)
from dsim.physics.materials import OXIDE, SILICON
from dsim.physics.subbands import LADDERS, TRANSVERSE_MASS, TWOFOLD, Subbands, populations

VALLEYS = 2.5  # the paper's Mv: an estimate for strong inversion at 77 K


def fermi_integral(level: Any) -> Any:
    """(2), which has no factor 2 / sqrt(pi).

    By parts and with y = t^2 the integrand is an even bump, for which plain sums converge fast.
    """
    level = np.asarray(level, float)
    ends = np.sqrt(np.maximum(level - 40, 0)), np.sqrt(np.maximum(level, 0) + 45)
    t, step = np.linspace(*ends, 256, retstep=True)
    decay = np.exp(-abs(t * t - level))
    return 4 / 3 * step * (t**4 * decay / (1 + decay) ** 2).sum(0)


def source_level(filling: Any, drop: Any) -> Any:
    """The paper's u from its rho and vd, rearranged so that nothing cancels or overflows."""
    rise = filling + np.log(-np.expm1(-filling))
    back = np.logaddexp(0, -drop)
    root = np.logaddexp(2 * back, math.log(4) + rise - drop) / 2
    return math.log(2) + rise - np.logaddexp(back, root)


def ballistic_current(
    sheet_density: Any, drain: Any, temperature: float = 300.0, valleys: Any = VALLEYS
) -> Any:
    """(6), with the prefactor of (1): all electrons in one subband of so many `valleys`."""
    drop = abs(np.asarray(drain)) / thermal_voltage(temperature)
    filling = np.asarray(sheet_density) / (valleys * _one_way_states(temperature))
    level = source_level(np.where(filling > 0, filling, 1), drop)
    flow = _flow(level, drop, temperature) * valleys * math.sqrt(TRANSVERSE_MASS)
    return np.sign(drain) * (filling > 0) * flow


def degenerate_current(sheet_density: Any, valleys: Any = VALLEYS) -> Any:
    """(8): the limit of (6) in saturation and at zero temperature."""
    speed = REDUCED_PLANCK / (TRANSVERSE_MASS * ELECTRON_MASS * np.sqrt(math.pi * valleys))
    return 8 / 3 * CHARGE * speed * np.maximum(sheet_density, 0) ** 1.5


def subband_current(bands: Subbands, drain: float) -> float:
    """(1) and (3) for the electrons and the subbands of a film, with the current along [100]."""
    temperature, thermal = bands.temperature, thermal_voltage(bands.temperature)
    if not bands.sheet_density > 0:
        return 0.0

    def surplus(level: float) -> float:
        source, far = (bands.energies - level + v for v in (0, abs(drain)))
        held = (populations(source, temperature) + populations(far, temperature)).sum() / 2
        return held / bands.sheet_density - 1

    level = _root(surplus, thermal)
    flows = _flow((level - bands.energies) / thermal, abs(drain) / thermal, temperature).sum(1)
    weights = [valleys.degeneracy * np.sqrt(valleys.plane_masses).mean() for valleys in LADDERS]
    return float(np.sign(drain) * (flows @ weights))


def effective_valleys(bands: Subbands) -> float:
    """Mv, as two valleys over the lowest subband's share of the electrons."""
    return TWOFOLD.degeneracy / float(bands.shares[0, 0])


def gate_capacitance(oxide: float, centroid: float = 0.0) -> float:
    """(5) in F/cm^2, from the oxide's thickness and the depth of the charge in cm."""
    spacing = oxide / OXIDE.permittivity + centroid / (2 * SILICON.permittivity)
    return VACUUM_PERMITTIVITY / spacing


def gated_current(
    overdrive: float,
    drain: float,
    capacitance: float,
    temperature: float = 300.0,
    valleys: float = VALLEYS,
) -> float:
    """(6) at Vg - Vt, with our change to (4): a quantum capacitance gives a subthreshold tail."""
    thermal = thermal_voltage(temperature)
    drop = abs(drain) / thermal
    unit = CHARGE * valleys * _one_way_states(temperature) / capacitance

    def surplus(u: float) -> float:
        return thermal * u + unit * (np.logaddexp(0, u) + np.logaddexp(0, u - drop)) - overdrive

    flow = _flow(_root(surplus, 1.0), drop, temperature)
    return float(np.sign(drain) * flow * valleys * math.sqrt(TRANSVERSE_MASS))


def _one_way_states(temperature: float) -> float:
    """Within kT in one two-fold valley, moving one way, in cm^-2."""
    return TWOFOLD.density_of_states / TWOFOLD.degeneracy * thermal_voltage(temperature) / 2


def _flow(level: Any, drop: Any, temperature: float) -> Floats:
    """A term of (1) for a free electron's mass."""
    unit = CHARGE * math.sqrt(2 * ELECTRON_MASS * (BOLTZMANN * temperature) ** 3)
    net = fermi_integral(level) - fermi_integral(level - drop)
    return unit / (math.pi * REDUCED_PLANCK) ** 2 * net


def _root(rising: Callable[[float], float], scale: float) -> float:
    reach = scale
    while rising(-reach) > 0 or rising(reach) < 0:
        reach *= 4
    return float(brentq(rising, -reach, reach, xtol=1e-13 * scale))
