"""Where a MOSFET's channel is: the gated surface that joins source to drain. Lengths are in um.

It is found from the structure alone, so it is known before anything is solved.
"""

from dsim.device.gating.channel import GatedChannel, Stretch
from dsim.device.gating.finder import NoChannel, channel_polarity, find_channel
from dsim.device.gating.surface import Gate

__all__ = [
    "Gate",
    "GatedChannel",
    "NoChannel",
    "Stretch",
    "channel_polarity",
    "find_channel",
]
