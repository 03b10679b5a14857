"""A user's measured effective mobilities."""

import os
import re

from dsim.arrays import Floats
from dsim.deck.tables import DataTable, read_table
from dsim.errors import InputError

_FIELD_UNITS = {
    "v/cm": 1,
    "kv/cm": 1e3,
    "mv/cm": 1e6,
    "v/m": 1e-2,
    "mv/m": 1e4,
    "v/um": 1e4,
    "v/nm": 1e7,
}
_FIELD = r"e[ _-]?eff|field|e\b"
_MOBILITY = r"(mu|u|\u00b5|\u03bc)([ _-]?eff|\b)|mobility"
_WEAKEST = 100  # V/cm: no inversion layer has less


def read_measured(path: str | os.PathLike[str]) -> tuple[Floats, Floats]:
    """Effective fields in V/cm and mobilities in cm^2/Vs. The header may name other units."""
    table = read_table(path)
    field, mobility = _column(table, "e_eff", _FIELD), _column(table, "mu_eff", _MOBILITY)
    origin = table.header[table.names.index(field)].origin
    unit = re.search(r"[a-z]?v ?/ ?[a-z]+", re.sub("[\u00b5\u03bc]", "u", field))
    name = unit[0].replace(" ", "") if unit else "v/cm"
    if name not in _FIELD_UNITS:
        raise InputError(f"the unit '{name}' is not one of V/cm, kV/cm, MV/cm, V/m, V/um", origin)
    fields = abs(table.numbers(field)) * _FIELD_UNITS[name]
    if fields.max() < _WEAKEST:
        cause = "these fields are too weak to be in V/cm: name their unit, as in e_eff (MV/cm)"
        raise InputError(cause, origin)
    in_metres = re.search(r"\bm\^?[2\u00b2]", mobility)
    return fields, table.numbers(mobility) * (1e4 if in_metres else 1)


def _column(table: DataTable, name: str, pattern: str) -> str:
    found = [text for text in table.names if re.search(rf"(?<![a-z/])({pattern})", text)]
    if name not in table.names and len(found) != 1:
        cause = f"name one column {name}; the table has {', '.join(table.names)[:200]}"
        raise InputError(cause, table.header[0].origin)
    return name if name in table.names else found[0]
