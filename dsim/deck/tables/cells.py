"""A table's cells, and how its numbers are written."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from dsim.deck.text.decoding import plain
from dsim.deck.text.numbers import literal, parse_number
from dsim.errors import InputError, Origin

_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class Cell(NamedTuple):
    """The text between two delimiters, without quotes or padding."""

    text: str
    origin: Origin

    @property
    def is_numeric(self) -> bool:
        """With either decimal mark."""
        return literal(re.sub(r",(?=\d)", ".", plain(self.text).lower())) is not None


class Notation:
    """The decimal mark of a file, as all its cells together show it.

    `1,250` may be 1.25 or 1250, so it is read only if other cells show decimal commas and no
    points. Beside decimal commas, `1.250` is as doubtful.
    """

    def __init__(self, cells: Iterable[Cell]) -> None:
        texts = [plain(cell.text) for cell in cells if cell.is_numeric]
        proofs = [text for text in texts if not _THOUSANDS.fullmatch(text)]
        self._comma = any("," in text for text in proofs)
        self._point = any("." in text for text in proofs)

    def text(self, cell: Cell) -> str:
        """The cell's text; that of a number has a decimal point."""
        if not cell.is_numeric:
            return cell.text
        text, shown = plain(cell.text), f"'{cell.text[:60]}'"
        doubtful = self._comma if "." in text else self._point or not self._comma
        if doubtful and _THOUSANDS.fullmatch(text):
            raise InputError(
                f"{shown} is ambiguous: its mark may be decimal, or may group thousands; "
                "write all numbers with decimal points and no grouping",
                cell.origin,
            )
        return text.replace(",", ".")

    def number(self, cell: Cell) -> float:
        """The cell's value. SPICE's suffixes count."""
        if not cell.text:
            raise InputError("a number is missing", cell.origin)
        return parse_number(self.text(cell), cell.origin)
