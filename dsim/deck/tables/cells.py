"""A table's cells, and how its numbers are written."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from dsim.deck.tables.units import kind_of
from dsim.deck.text.decoding import plain
from dsim.deck.text.numbers import literal
from dsim.errors import InputError, Origin

_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_DIGITS = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][+-]?[0-9]+)?")


class Cell(NamedTuple):
    """The text between two delimiters, without quotes or padding."""

    text: str
    origin: Origin

    @property
    def parts(self) -> tuple[str, str]:
        """The digits that it starts with, and the unit or suffix after them."""
        text = plain(self.text)
        end = match.end() if (match := _DIGITS.match(text)) else 0
        return text[:end], text[end:].strip()

    @property
    def is_numeric(self) -> bool:
        """With either decimal mark, and perhaps a unit."""
        digits, unit = self.parts
        if digits and (not unit or kind_of(unit)):
            return True
        return literal(re.sub(r",(?=\d)", ".", plain(self.text).lower())) is not None


class Notation:
    """The decimal mark of a file, as all its cells together show it.

    `1,250` may be 1.25 or 1250, so it is read only if other cells show decimal commas and no
    points. Beside decimal commas, `1.250` is as doubtful.
    """

    def __init__(self, cells: Iterable[Cell]) -> None:
        numbers = [cell.parts[0] for cell in cells if cell.is_numeric]
        proofs = [digits for digits in numbers if not _THOUSANDS.fullmatch(digits)]
        self._comma = any("," in digits for digits in proofs)
        self._point = any("." in digits for digits in proofs)

    def pointed(self, cell: Cell) -> Cell:
        """The cell, with a decimal point if it is a number."""
        if not cell.is_numeric:
            return cell
        digits, unit = cell.parts
        doubtful = self._comma if "." in digits else self._point or not self._comma
        if doubtful and _THOUSANDS.fullmatch(digits):
            raise InputError(
                f"'{cell.text[:60]}' is ambiguous: its mark may be decimal, or may group "
                "thousands; write all numbers with decimal points and no grouping",
                cell.origin,
            )
        return Cell(digits.replace(",", ".") + unit, cell.origin)
