"""The channel length that every formula with an L uses."""

from typing import NamedTuple

from dsim.device.gating import GatedChannel
from dsim.netlist import Options


class Length(NamedTuple):
    microns: float
    how: str  # in words, where it comes from

    def __str__(self) -> str:
        return f"L = {self.microns:.4g} um, {self.how}"


def length_of(channel: GatedChannel, options: Options) -> Length:
    """The one that the user has set, or else the channel's own."""
    if options.channel_length:
        return Length(options.channel_length, f"as set ({channel.length:.4g} um {channel.ends})")
    parallel = f", in one of {1 + len(channel.others)} channels" if channel.others else ""
    return Length(channel.length, channel.ends + parallel)
