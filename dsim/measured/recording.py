"""What every format is read into, before its names mean anything."""

from dataclasses import dataclass, field

from dsim.deck.tables import Cell, Column, DataTable

Block = list[Column]  # of one length


@dataclass
class Recording:
    """Blocks of columns, and the settings that hold for them all."""

    blocks: list[Block]
    settings: dict[str, Cell] = field(default_factory=dict)  # by their names in the file
    limits: dict[str, Cell] = field(default_factory=dict)  # compliance, by the name of a voltage


def with_constants(table: DataTable, constants: dict[str, Cell]) -> Block:
    """A table's columns, and one for each value that is the same in all its rows."""
    rows = len(table.columns[0].cells)
    fixed = (Column(cell._replace(text=name), (cell,) * rows) for name, cell in constants.items())
    return [*table.columns, *fixed]
