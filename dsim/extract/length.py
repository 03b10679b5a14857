"""The channel length that every formula with an L uses, and the user's say in it."""

import math
from dataclasses import replace
from numbers import Real
from typing import NamedTuple

from dsim.device.gating import GatedChannel
from dsim.errors import InputError, warn
from dsim.netlist import Deck, Options

PLAUSIBLE = 30  # the most that a chosen length may differ from the found one by, as a factor


class Length(NamedTuple):
    microns: float
    how: str  # in words, where it comes from

    def __str__(self) -> str:
        return f"L = {self.microns:.4g} um, {self.how}"


def with_definitions(
    deck: Deck, channel_length: float | None = None, threshold_current: float | None = None
) -> Deck:
    """The deck with the user's own L (um) and current at threshold (A), where they are given."""
    for name, value in ("channel_length", channel_length), ("threshold_current", threshold_current):
        if value is not None:
            if not (isinstance(value, Real) and 0 < value < math.inf):
                raise InputError(f"{name} must be a number above 0, not {value!r}")
            deck = replace(deck, options=replace(deck.options, **{name: float(value)}))
    return deck


def length_of(channel: GatedChannel, options: Options) -> Length:
    """The one that the user has set, or else the channel's own."""
    if chosen := options.channel_length:
        found = f"{channel.length:.4g} um {channel.ends}"
        if not 1 / PLAUSIBLE < chosen / channel.length < PLAUSIBLE:
            warn(f"the channel length is in um: it is set to {chosen:g}, but is {found}", None)
        return Length(chosen, f"as set ({found})")
    parallel = f", in one of {1 + len(channel.others)} channels" if channel.others else ""
    return Length(channel.length, channel.ends + parallel)
