"""A table with a header, for measured data and lists of cases."""

import os
import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from dsim.arrays import Floats
from dsim.deck.tables.cells import Cell, Notation
from dsim.deck.tables.rows import split_rows
from dsim.deck.text.files import Files
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError

_UNIT = re.compile(r"[-%]?|[(\[].*[)\]]|(?!n/a)[^\d#].*/.*|[kMmunpµμ]?(?:[VAKsmF]|eV|Hz)|°?C|cm.*")


@dataclass(frozen=True)
class DataTable:
    """Rows as wide as the header. Numbers in their cells' text have decimal points."""

    header: tuple[Cell, ...]
    rows: tuple[tuple[Cell, ...], ...]

    @property
    def names(self) -> tuple[str, ...]:
        """Of the columns, in lower case."""
        return tuple(" ".join(cell.text.lower().split()) for cell in self.header)

    def column(self, name: str) -> tuple[Cell, ...]:
        if name not in self.names:
            raise unknown("column", name, self.names, replace(self.header[0].origin, length=0))
        index = self.names.index(name)
        return tuple(row[index] for row in self.rows)

    def numbers(self, name: str) -> Floats:
        """A column's values. A cell that is empty or holds text is an error."""
        return np.array([Notation(()).number(cell) for cell in self.column(name)])


def read_table(path: str | os.PathLike[str]) -> DataTable:
    """Read a file whose columns are parted by commas, semicolons, tabs, bars or spaces.

    Titles above the header, `#` comments, empty rows and empty columns are passed over.
    A row of units below the header is added to the names, in parentheses.
    """
    lines = Files().lines(path)
    rows = split_rows(lines)
    if not rows:
        raise InputError("the table is empty", lines[0])
    rows = _with_units_in_header(rows)
    start = _header_index(rows)
    header, body = rows[start], rows[start + 1 :]
    if not body:
        raise InputError("the table has no rows below its header", header[0].origin)
    named = [k for k, cell in enumerate(header) if cell.text]
    body = [_fitted(row, header, named) for row in body if _texts(row) != _texts(header)]
    notation = Notation(cell for row in body for cell in row)
    table = DataTable(
        tuple(header[k] for k in named),
        tuple(tuple(Cell(notation.text(cell), cell.origin) for cell in row) for row in body),
    )
    for index, name in enumerate(table.names):
        if table.names.index(name) < index:
            raise InputError(f"two columns are named '{name[:60]}'", table.header[index].origin)
    return table


def _texts(row: list[Cell]) -> list[str]:
    return [cell.text for cell in row if cell.text]


def _with_units_in_header(rows: list[list[Cell]]) -> list[list[Cell]]:
    """A row of units just above the numbers joins the names: `field (MV/cm)`."""
    data = next((k for k, row in enumerate(rows) if any(cell.is_numeric for cell in row)), 0)
    if data < 2:
        return rows
    names, units = rows[data - 2 : data]
    if not (len(_texts(names)) == len(units) and all(_UNIT.fullmatch(c.text) for c in units)):
        return rows
    joined = [
        name._replace(text=f"{name.text} ({unit})") if unit else name
        for name, unit in zip(names, (cell.text.strip("()[]- ") for cell in units), strict=False)
    ]
    return [*rows[: data - 2], joined, *rows[data:]]


def _header_index(rows: list[list[Cell]]) -> int:
    """Of the row of names: the last before the numbers begin, or the first of the usual width."""
    widths = Counter(len(_texts(row)) for row in rows)
    usual = max(widths, key=lambda width: (widths[width], width))
    wide = [k for k, row in enumerate(rows) if len(_texts(row)) >= usual]
    data = next((k for k in wide if any(cell.is_numeric for cell in rows[k])), None)
    if data == 0:
        raise InputError("the table needs a header row that names its columns", rows[0][0].origin)
    if data is None:
        return wide[0]
    numeric = all(cell.is_numeric for cell in rows[data] if cell.text)
    return data - 1 if numeric or data == wide[0] else wide[0]


def _fitted(row: list[Cell], header: list[Cell], named: list[int]) -> list[Cell]:
    """The cells that stand under names. A row's index in a first, unnamed column is dropped."""
    stray = [cell for k, cell in enumerate(row) if cell.text and k and k not in named]
    if stray or len(row) <= named[-1]:
        hint = "; with decimal commas, part the columns with semicolons" if stray else ""
        raise InputError(
            f"this row has {len(_texts(row))} value(s), but the header at line "
            f"{header[0].origin.line} names {len(named)}{hint}",
            (stray or row)[-1].origin,
        )
    return [row[k] for k in named]
