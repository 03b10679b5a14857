"""A table with a header, for measured data and lists of cases."""

import os
import re
from collections import Counter
from dataclasses import dataclass, replace

from dsim.arrays import Floats
from dsim.deck.tables.cells import Cell, Notation
from dsim.deck.tables.columns import Column
from dsim.deck.tables.rows import Rows, filled, has_number, split_rows, warn_if_data
from dsim.deck.tables.units import kind_of
from dsim.deck.text.files import Files
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin

_UNIT = re.compile(r"[-%]?|[(\[].*[)\]]|(?!n/a)[^\d#].*/.*|cm.*")


@dataclass(frozen=True)
class DataTable:
    """Columns of equal length, and the titles, settings and comments above them."""

    columns: tuple[Column, ...]
    preamble: tuple[tuple[Cell, ...], ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """Of the columns, in lower case and without units."""
        return tuple(column.name for column in self.columns)

    @property
    def origin(self) -> Origin:
        """Of the header."""
        return replace(self.columns[0].header.origin, length=0)

    def column(self, name: str) -> Column:
        if name not in self.names:
            raise unknown("column", name, self.names, self.origin)
        return self.columns[self.names.index(name)]

    def numbers(self, name: str, unit: str) -> Floats:
        """A column's values in a unit. A cell that is empty or holds text is an error."""
        return self.column(name).values(unit)


def read_table(path: str | os.PathLike[str]) -> DataTable:
    """Read a file whose columns are parted by commas, semicolons, tabs, bars or spaces."""
    return parse_table(Files().lines(path))


def parse_table(lines: list[Origin]) -> DataTable:
    """Titles above the header, comments, empty rows and empty columns are passed over.

    If one of these looks like data, a warning says so. The header may be a comment itself, and may
    have a row of units below it.
    """
    split = split_rows(lines)
    if not split.rows:
        raise InputError("the table is empty", lines[0])
    above, header, body = _parts(split)
    table = table_of(header, body)
    warn_if_data(split.comments, len(table.columns), "a comment")
    warn_if_data([row for row in above if row[0].is_numeric], len(table.columns), "a title")
    early = [row for row in split.comments if row[0].origin.line < header[0].origin.line]
    return replace(table, preamble=tuple(map(tuple, above + early)))


def table_of(header: list[Cell], body: list[list[Cell]]) -> DataTable:
    """The table of these cells. Repeats of the header and of its units are passed over."""
    if not body:
        raise InputError("the table has no rows below its header", header[0].origin)
    headings = [_texts(header)]
    if body[1:] and are_units(body[0], header):
        headings.append(_texts(body[0]))
        header = with_units(header, body[0])
    named = [k for k, cell in enumerate(header) if cell.text]
    rows = [_fitted(row, header, named) for row in body if _texts(row) not in headings]
    notation = Notation(cell for row in rows for cell in row)
    columns = [
        Column(header[k], tuple(notation.pointed(row[place]) for row in rows))
        for place, k in enumerate(named)
    ]
    seen = set()
    for column in columns:
        if (name := column.header.text.lower()) in seen:
            raise InputError(f"two columns are named '{name[:60]}'", column.header.origin)
        seen.add(name)
    return DataTable(tuple(columns))


def are_units(row: list[Cell], names: list[Cell]) -> bool:
    """Whether a row gives the units of the names above it. The first column may be of labels."""
    texts = [cell.text for cell in row]
    if texts[0].lower() in ("unit", "units"):
        texts[0] = ""
    units = all(_UNIT.fullmatch(text) or kind_of(text) for text in texts)
    return units and not has_number(row) and len(filled(row)) <= len(names) and len(names) > 0


def with_units(names: list[Cell], units: list[Cell]) -> list[Cell]:
    """The header that says both: `field (MV/cm)`."""
    texts = [re.sub(r"(?i)^[(\[](.*)[)\]]$|^-$|^units?$", r"\1", cell.text) for cell in units]
    joined = [
        name._replace(text=f"{name.text} ({unit})") if unit and name.text else name
        for name, unit in zip(names, texts, strict=False)
    ]
    return joined + names[len(joined) :]


def _texts(row: list[Cell]) -> list[str]:
    return [cell.text for cell in filled(row)]


def _parts(split: Rows) -> tuple[list[list[Cell]], list[Cell], list[list[Cell]]]:
    """What stands above the header, the header, and what stands below it."""
    rows = split.rows
    widths = Counter(len(filled(row)) for row in rows)
    usual = max(widths, key=lambda width: (widths[width], width))
    wide = [k for k, row in enumerate(rows) if len(filled(row)) >= usual]
    numbers = next((k for k in wide if all(cell.is_numeric for cell in filled(rows[k]))), None)
    data = next((k for k in wide if has_number(rows[k])), len(rows))
    if numbers is not None and _names_above(rows, numbers) in wide:
        data = numbers  # settings above the header may hold numbers too
    if data == 0:
        if not (header := split.comment_above(rows[0])):
            cause = "the table needs a header row that names its columns"
            raise InputError(cause, rows[0][0].origin)
        return [], header, rows
    start = _names_above(rows, data) if data in (numbers, wide[0]) else wide[0]
    if start is None or start not in wide:
        start = wide[0] if wide[0] < data else data - 1 if start is None else start
    return rows[:start], rows[start], rows[start + 1 :]


def _names_above(rows: list[list[Cell]], data: int) -> int | None:
    """The row of names just above a row of data, or above its units."""
    if data >= 2 and are_units(rows[data - 1], rows[data - 2]) and not has_number(rows[data - 2]):
        return data - 2
    return data - 1 if data and not has_number(rows[data - 1]) else None


def _fitted(row: list[Cell], header: list[Cell], named: list[int]) -> list[Cell]:
    """The cells that stand under names. A row's index in a first, unnamed column is dropped."""
    stray = [cell for k, cell in enumerate(row) if cell.text and k and k not in named]
    if stray or len(row) <= named[-1]:
        hint = "; with decimal commas, part the columns with semicolons" if stray else ""
        raise InputError(
            f"this row has {len(filled(row))} value(s), but the header at line "
            f"{header[0].origin.line} names {len(named)}{hint}",
            (stray or row)[-1].origin,
        )
    return [row[k] for k in named]
