"""Reyboz, Martin, Rozeau and Poiroux's n-channel transistor with two independent gates.

The equation numbers are theirs. There are no short-channel or quantum effects.
"""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.compact.coupled_charge import Charges, Stack, coupled_charges
from dsim.errors import InputError
from dsim.physics.constants import VACUUM_PERMITTIVITY, thermal_voltage
from dsim.physics.materials import OXIDE, SILICON
from dsim.physics.mobility import lombardi, validity

UNDOPED = (4.75e7, 1.5e4, 1417.0, 5.82e14)  # the coefficients of (2)


class MobilityFit(NamedTuple):
    """The parameters of (5), each one value or a (front, back) pair.

    The paper gives none. These are ours, for its device above 1e12 electrons per cm^2.
    """

    mu0: Any = 650.0
    a: Any = 2.7e8
    b: Any = 1.0
    c: Any = 5.82e14


@dataclass(frozen=True)
class DoubleGate:
    """An undoped film. Lengths are in cm; `oxides` are the front and back thicknesses of SiO2.

    Without a `fit`, the mobility is our average of (2) over each interface's electrons.
    """

    length: float
    thickness: float
    oxides: tuple[float, float]
    _: KW_ONLY
    flat_bands: tuple[float, float] = (0.0, 0.0)  # V: each work function less the midgap one
    fit: MobilityFit | None = None
    vsat: float = 1e7  # cm/s; infinite for no saturation
    temperature: float = 300.0
    intrinsic: float = 1e10  # cm^-3
    permittivity: float = SILICON.permittivity

    def __post_init__(self) -> None:
        positive = {name: getattr(self, name) for name in ("length", "thickness", "oxides", "vsat")}
        if self.fit:
            positive |= {"mu0": self.fit.mu0, "a": self.fit.a, "c": self.fit.c}
        for name, value in positive.items():
            if not np.all(np.asarray(value) > 0):
                raise InputError(f"the double-gate model needs a positive {name}, not {value}")
        validity.warn_unless_room_temperature("the double-gate model", self.temperature)

    @property
    def stack(self) -> Stack:
        """The capacitors in series between the gates."""
        return Stack(
            OXIDE.permittivity * VACUUM_PERMITTIVITY / np.array(self.oxides),
            self.thickness,
            self.permittivity * VACUUM_PERMITTIVITY,
            self.intrinsic,
            thermal_voltage(self.temperature),
        )

    def charges(self, front: Any, back: Any) -> Charges:
        """At the source, for gate voltages that count from it."""
        gates = np.stack(np.broadcast_arrays(front, back), -1)
        return coupled_charges(self.stack, gates - np.array(self.flat_bands))

    def mobilities(self, charges: Charges) -> Floats:
        """Of the front and the back interface, in cm^2/Vs."""
        stack = self.stack
        own = stack.oxides * charges.drive / (2 * stack.permittivity)  # (4a), with silicon's eps
        effective = own + charges.coupling_field  # (3)
        if self.fit:  # (5), with the field's magnitude
            mu0, a, b, c = map(np.asarray, self.fit)
            return 1 / (1 / mu0 + abs(own + b * charges.coupling_field) / a + effective**2 / c)
        # The charge is spread evenly in field over effective +- own: Gauss's three-point rule.
        rule = (5 / 18, -math.sqrt(0.6)), (8 / 18, 0), (5 / 18, math.sqrt(0.6))
        return np.sum([w * lombardi.low_field(effective + x * own, *UNDOPED) for w, x in rule], 0)

    def current(self, front: Any, back: Any, drain: Any) -> Any:
        """Into the drain, in A per cm of width, for voltages that count from the source."""
        lower = np.minimum(drain, 0)  # whichever end is lower acts as the source
        charges, stack = self.charges(front - lower, back - lower), self.stack
        mobility, drive = self.mobilities(charges), charges.drive
        across = abs(np.asarray(drain, float))[..., None]
        inverse_knee = mobility / (2 * self.vsat * self.length)  # 1 / (Esat L), by (6)
        other = np.minimum(drive[..., ::-1], drive) / np.maximum(drive, 1e-300)
        body = 1 / (1 - (1 - 1 / charges.slope_factor) * (1 - other) ** 2)
        reach = drive + 2 * body * stack.thermal
        saturated = reach / (body + reach * inverse_knee)  # (7), with n dividing
        felt = across / (1 + (across / saturated) ** 8) ** (1 / 8)
        drop = felt * (1 - body * felt / (2 * reach)) / (1 + felt * inverse_knee)
        return np.sign(drain) * (mobility * stack.oxides * drive * drop).sum(-1) / self.length
