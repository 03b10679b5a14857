"""Tables as people and spreadsheets save them. What is ambiguous is refused, never guessed."""

from dsim.deck.tables.cells import Cell, Notation
from dsim.deck.tables.rows import split_rows
from dsim.deck.tables.table import DataTable, read_table

__all__ = ["Cell", "DataTable", "Notation", "read_table", "split_rows"]
