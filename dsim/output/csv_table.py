"""CSV files: one header row, full precision, complex columns as re(...) and im(...)."""

import csv
import io
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from dsim.output.files import PathLike, append, write_text
from dsim.output.text import printable

Row = Mapping[str, Any]


def write_csv(path: PathLike, rows: Iterable[Row], header: Iterable[str] = ()) -> None:
    """A whole table. Its columns are `header`, then any others; a missing value stays empty."""
    table = [real_parts(row) for row in rows]
    names = list(dict.fromkeys([*header, *(name for row in table for name in row)]))
    write_text(path, _line(names) + "".join(_line(map(row.get, names)) for row in table))


class CsvStream:
    """A table that grows on disk a whole row at a time, so that even a killed run keeps it."""

    def __init__(self, path: PathLike) -> None:
        self.path, self._started = path, False

    def add(self, row: Row) -> None:
        """Append a row. The first one replaces an older file."""
        if not self._started:
            write_csv(self.path, [row])
            self._started = True
            return
        append(self.path, _line(real_parts(row).values()))


def real_parts(row: Row) -> dict[str, Any]:
    """The row with each complex value split in two."""
    parts = {}
    for name, value in row.items():
        if isinstance(value, complex):
            parts[f"re({name})"], parts[f"im({name})"] = value.real, value.imag
        else:
            parts[name] = value
    return parts


def _line(values: Iterable[Any]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_cell, values))
    return line.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return repr(float(value) + 0.0)  # the sum turns -0.0 into 0.0
    if isinstance(value, numbers.Number):
        return str(value)
    text = "" if value is None else " ".join(printable(str(value)).split())
    # A spreadsheet would take such a text for a formula.
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
