"""What can be simulated, but was probably not meant.

These judge the finished device, so it does not matter how its numbers arrived. A cure that they
name is a keyword of both dialects.
"""

from dsim.device.layout import Layout
from dsim.device.slips.constants import odd_constants
from dsim.device.slips.parts import odd_parts
from dsim.device.slips.sizes import moved_boxes, odd_sizes
from dsim.device.slips.slip import Slips
from dsim.device.slips.temperature import beyond_the_models

__all__ = ["beyond_the_models", "likely_slips"]


def likely_slips(layout: Layout) -> Slips:
    """A message for each, with the origin of the part that it is about."""
    for find in odd_sizes, moved_boxes, odd_parts, odd_constants:
        yield from find(layout)
