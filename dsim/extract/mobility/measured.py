"""The charges under a gate, from measured curves.

Voltages are those of an NMOS: a PMOS's are reversed. Capacitances are in F/cm^2, charges in C/cm^2.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from dsim.arrays import Floats
from dsim.errors import InputError
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY
from dsim.physics.materials import SILICON

PERMITTIVITY = SILICON.permittivity * VACUUM_PERMITTIVITY
_BELOW_THRESHOLD = 0.35  # V; here the channel is empty, and the overlap nearly what it is when on
_DRIVE = 0.25  # V; the charge is extrapolated to its threshold from this far above it

OfGate = Callable[[Floats], Floats]


class Curve(NamedTuple):
    """With rising, distinct gate voltages."""

    gate: Floats
    value: Floats

    def integral(self, start: float) -> OfGate:
        """From a voltage on. It is NaN beyond the measured ones."""
        area = PchipInterpolator(self.gate, self.value, extrapolate=False).antiderivative()
        return lambda gate: area(gate) - area(start)


class Inversion(NamedTuple):
    """The channel's charge, and what its curve shows besides."""

    charge: OfGate
    threshold: float  # V
    capacitance: float  # the largest
    overlap: float = 0.0


def inversion_from_oxide(capacitance: float, threshold: float) -> Inversion:
    """Qinv = Cox (Vg - Vth), which holds only well above the threshold."""
    return Inversion(lambda gate: capacitance * (gate - threshold), threshold, capacitance)


def inversion_from_split_cv(to_channel: Curve) -> Inversion:
    """The capacitance from the gate to source and drain, less the overlap, integrated from off."""
    gate, whole = to_channel
    step = int(np.argmax(np.diff(whole) / np.diff(gate)))
    off = (gate[step] + gate[step + 1]) / 2 - _BELOW_THRESHOLD
    if off < gate[0] - _BELOW_THRESHOLD / 2 or gate[-1] < gate[step] + _DRIVE:
        raise InputError("the C-V curve must reach from well below the threshold to well above")
    off = max(off, gate[0])
    overlap = float(np.interp(off, gate, whole))
    own = Curve(gate, whole - overlap)
    charge, on = own.integral(off), min(gate[step + 1] + _DRIVE, gate[-1])
    threshold = on - float(charge(on)) / np.interp(on, *own)
    return Inversion(charge, float(threshold), float(own.value.max()), overlap)


def depletion_from_split_cv(
    to_bulk: Curve, inversion: Inversion, thermal_voltage: float
) -> tuple[OfGate, float]:
    """The capacitance from the gate to the bulk, integrated from flat band; and the doping.

    The slope of 1/C^2 in depletion gives the doping, and with it the capacitance at flat band.
    What is left of the curve in strong inversion is the pads', and is taken off.
    """
    gate = to_bulk.gate
    stray = np.median(to_bulk.value[gate >= min(inversion.threshold + 2 * _DRIVE, gate[-1])])
    own = Curve(gate, to_bulk.value - stray)
    oxide = max(inversion.capacitance, own.value.max())
    depleted = (gate < inversion.threshold - _DRIVE) & (gate > inversion.threshold - 3 * _DRIVE)
    if depleted.sum() < 2 or own.value[depleted].min() <= 0:
        raise InputError("the C-V curves have too few points in depletion")
    slope = np.polyfit(gate[depleted], own.value[depleted] ** -2, 1)[0]
    doping = 2 / (CHARGE * PERMITTIVITY * max(slope, 1e-300))
    debye = np.sqrt(PERMITTIVITY * thermal_voltage / (CHARGE * doping))
    at_flat_band = 1 / (1 / oxide + debye / PERMITTIVITY)
    above = np.flatnonzero((own.value >= at_flat_band) & (gate < gate[depleted][-1]))
    if slope <= 0 or not above.size:
        raise InputError("the C-V curves do not reach flat band: extend them into accumulation")
    around = [above[-1] + 1, above[-1]]
    return own.integral(np.interp(at_flat_band, own.value[around], gate[around])), float(doping)


def depletion_from_threshold(inversion: Inversion) -> OfGate:
    """Qdep = Cox Vth, since an n+ gate's flat band and twice the Fermi potential nearly cancel."""
    return lambda gate: np.full_like(gate, inversion.capacitance * inversion.threshold)
