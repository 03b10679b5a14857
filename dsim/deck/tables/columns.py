"""A column: its name, and its numbers in the unit that the reader wants."""

import math
import re
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.deck.tables.cells import Cell
from dsim.deck.tables.units import kind_of, size_of
from dsim.deck.text.numbers import parse_number, scale_of
from dsim.errors import InputError, warn

_BRACKETED = re.compile(r"\[([^][]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_CALL = re.compile(r"(?i)(abs|mag|[vi])\(|\w+\((x\w*\.)*[mqd]\w*\d\w*\)")
_GAPS = ("", "nan", "n/a", "#n/a", "na", "-", "--", "null", "none", "inf", "-inf", "overflow")


class Column(NamedTuple):
    """Numbers in the cells have decimal points."""

    header: Cell
    cells: tuple[Cell, ...]

    @property
    def name(self) -> str:
        """The header in lower case, without its unit."""
        return " ".join(_split_header(self.header.text)[0].lower().split())

    @property
    def header_unit(self) -> str:
        return _split_header(self.header.text)[1]

    @property
    def unit(self) -> str:
        """As the header writes it, or else as the cells do; empty if they name none."""
        of_cells = (cell.parts[1] for cell in self.cells if cell.is_numeric)
        return self.header_unit or next(filter(kind_of, of_cells), "")

    def values(self, unit: str, gaps: bool = False) -> Floats:
        """In one of the units in SPELLINGS, which is also that of a column that names none.

        With `gaps`, a cell that is empty or says so is NaN instead of an error.
        """
        size, prefixed = self._size(unit)
        return np.array([_value(cell, unit, size, prefixed, gaps) for cell in self.cells], float)

    def _size(self, unit: str) -> tuple[float, bool]:
        """Of the header's unit, and whether a bare suffix in a cell would be a second prefix."""
        written, origin = self.header_unit, self.header.origin
        size = size_of(written, unit) if written else 1.0
        if size is None:
            if kind_of(written) or not re.search("[a-z]{4}", written.lower()):
                raise InputError(f"'{written[:60]}' is no unit that converts to {unit}", origin)
            warn(f"'{written[:60]}' is not a known unit: the values are taken in {unit}", origin)
        return size or 1.0, size not in (None, 1) or unit == "um"


def _split_header(text: str) -> tuple[str, str]:
    """Name and unit, from `Id (mA)`, `Id [mA]`, `Id/mA`, `Id_mA`, `Id mA` or `Id in mA`.

    Brackets with a number, a setting or a name, as in `abs(Id)` and `id(m1)`, stay in the name.
    """
    for match in reversed(list(_BRACKETED.finditer(text))):
        inside, rest = (match[1] or match[2] or "").strip(), text[: match.start()]
        is_call = _CALL.match(text[: match.end()]) and not kind_of(inside)
        if rest.strip() and not (is_call or inside.isdigit() or "=" in inside):
            return f"{rest.rstrip('/_ ')} {text[match.end() :]}", inside.strip("-")
    for match in re.finditer(r"(?i)\s+in\s+|\s*[/,_]\s*|\s+", text):
        if match.start() and "=" not in text and kind_of(text[match.end() :]):
            return text[: match.start()], text[match.end() :]
    return text, ""


def _value(cell: Cell, unit: str, size: float, prefixed: bool, gaps: bool) -> float:
    """A cell's own unit overrules the header's. Without one, SPICE's suffixes count."""
    if gaps and cell.text.lower() in _GAPS:
        return math.nan
    if not cell.text:
        raise InputError("a number is missing", cell.origin)
    digits, suffix = cell.parts
    if not (digits and suffix):
        return size * parse_number(cell.text, cell.origin)
    if (own := size_of(suffix, unit)) and not (suffix == "m" and prefixed):
        return own * parse_number(digits, cell.origin)
    value, shown = parse_number(cell.text, cell.origin), f"'{cell.text[:60]}'"
    if scale_of(digits + suffix.lower()) != suffix.lower():
        raise InputError(f"{shown} has no unit that converts to {unit}", cell.origin)
    if prefixed:
        cause = f"{shown} is ambiguous, since the column's unit has a prefix too"
        raise InputError(f"{cause}: write a plain number, or the whole unit", cell.origin)
    return value
