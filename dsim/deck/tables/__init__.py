"""Tables as people and spreadsheets save them. What is ambiguous is refused, never guessed."""

from dsim.deck.tables.cells import Cell
from dsim.deck.tables.columns import Column
from dsim.deck.tables.table import DataTable, parse_table, read_table, table_of

__all__ = ["Cell", "Column", "DataTable", "parse_table", "read_table", "table_of"]
