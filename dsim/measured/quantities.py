"""From a recording's columns to voltages, currents and capacitances."""

from collections.abc import Mapping

import numpy as np

from dsim.arrays import Floats
from dsim.deck.tables import Cell, Column
from dsim.deck.tables.units import kind_of
from dsim.deck.text.numbers import literal
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError
from dsim.measured.names import Meaning, meaning_of
from dsim.measured.recording import Block

Given = Mapping[str, float | str]

_UNITS = {"v": "V", "i": "A", "c": "F"}
_OVERFLOW = 1e6  # instruments write 9.9e37, or the like, for a reading that is out of range


def quantities_of(
    block: Block, settings: Mapping[str, Cell], given: Given, size: tuple[float, float | None]
) -> dict[str, Floats]:
    """Voltages are against ground. `size` is the width and the length in um.

    A column counts before a setting of the file; what is `given` overrules both.
    """
    rows = len(block[0].cells)
    fixed = [Column(cell._replace(text=name), (cell,) * rows) for name, cell in settings.items()]
    chosen = _chosen(block, given)
    named = {meaning.quantity for meaning, _ in chosen}
    chosen += [(m, c) for m, c in _recognised(block) if m.quantity not in named]
    named = {meaning.quantity for meaning, _ in chosen}
    chosen += [
        (meaning, column)
        for meaning, column in _recognised(fixed)
        if meaning.quantity[0] == "v" and meaning.quantity not in named
    ]
    found = {name: np.full(rows, v) for name, v in given.items() if not isinstance(v, str)}
    columns: dict[str, Column] = {}
    # The source comes first and then the bulk, since others may be measured against them.
    for meaning, column in sorted(chosen, key=lambda c: -"vb vs".find(c[0].quantity)):
        name = meaning.quantity
        values = meaning.sign * _values(column, name, size) + found.get(meaning.against, 0.0)
        if name in columns and not np.allclose(values, found[name], 1e-3, 1e-3 * (name[0] == "v")):
            raise InputError(
                f"both '{columns[name].header.text}' and '{column.header.text}' look like {name}: "
                f"choose one, as in {name}={column.name}",
                column.header.origin,
            )
        if not isinstance(given.get(name, ""), str):
            if np.ptp(values) > 2e-3:
                raise InputError(f"{name} is given, but varies in the file", column.header.origin)
        else:
            columns[name], found[name] = column, values
    return found


def _chosen(block: Block, given: Given) -> list[tuple[Meaning, Column]]:
    """The columns that the user has named, as in vg=vbc or id=-i1."""
    by_name = {c.name: c for c in block} | {c.header.text.lower(): c for c in block}
    chosen = []
    for quantity, text in given.items():
        if isinstance(text, str):
            name = text.lower().removeprefix("-")
            if name not in by_name:
                raise unknown("column", name, by_name, block[0].header.origin)
            chosen.append((Meaning(quantity, -1.0 if text[0] == "-" else 1.0), by_name[name]))
    return chosen


def _recognised(block: Block) -> list[tuple[Meaning, Column]]:
    return [(meaning, column) for column in block if (meaning := meaning_of(column.name))]


def _values(column: Column, quantity: str, size: tuple[float, float | None]) -> Floats:
    """A total, also where the column is per width or per area."""
    unit, (width, length) = _UNITS[quantity[0]], size
    if kind_of(column.unit) == f"{unit}/um":
        values = column.values(f"{unit}/um", gaps=True) * width
    elif kind_of(column.unit) == f"{unit}/um^2" and length:
        values = column.values(f"{unit}/um^2", gaps=True) * width * length
    else:
        values = column.values(unit, gaps=True)
    return np.where(abs(values) < _OVERFLOW, values, np.nan)


def as_given(value: float | str) -> float | str:
    """A number, also from text such as 50m; other text is the name of a column."""
    number = literal(value.strip().lower()) if isinstance(value, str) else float(value)
    return str(value).strip() if number is None else number
