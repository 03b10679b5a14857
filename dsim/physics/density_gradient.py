"""Quantum confinement by the density gradient: L = -b (laplacian of sqrt n) / sqrt n.

L is how far a carrier's band edge moves away from the gap. At an insulator, sqrt n falls in a
straight line towards a zero that lies a distance `wall` beyond the border.
"""

import math

from dsim.arrays import Floats
from dsim.jit import compilable
from dsim.physics.constants import CHARGE, ELECTRON_MASS, REDUCED_PLANCK

#: The masses are fitted to Schroedinger-Poisson solutions for (100) silicon at 300 K.
COEFFICIENTS = {
    "quantum.mn": 0.227,  # in electron masses
    "quantum.mp": 0.126,
    "quantum.wall": 2e-5,  # um
    "quantum.reach": 0.0203,  # um from an insulator, beyond which L is zero; clear of round depths
    "quantum.gate": 1.0,  # 0 leaves the carriers of a polysilicon gate unconfined
}
LIMITS = dict(
    zip(COEFFICIENTS, [(0.01, 100), (0.01, 100), (1e-6, 0.01), (0.005, 1e4), (0, 1)], strict=True)
)
STEEPEST = 4.0  # ln of the largest ratio of sqrt n between two nodes that is taken as it is


def stiffness(mass: float, thermal_voltage: float) -> float:
    """b = hbar^2 / (6 q m) in thermal voltages times cm^2, of a mass in electron masses."""
    return REDUCED_PLANCK**2 / (6 * CHARGE * mass * ELECTRON_MASS * thermal_voltage)


def dark_space(stiffness: float) -> float:
    """The length (cm) over which the density recovers from a wall when there is no field."""
    return math.sqrt(2 * stiffness)


def softened_wall(wall: float, spacing: Floats, stiffness: float) -> Floats:
    """The `wall` (cm) for a first row of this spacing. This correction is ours.

    A hard wall empties its node's box, however wide. On a coarse mesh the softened one takes
    only the carriers that the dark space would; on a fine mesh it is the hard one.
    """
    coarseness = (spacing / dark_space(stiffness)) ** 4
    return wall + dark_space(stiffness) / 2 * coarseness / (coarseness + 16)


@compilable
def relative_rise(log_ratio: float) -> tuple[float, float]:
    """sqrt(n_j / n) - 1 and its slope, from ln sqrt(n_j / n).

    Beyond STEEPEST it goes on in a straight line. That limit is ours: no mesh that resolves the
    density gets there, and the exponential would make Newton's method creep where none is left.
    """
    ratio = math.exp(min(log_ratio, STEEPEST))
    return ratio * (1 + max(log_ratio - STEEPEST, 0.0)) - 1, ratio
