"""IC-CAP's .mdm files: a header of inputs, outputs and values, then a block for each curve."""

import re
from collections.abc import Iterator
from dataclasses import replace

from dsim.deck.tables import Cell, table_of
from dsim.errors import InputError, Origin
from dsim.measured.recording import Block, Recording, with_constants

Rows = Iterator[list[Cell]]

_COMPLIANCE, _KIND, _FIRST_ARGUMENT = 5, 6, 7  # places in the line of an input
_COUNTS = {"LIN": 10, "LIST": 8}  # where each kind of sweep has its number of points
_SETTINGS = {"main.w": "w", "main.l": "l", "main.m": "m", "temp": "temp", "type": "type"}


def is_mdm(lines: list[Origin]) -> bool:
    return any(line.text.strip().upper() in ("BEGIN_HEADER", "BEGIN_DB") for line in lines[:200])


def read_mdm(lines: list[Origin]) -> Recording:
    """Biases come from the blocks; the header says how many points they should have."""
    recording, rows = Recording([]), filter(None, map(_words, lines))
    inputs: list[list[Cell]] = []
    for first, *_ in rows:
        if first.text.upper() == "BEGIN_HEADER":
            inputs = _read_header(_until("END_HEADER", rows, first), recording)
        elif first.text.upper() == "BEGIN_DB":
            recording.blocks.append(_read_block(_until("END_DB", rows, first), first, inputs))
        else:
            raise InputError("expected BEGIN_HEADER or BEGIN_DB", first.origin)
    if not recording.blocks:
        raise InputError("the file holds no data: it has no BEGIN_DB", lines[-1])
    return recording


def _words(line: Origin) -> list[Cell]:
    text = "" if line.text.lstrip().startswith("!") else line.text
    return [
        Cell(word[0].strip('" '), replace(line, column=word.start(), length=len(word[0])))
        for word in re.finditer(r'"[^"]*"|\S+', text)
    ]


def _until(end: str, rows: Rows, start: Cell) -> Rows:
    for row in rows:
        if row[0].text.upper() == end:
            return
        yield row
    raise InputError(f"{end} is missing: is the file cut short?", start.origin)


def _read_header(rows: Rows, recording: Recording) -> list[list[Cell]]:
    """Note the settings and the limits, and return the lines of the inputs."""
    section, inputs = "", []
    for row in rows:
        name = row[0].text.lower()
        if name.startswith("iccap_") or name == "user_inputs":
            section = name
        elif section == "iccap_inputs" and len(row) > _FIRST_ARGUMENT:
            inputs.append(row)
            if row[1].text.upper() == "V":
                recording.limits[name] = row[_COMPLIANCE]
        elif section == "iccap_values" and name in _SETTINGS and row[1:] and row[1].text:
            recording.settings[_SETTINGS[name]] = row[1]
    return inputs


def _read_block(rows: Rows, start: Cell, inputs: list[list[Cell]]) -> Block:
    constants = {
        row[0].text.lower(): row[_FIRST_ARGUMENT]
        for row in inputs
        if row[_KIND].text.upper() == "CON"
    }
    header: list[Cell] = []
    body = []
    for row in rows:
        if row[0].text.upper() in ("ICCAP_VAR", "USER_VAR"):
            if len(row) != 3:
                raise InputError("expected a name and a value", row[0].origin)
            constants[row[1].text.lower()] = row[2]
        elif row[0].text.startswith("#") and not header:
            header = [cell._replace(text=cell.text.lstrip("#")) for cell in row if cell.text != "#"]
        elif not header or len(row) != len(header):
            names = f"{len(header)} values" if header else "the names of the columns, after a #"
            raise InputError(f"expected {names}", row[-1].origin)
        else:
            body.append(row)
    if not (body and all(cell.text for cell in header)):
        raise InputError("this block has no named data", start.origin)
    if (points := _points(inputs)) not in (None, len(body)):
        cause = f"this block has {len(body)} points, but the header announces {points}"
        raise InputError(cause, start.origin)
    table = table_of(header, body)
    return with_constants(table, {k: v for k, v in constants.items() if k not in table.names})


def _points(inputs: list[list[Cell]]) -> int | None:
    """Of the innermost sweep, if the header says."""
    for row in inputs:
        place = _COUNTS.get(row[_KIND].text.upper(), len(row))
        if row[_FIRST_ARGUMENT].text == "1" and row[place:] and row[place].text.isdecimal():
            return int(row[place].text[:20])
    return None
