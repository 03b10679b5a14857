"""Units as people write them in headers and cells.

Case is ignored, since instruments and spreadsheets change it. So `m` is milli, except in a field
per cm or per m, where only mega is ever meant.
"""

import math
import re

from dsim.deck.text.decoding import plain

_PREFIXES = {"": 1, "k": 1e3, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15, "a": 1e-18}
_NEAR = 1.4  # decades; under half the way from um to nm
_SUPERSCRIPTS = str.maketrans("\u207b\u00b9\u00b2\u00b3", "-123")


def _prefixed(*names: str) -> dict[str, float]:
    return {prefix + name: size for prefix, size in _PREFIXES.items() for name in names}


def _per(above: dict[str, float], below: dict[str, float], power: str = "") -> dict[str, float]:
    pairs = ((one, other) for one in above for other in below)
    return {f"{a}/{b}{power}": above[a] / below[b] ** int(power or 1) for a, b in pairs}


_METRIC = {"m": 1e6, "cm": 1e4, "mm": 1e3, "um": 1.0, "nm": 1e-3}  # in um
_IN_CM = {name: size * 1e-4 for name, size in _METRIC.items()} | {"centimeter": 1.0}
_VOLTS, _AMPERES = _prefixed("v", "volt", "volts"), _prefixed("a", "amp", "amps", "ampere")
_FARADS = _prefixed("f", "farad")

#: For each unit that dsim asks for, the size of every spelling that converts to it.
SPELLINGS: dict[str, dict[str, float]] = {
    "V": _VOLTS,
    "A": _AMPERES,
    "F": _FARADS,
    "s": _prefixed("s"),
    "Hz": {"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9},
    "eV": {"ev": 1, "mev": 1e-3},
    "ohm": {"ohm": 1, "\u03c9": 1, "kohm": 1e3, "k\u03c9": 1e3},
    "um": _METRIC
    | dict.fromkeys(("micron", "microns", "micrometer", "micrometre"), 1.0)
    | dict.fromkeys(("nanometer", "nanometre", "nanometers"), 1e-3)
    | dict.fromkeys(("\u00e5", "a", "ang", "angstrom", "angstroms"), 1e-4),
    "cm^-2": {"cm-2": 1, "/cm2": 1, "1/cm2": 1, "m-2": 1e-4, "/m2": 1e-4, "1/m2": 1e-4},
    "cm^-3": {"cm-3": 1, "m-3": 1e-6, "um-3": 1e12, "/cc": 1, "at/cc": 1, "atoms/cc": 1}
    | _per(dict.fromkeys(("", "1", "#", "at", "atom", "atoms"), 1.0), _IN_CM, "3"),
    "V/cm": _per({"v": 1, "kv": 1e3, "mv": 1e-3}, _IN_CM) | {"mv/cm": 1e6, "mv/m": 1e4},
    "cm^2/Vs": {
        f"{length}2{per}": size**2
        for length, size in _IN_CM.items()
        for per in ("/vs", "/v/s", "/v-s", "/vsec", "/v-sec", "v-1s-1")
    },
    "A/um": _per(_AMPERES, _METRIC),
    "F/um": _per(_FARADS, _METRIC),
    "F/um^2": _per(_FARADS, _METRIC, "2"),
    "C": dict.fromkeys(("c", "\u00b0c", "degc", "celsius"), 1.0),
    "K": dict.fromkeys(("k", "\u00b0k", "kelvin"), 1.0),
}


def size_of(written: str, unit: str) -> float | None:
    """How many of a unit in SPELLINGS the written one is; None if it is no such unit."""
    return SPELLINGS[unit].get(_bare(written))


def kind_of(written: str) -> str | None:
    """The unit in SPELLINGS that the written one converts to, if any."""
    bare = _bare(written)
    return next((unit for unit, spellings in SPELLINGS.items() if bare in spellings), None)


def length_unit(value: float | None, microns: float) -> float | None:
    """The size in um of that one of m, um and nm in which a deck's value is near a length."""
    if not (value and microns):
        return None
    near = (
        unit for unit in (1e6, 1.0, 1e-3) if abs(math.log10(abs(microns / unit / value))) < _NEAR
    )
    return next(near, None)


def _bare(written: str) -> str:
    return re.sub(r"[\s^*(){}$.\u00b7\u22c5]", "", plain(written).translate(_SUPERSCRIPTS).lower())
