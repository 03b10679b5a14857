"""Effective mobilities that a user has already extracted."""

import os
import re

from dsim.arrays import Floats
from dsim.deck.tables import Column, DataTable, read_table
from dsim.errors import InputError

_FIELD = r"e[ _-]?eff|field|e\b"
_MOBILITY = r"(mu|u|\u00b5|\u03bc)([ _-]?eff|\b)|mobility"
_WEAKEST = 100  # V/cm: no inversion layer has less


def read_mobilities(path: str | os.PathLike[str]) -> tuple[Floats, Floats]:
    """Effective fields in V/cm and mobilities in cm^2/Vs. The header may name other units."""
    table = read_table(path)
    field, mobility = _column(table, "e_eff", _FIELD), _column(table, "mu_eff", _MOBILITY)
    fields = abs(field.values("V/cm"))
    if fields.max() < _WEAKEST:
        cause = "these fields are too weak to be in V/cm: name their unit, as in e_eff (MV/cm)"
        raise InputError(cause, field.header.origin)
    return fields, mobility.values("cm^2/Vs")


def _column(table: DataTable, name: str, pattern: str) -> Column:
    found = [text for text in table.names if re.search(rf"(?<![a-z/])({pattern})", text)]
    if name not in table.names and len(found) != 1:
        cause = f"name one column {name}; the table has {', '.join(table.names)[:200]}"
        raise InputError(cause, table.origin)
    return table.column(name if name in table.names else found[0])
