"""Low-field mobility in the bulk, against doping and temperature."""

import math
from dataclasses import replace

from dsim.arrays import Floats
from dsim.physics.materials import Carrier


def doped_mobility(carrier: Carrier, doping: Floats, formula: str) -> Floats:
    """In cm^2/Vs at a total doping, by Scharfetter and Gummel (`sg`) or Caughey and Thomas."""
    if formula == "sg":
        inverse_range = (carrier.mumin / carrier.mumax) ** (1 / carrier.ntexp)
        knee = doping * inverse_range + carrier.ntref * (1 - inverse_range)
        return carrier.mumax / (1 + doping * (1 - inverse_range) / knee) ** carrier.ntexp
    fall = 1 + (doping / carrier.ntref) ** carrier.ntexp
    return carrier.mumin + (carrier.mumax - carrier.mumin) / fall


def at_temperature(carrier: Carrier, electron: bool, temperature: float) -> Carrier:
    """The carrier with its mobility parameters moved from 300 K."""
    t = temperature / 300
    mumin = carrier.mumin * t**-0.57
    slowing = math.sqrt(math.tanh((175 if electron else 312) / temperature))
    return replace(
        carrier,
        mumin=mumin,
        mumax=mumin + (carrier.mumax - carrier.mumin) * t ** (-2.33 if electron else -2.23),
        ntref=carrier.ntref * t**2.4,
        ntexp=carrier.ntexp * t**-0.146,
        vsat=carrier.vsat * slowing,
        vwarm=carrier.vwarm * slowing,
    )
