"""What the figures need to know of a transistor's structure."""

import math
from typing import NamedTuple

from dsim.device.gating import GatedChannel, NoChannel, channel_polarity, find_channel
from dsim.device.mesh import snapped
from dsim.extract.length import Length, length_of
from dsim.netlist import Options, Transistor
from dsim.physics.constants import thermal_voltage

SQUARE_CURRENT = 1e-7  # A; times W/L, the current that usually defines vth_cc


class Channel(NamedTuple):
    """`polarity` is 1 for electrons and -1 for holes."""

    polarity: float
    width: float  # um
    length: Length
    chosen_current: float | None  # A; the user's definition of vth_cc
    inversion_potential: float | None  # 2 phi_F in V, if it inverts a doped body with a contact

    @property
    def usual_current(self) -> float:
        return SQUARE_CURRENT * self.width / self.length.microns

    @property
    def threshold_current(self) -> float:
        return self.chosen_current or self.usual_current


def channel_of(transistor: Transistor, options: Options) -> Channel:
    """Raises NoChannel for a device that is no field-effect transistor."""
    polarity, potential = channel_polarity(transistor.device), None
    try:
        found = find_channel(transistor.device)
        length, potential = length_of(found, options), _inversion_potential(found, options)
    except NoChannel as refusal:
        length = _length_without_channel(transistor, options, refusal)
    return Channel(polarity, transistor.width * 1e6, length, options.threshold_current, potential)


def _length_without_channel(transistor: Transistor, options: Options, refusal: NoChannel) -> Length:
    """A junction FET or a floating gate still has curves, and a threshold."""
    if options.channel_length:
        return Length(options.channel_length, "as set")
    device = transistor.device
    gates = [snapped(device.mesh, c.box) for c in device.contacts if c.terminal == "gate"]
    if not (longest := max(max(box.x1 - box.x0, box.y1 - box.y0) for box in gates)):
        raise refusal
    return Length(longest, f"of the gate's contact, since {refusal.cause}")


def _inversion_potential(channel: GatedChannel, options: Options) -> float | None:
    doping = -channel.polarity * channel.surface_doping
    intrinsic = channel.material.intrinsic_density(options.temperature, options.nominal_temperature)
    if not (channel.has_body_contact and doping > intrinsic):
        return None
    return 2 * thermal_voltage(options.temperature) * math.log(doping / intrinsic)
