"""SPICE's binary rawfile, as ngspice writes it."""

import time
from collections.abc import Iterable

import numpy as np

from dsim.arrays import Floats
from dsim.output.files import PathLike, replacing
from dsim.output.text import one_line
from dsim.results import Result
from dsim.results.table import axis_unit

_PLOT_NAMES = {
    "op": "Operating Point",
    "dc": "DC transfer characteristic",
    "ac": "AC Analysis",
    "tran": "Transient Analysis",
}
_TYPES = {"v": "voltage", "i": "current", "g": "admittance", "c": "capacitance", "f": "frequency"}
_AXIS_TYPES = {
    "V": "voltage",
    "A": "current",
    "s": "time",
    "Hz": "frequency",
    "degC": "temp-sweep",
    "ohm": "res-sweep",
}


def write_rawfile(path: PathLike, results: Iterable[Result]) -> None:
    """One plot for each result that has points."""
    with replacing(path) as scratch:
        scratch.write_bytes(b"".join(_plot(result) for result in results if result.points))


def _plot(result: Result) -> bytes:
    is_complex = result.kind == "ac"
    vectors = _vectors(result)
    header = [
        f"Title: {one_line(result.title)[:200] or 'dsim'}",
        f"Date: {time.asctime()}",
        f"Plotname: {_PLOT_NAMES[result.kind]}",
        f"Flags: {'complex' if is_complex else 'real'}",
        # spicelib finds the dialect in this line. ngspice runs it, so it must be harmless.
        "Command: set dsim_dialect=ngspice",
        f"No. Variables: {len(vectors)}",
        f"No. Points: {result.points}",
        "Variables:",
        *(f"\t{k}\t{one_line(name)}\t{kind}" for k, (name, kind, _) in enumerate(vectors)),
        "Binary:\n",
    ]
    table = np.column_stack([values for _, _, values in vectors])
    return "\n".join(header).encode() + table.astype("<c16" if is_complex else "<f8").tobytes()


def _vectors(result: Result) -> list[tuple[str, str, Floats]]:
    """The name, type and values of each column. The first is the plot's scale."""
    return [(_name(name, result), _type(name, result), values) for name, values in result.items()]


def _name(column: str, result: Result) -> str:
    """To ngspice, `vin` and `v(vin)` are one name, so a sweep must not hide a node."""
    if result.kind != "dc" or f"v({column})" not in result:
        return column
    return f"{column}-sweep"


def _type(column: str, result: Result) -> str:
    if column in result.axes:
        return _AXIS_TYPES.get(axis_unit(column, result), "notype")
    return _TYPES.get(column[0], "notype")
