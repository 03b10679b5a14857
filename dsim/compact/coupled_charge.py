"""The charges under two independent gates, for Reyboz, Martin, Rozeau and Poiroux's model.

The paper leaves threshold, offset and coupling field to other publications. The forms here are our
reconstruction for a long, undoped, classical film. Arrays have the two interfaces on the last axis.
"""

import math
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.physics.constants import CHARGE

PASSES = 3


class Stack(NamedTuple):
    """What lies between the gates."""

    oxides: Floats  # F/cm^2, front and back
    thickness: float  # of the film, cm
    permittivity: float  # F/cm
    intrinsic: float  # cm^-3
    thermal: float  # kT/q


class Charges(NamedTuple):
    """Each interface's share of a film's electrons."""

    threshold: Floats  # V
    drive: Floats  # V; Vgs of (4b), which is the charge over the oxide's capacitance
    coupling_field: Floats  # V/cm; Ecpl at the front and -Ecpl at the back
    slope_factor: Floats  # n


def coupled_charges(stack: Stack, gates: Floats) -> Charges:
    """At gate voltages that count from a midgap work function."""
    oxides, ut = stack.oxides, stack.thermal
    film = stack.permittivity / stack.thickness
    series = 1 / (1 / film + (1 / oxides).sum())
    n = 1 + film * oxides[::-1] / (oxides * (film + oxides[::-1]))
    intrinsic = CHARGE * stack.intrinsic * stack.permittivity

    def gate_drive(threshold: Floats, offset: Floats | float) -> Floats:
        """(4b), with the sign of Vth in its denominator corrected."""
        y = (gates - threshold) / (2 * n * ut)
        return 2 * n * ut * _softplus(y - offset / (2 * n * ut) - _softplus(math.log(2) - y))

    pinned = ut * math.log(8 * ut * film**2 / intrinsic)
    screened = gates - ut * _softplus((gates - pinned) / ut)
    for _ in range(PASSES):
        tilt = np.maximum(abs(series * (screened - screened[..., ::-1])) / (2 * film * ut), 1e-9)
        onset = 4 * film * ut * tilt / np.tanh(tilt)
        threshold = n * ut * np.log(n * oxides * onset / (2 * intrinsic))
        threshold -= (n - 1) * screened[..., ::-1]
        rough = gate_drive(threshold, 0.0)
        w = rough / (n * ut)
        offset = n * ut * np.log1p(w * w / (w + 4)) + (2 - n) * ut * np.log1p(
            oxides * rough / onset
        )
        drive = gate_drive(threshold, offset)
        screened = gates - drive - 2 * ut * np.log1p(oxides * drive / onset)
    coupling = series * (screened - screened[..., ::-1]) / stack.permittivity
    return Charges(threshold, drive, coupling, n)


def _softplus(x: Floats) -> Floats:
    return np.logaddexp(0, x)
