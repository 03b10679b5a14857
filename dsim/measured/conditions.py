"""The size and the temperature of a measured transistor, from a file's settings and its name."""

import math
import re
from pathlib import PurePath

from dsim.deck.tables import Cell
from dsim.deck.tables.units import size_of
from dsim.deck.text.numbers import parse_number
from dsim.errors import InputError, Origin, warn
from dsim.physics.constants import ZERO_CELSIUS

_KEYS = {
    "width": ("w", "wg", "width", "gate width", "channel width"),
    "length": ("l", "lg", "length", "gate length", "channel length"),
    "temperature": ("temp", "t", "temperature"),
}
_LARGEST = {"width": 0.5, "length": 0.01}  # m; a larger bare number was meant in another unit
_SURELY_KELVIN = 200  # a temperature without a unit is in Celsius below this


def size(kind: str, settings: dict[str, Cell], file: str) -> float | None:
    """The `width` (of all fingers together) or the `length`, in m."""
    named = _in_name(kind[0], file)
    if not (cell := _setting(kind, settings)):
        return named and named * (_multiplier_in_name(file) if kind == "width" else 1)
    digits, unit = cell.parts
    own = size_of(unit, "um") if unit != "m" else None  # IC-CAP's 6.000m is 6 mm
    value = own * 1e-6 * parse_number(digits, cell.origin) if own else parse_number(*cell)
    check_size(kind, value, cell.origin)
    if named and not math.isclose(named, value, rel_tol=1e-3):
        warn(
            f"the file's name says {kind[0].upper()} = {named * 1e6:g} um, but this line is what "
            f"counts; overrule it with {kind[0]}={named * 1e6:g}u if it is wrong",
            cell.origin,
        )
    copies = settings.get("m") if kind == "width" else None
    return check_size(kind, value * parse_number(*copies), copies.origin) if copies else value


def check_size(kind: str, value: float, origin: Origin | None) -> float:
    """Refuse a width or length that cannot be in m."""
    if not 1e-9 <= value <= _LARGEST[kind]:
        cause = f"a {kind} of {value:g} m is not a transistor's: give its unit, as in {kind[0]}=2u"
        raise InputError(cause, origin)
    return value


def temperature(settings: dict[str, Cell]) -> float | None:
    """In Celsius."""
    if not (cell := _setting("temperature", settings)):
        return None
    digits, unit = cell.parts
    value = parse_number(digits or cell.text, cell.origin)
    if unit and not (size_of(unit, "K") or size_of(unit, "C")):
        return None  # t may be a time or a thickness
    in_kelvin = size_of(unit, "K") or (not unit and value >= _SURELY_KELVIN)
    return round(value - ZERO_CELSIUS, 9) if in_kelvin else value


def polarity(settings: dict[str, Cell]) -> int:
    """1 or -1 if the settings say NMOS or PMOS, and otherwise 0."""
    cell = settings.get("type") or settings.get("polarity")
    return {"1": 1, "nch": 1, "-1": -1, "pch": -1}.get(cell.text.lower(), 0) if cell else 0


def _setting(kind: str, settings: dict[str, Cell]) -> Cell | None:
    return next((settings[key] for key in _KEYS[kind] if key in settings), None)


def _in_name(letter: str, file: str) -> float | None:
    """As in w7u_l0p15u or W10u0_L0u13."""
    pattern = rf"(?<![a-z0-9]){letter}(\d{{1,6}})(?:[p.](\d+)um?|u(\d*)m?)(?![a-z0-9])"
    match = re.search(pattern, PurePath(file).name.lower())
    return float(f"{match[1]}.{match[2] or match[3] or 0}e-6") or None if match else None


def _multiplier_in_name(file: str) -> int:
    match = re.search(r"u_m([1-9]\d{0,5})(?![a-z0-9])", PurePath(file).name.lower())
    return int(match[1]) if match else 1
