"""SPICE numbers: a decimal, a scale suffix, and a unit that means nothing."""

import math
import re

from dsim.deck.text.decoding import plain, printable
from dsim.errors import InputError, Origin

_SCALES = {"t": 12, "g": 9, "meg": 6, "k": 3, "m": -3, "u": -6, "n": -9, "p": -12, "f": -15}
_UNIT = r"[a-z\u03c9\u00b0]+(?:\^[+-]?[0-9]|(?<=cm)-?[0-9]|\u207b?[\u00b2\u00b3])?"
_NUMBER = re.compile(
    r"(?P<digits>[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+))(?:[ed](?P<power>[+-]?[0-9]{1,4})|(?!e$))"
    rf"(?=(?P<scale>meg|mil|[tgkmunpf])?)(?:{_UNIT})?(?:/{_UNIT}){{0,3}}"
)
DECIMAL_COMMA = "a comma separates values here: write a decimal point, or a space after the comma"


def literal(text: str) -> float | None:
    """The value of a plain lower-case word, or None if it is not a number."""
    if not (match := _NUMBER.fullmatch(text)):
        return None
    # One conversion of the whole decimal, so that 50m is exactly 0.05.
    value = float(f"{match['digits']}e{int(match['power'] or 0) + _SCALES.get(match['scale'], 0)}")
    return value * 25.4e-6 if match["scale"] == "mil" else value


def scale_of(text: str) -> str | None:
    """The scale suffix of a number, if it has one."""
    return match["scale"] if (match := _NUMBER.fullmatch(text)) else None


def parse_number(text: str, origin: Origin | None = None) -> float:
    """The value of a number such as `50mV`, `2.5k` or `1meg`. `m` is milli in either case."""
    text = printable(text).strip()
    value = literal(plain(text).lower())
    if value is None:
        hint = "; write a decimal point for the comma" if re.search(r"\d,\d", text) else ""
        raise InputError(f"'{text[:60]}' is not a number{hint}", origin)
    if not math.isfinite(value):
        raise InputError(f"'{text[:60]}' is too large a number", origin)
    return value


def tidy(value: float) -> float:
    """Without the last bits that arithmetic leaves: 0.3 for 0.1 + 0.2."""
    return float(f"{value:.15g}") + 0.0
