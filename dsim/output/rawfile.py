"""SPICE's binary rawfile, as ngspice writes it."""

import time
from collections.abc import Iterable

import numpy as np

from dsim.arrays import Floats
from dsim.output.files import PathLike, replacing
from dsim.output.text import one_line
from dsim.results import Result

_PLOT_NAMES = {
    "op": "Operating Point",
    "dc": "DC transfer characteristic",
    "ac": "AC Analysis",
    "tran": "Transient Analysis",
}
_TYPES = {"v": "voltage", "i": "current", "g": "admittance", "c": "capacitance", "f": "frequency"}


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
    return [
        (name, "time" if name == "time" else _TYPES.get(name[0], "notype"), values)
        for name, values in result.items()
    ]
