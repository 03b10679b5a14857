"""A study's cases from a table, with a column for each name and a row for each case."""

import os

import numpy as np

from dsim.arrays import Floats
from dsim.deck.tables import Column, read_table
from dsim.deck.tables.units import kind_of, length_unit, size_of
from dsim.errors import InputError
from dsim.netlist import Deck
from dsim.physics.constants import ZERO_CELSIUS
from dsim.workflows.study.cases import LABEL, Case, Variation, canonical

_REMARKS = ("remark", "comment", "note", "description")


def read_cases(path: str | os.PathLike[str], deck: Deck) -> Variation:
    """Values are brought to the units that the deck uses. Columns of remarks are passed over."""
    table, own = read_table(path), {*deck.parameters, *(source.name for source in deck.sources)}
    columns: dict[str, Column] = {}
    for column in table.columns:
        if (whole := column.header.text.lower()) in own:  # such as tox_nm, which names no unit
            columns[whole] = column._replace(header=column.header._replace(text=""))
        elif column.name in columns:
            raise InputError(f"two columns are named '{column.name}'", column.header.origin)
        elif column.name in own or column.name.removesuffix("s") not in _REMARKS:
            columns[column.name] = column
    labels = columns.pop(LABEL, None)
    texts = {name: _texts(name, column, deck) for name, column in columns.items()}
    cases = [
        Case(
            {name: values[row] for name, values in texts.items() if values[row]},
            labels.cells[row].text if labels else "",
        )
        for row in range(len(table.columns[0].cells))
    ]
    return Variation({name: column.header.origin for name, column in columns.items()}, cases)


def _texts(name: str, column: Column, deck: Deck) -> list[str]:
    """One for each row; empty where the cell is."""
    filled = column._replace(cells=tuple(cell for cell in column.cells if cell.text))
    is_suffix = column.unit == "m" and not column.header_unit  # SPICE's milli
    if not column.unit or is_suffix or not filled.cells:
        return [cell.text and canonical(cell.text) for cell in column.cells]
    values = iter(_converted(name, filled, deck))
    return [cell.text and canonical(f"{next(values):.12g}") for cell in column.cells]


def _converted(name: str, column: Column, deck: Deck) -> Floats:
    origin, value = column.header.origin, deck.parameter_values.get(name)
    sources = {source.name: source for source in deck.sources}
    if value is None and name in sources:
        return column.values("V" if sources[name].kind == "v" else "A")
    if name.startswith("temp") and (size_of(column.unit, "K") or size_of(column.unit, "C")):
        scale = "K" if size_of(column.unit, "K") else "C"
        wants_kelvin = value is not None and value > ZERO_CELSIUS - 50
        return column.values(scale) + ZERO_CELSIUS * (wants_kelvin - (scale == "K"))
    if not (unit := kind_of(column.unit)):
        raise InputError(f"'{column.unit[:60]}' is not a unit that dsim converts", origin)
    if unit != "um":
        return column.values(unit)
    lengths = column.values("um")
    if size := length_unit(value, float(np.median(abs(lengths)))):
        return lengths / size
    raise InputError(
        f"cannot tell from the deck's own value whether {name} counts in m, um or nm: "
        "give the values as the deck would, with no unit",
        origin,
    )
