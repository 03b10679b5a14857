"""What a fit may change. The optimiser sees each parameter as a position from 0 to 1."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dsim.deck.adjustable import role_of, value_of
from dsim.errors import InputError, warn
from dsim.measured import CAPACITANCES, Measurement
from dsim.netlist import Deck

#: A `.param` of this name is the offset of all C-V files that have none of their own.
CV_OFFSET = "cv_offset"
_LARGEST_OFFSET = 0.5  # V


class Free(NamedTuple):
    """Between bounds of one sign, equal steps of the position are equal ratios."""

    name: str
    start: float
    low: float
    high: float

    @property
    def is_logarithmic(self) -> bool:
        return self.low * self.high > 0

    def value(self, position: float) -> float:
        if self.is_logarithmic:
            return float(self.low * (self.high / self.low) ** position)
        return float(self.low + (self.high - self.low) * position)

    def position(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.is_logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def slope(self, value: float) -> float:
        """Of the value by the position."""
        if self.is_logarithmic:
            return value * math.log(self.high / self.low)
        return self.high - self.low


def free_parameters(
    deck: Deck, bounds: Mapping[str, Sequence[float]], data: Sequence[Measurement]
) -> list[Free]:
    """Those with `bounds`, then the offsets that files ask for."""
    free = [_checked(name.lower(), pair, deck) for name, pair in bounds.items()]
    offsets = {offset_of(one, deck) for one in data}
    own = [name for one in data if (name := offset_of(one, deck)) == f"offset({one.name})"]
    free = [one for one in free if one.name != CV_OFFSET or CV_OFFSET in offsets]
    return free + [Free(str(name), 0.0, -_LARGEST_OFFSET, _LARGEST_OFFSET) for name in own]


def offset_of(data: Measurement, deck: Deck) -> str | float:
    """The voltage that is added to a file's gate, or the name of the parameter that holds it."""
    if data.offset == "free":
        return f"offset({data.name})"
    shares = CV_OFFSET in deck.parameters and set(data.values) <= set(CAPACITANCES)
    return CV_OFFSET if data.offset is None and shares else data.offset or 0.0


def is_file_offset(name: str) -> bool:
    """Whether it is one file's own offset, which is no part of a deck."""
    return name.startswith("offset(")


def is_offset(name: str) -> bool:
    return name == CV_OFFSET or is_file_offset(name)


def _checked(name: str, bounds: Sequence[float], deck: Deck) -> Free:
    try:
        low, high = map(float, bounds)
    except (TypeError, ValueError):
        raise InputError(f"the bounds of {name} must be two numbers, not {bounds!r}") from None
    if not -math.inf < low < high < math.inf:
        raise InputError(f"the bounds of {name} must be finite and rise: {low:g} to {high:g}")
    if role_of(name, deck) != "models" and name not in deck.parameters:
        raise InputError(f"{name} cannot be fitted: the measurements give bias and temperature")
    start = value_of(name, deck)
    if not low <= start <= high:
        warn(f"{name} is {start:g}, outside {low:g} to {high:g}; it starts at that bound", None)
    return Free(name, min(max(start, low), high), low, high)
