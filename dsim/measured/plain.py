"""Plain tables: from a spreadsheet, from a script, or EasyEXPERT's untagged export."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from dsim.deck.tables import Cell, Column, DataTable, parse_table
from dsim.errors import Origin
from dsim.measured.recording import Block, Recording, with_constants

_VALUE = r"[-+.]*\d[\d.]*(?:,\d+)?(?:e[-+]?\d+)?(?:\s?[a-z\u00b5\u03bc\u00b0]+\b(?!\s*[=:]))?"
_SETTING = re.compile(rf"(?<![\w/])([a-z]\w*)\s*[=:]\s*({_VALUE})", re.I)
_NUMBERED = re.compile(r"\s*\((\d+)\)")


def read_plain(lines: list[Origin]) -> Recording:
    table = parse_table(lines)
    return Recording(list(_blocks(table)), dict(_settings(table.preamble)))


def _settings(rows: Sequence[Sequence[Cell]]) -> Iterator[tuple[str, Cell]]:
    """From `W = 10 um` anywhere, `Width, 10 um`, or a row of names above one of values."""
    names: Sequence[Cell] = ()
    for row in rows:
        key = row[0].text.lower().rstrip(":= ")
        if key == "name":
            names = row
        elif key == "value":
            yield from ((n.text.lower(), cell) for n, cell in zip(names, row, strict=False))
        elif row[1:] and row[1].is_numeric:
            unit = row[2].text if row[2:] else ""
            yield key, row[1]._replace(text=row[1].text + unit * unit.isalpha())
        yield from _assignments(Cell(row[0].origin.text, row[0].origin))


def _assignments(cell: Cell) -> Iterator[tuple[str, Cell]]:
    for name, value in _SETTING.findall(cell.text):
        found = Cell(value.replace(",", "."), cell.origin)
        yield name.lower(), found if found.is_numeric else found._replace(text=found.parts[0])


def _blocks(table: DataTable) -> Iterator[Block]:
    """Curves may stand side by side, as `Id(1), Id(2)` or as `Id Vd=0.05, Id Vd=1.2`."""
    shared: list[Column] = []
    groups: dict[str, list[Column]] = defaultdict(list)
    constants: dict[str, dict[str, Cell]] = {}
    for column in table.columns:
        text, fixed = column.header.text, dict(_assignments(column.header))
        marks = _NUMBERED.findall(text) + [f"{k}={cell.text}" for k, cell in fixed.items()]
        if not marks:
            shared.append(column)
            continue
        bare = _NUMBERED.sub("", _SETTING.sub("", text))
        bare = re.sub(r"[(\[][\s,;]*[)\]]|@|\bat\b", "", bare).strip(" ,;_") or "id"
        groups[" ".join(marks)].append(column._replace(header=column.header._replace(text=bare)))
        constants[" ".join(marks)] = fixed
    for key, columns in groups.items():
        yield with_constants(DataTable((*shared, *columns)), constants[key])
    if not groups:
        yield shared
