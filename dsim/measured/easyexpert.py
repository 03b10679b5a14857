"""Keysight EasyEXPERT's tagged CSV files, in which each line's first cell says what it is."""

import re

from dsim.deck.tables import Cell, table_of
from dsim.deck.tables.rows import split_rows
from dsim.deck.text.numbers import parse_number
from dsim.errors import InputError, Origin
from dsim.measured.recording import Recording, with_constants

_TAG = re.compile(r'\s*"?DataName"?\s*([,;\t])', re.I)


def is_tagged(lines: list[Origin]) -> bool:
    return any(_TAG.match(line.text) for line in lines)


def read_tagged(lines: list[Origin]) -> Recording:
    """A file may hold several records, each of which starts with its SetupTitle."""
    delimiter = next(match[1] for line in lines if (match := _TAG.match(line.text)))
    records = [_Record()]
    for tag, *cells in split_rows(lines, delimiter).rows:
        if tag.text.lower() == "setuptitle":
            records.append(_Record())
        records[-1].add(tag, cells)
    recording = Recording([])
    for record in records:
        if record.header or record.body:
            record.add_to(recording)
    return recording


class _Record:
    def __init__(self) -> None:
        self.header: list[Cell] = []
        self.body: list[list[Cell]] = []
        self._lists: dict[str, list[Cell]] = {}  # by parameter
        self._settings: dict[str, Cell] = {}

    def add(self, tag: Cell, cells: list[Cell]) -> None:
        kind = tag.text.lower()
        if not any(cell.text for cell in cells):
            return
        if kind == "dataname":
            self.header = cells
        elif kind == "datavalue":
            self.body.append(cells)
        elif kind.startswith("dimension"):
            self._lists[kind] = cells
        elif kind in ("testparameter", "dutparameter"):
            self._lists[cells[0].text.lower()] = cells[1:]
            if cells[0].text.lower() == "value":
                names = (cell.text.lower() for cell in self._lists.get("name", ()))
                self._settings.update(zip(names, cells[1:], strict=False))
        elif self.body:
            raise InputError("expected DataValue", tag.origin)

    def add_to(self, recording: Recording) -> None:
        """A block for each value of the stepped voltage, which is no column."""
        if not self.header:
            raise InputError("these values have no DataName above them", self.body[0][0].origin)
        names = {cell.text.lower() for cell in self.header}
        sweeps = int(self._number("dimension2")) if "dimension2" in self._lists else 1
        points = int(self._number("dimension1")) if "dimension1" in self._lists else len(self.body)
        if not self.body or sweeps < 1 or sweeps * points != len(self.body):
            cause = f"expected {sweeps} sweep(s) of {points} points, but {len(self.body)} follow"
            raise InputError(cause, self.header[0].origin)
        recording.settings.update(self._settings)
        constants, stepped = {}, None
        for channel, (name, function) in enumerate(self._voltage_channels()):
            role = {"VAR1": "primary", "VAR2": "secondary", "CONST": "bias"}.get(function)
            place = channel if role == "bias" else 0
            if limit := self._lists.get(f"measurement.{role}.compliance", [])[place:]:
                recording.limits[name] = limit[0]
            if role == "bias" and (value := self._lists.get("measurement.bias.source", [])[place:]):
                constants[name] = value[0]
            stepped = name if role == "secondary" and name not in names else stepped
        for k in range(sweeps):
            if stepped:
                start, step = (
                    self._number(f"measurement.secondary.{n}") for n in ("start", "step")
                )
                constants[stepped] = Cell(f"{start + k * step:.12g}", self.header[0].origin)
            table = table_of(self.header, self.body[k * points : (k + 1) * points])
            fixed = {name: cell for name, cell in constants.items() if name not in names}
            recording.blocks.append(with_constants(table, fixed))

    def _voltage_channels(self) -> list[tuple[str, str]]:
        """The name and function of each channel; no function if it forces a current."""
        columns = (self._lists.get(f"channel.{key}", []) for key in ("vname", "func", "mode"))
        return [
            (name.text.lower(), function.text.upper() * mode.text.upper().startswith("V"))
            for name, function, mode in zip(*columns, strict=False)
        ]

    def _number(self, key: str) -> float:
        if not self._lists.get(key):
            raise InputError(f"the file does not give {key}", self.header[0].origin)
        return parse_number(*self._lists[key][0])
