"""One row of an analysis."""

from dataclasses import dataclass
from typing import Any

from dsim.arrays import Floats
from dsim.circuit import Circuit
from dsim.discrete.fields import fields_of
from dsim.netlist import AC, DC, Analysis, Transient
from dsim.results import Fields


@dataclass(frozen=True, eq=False)
class Point:
    """The result columns of a solved point, and how much of its analysis (0 to 1) is done."""

    values: dict[str, Any]
    progress: float
    circuit: Circuit
    state: Floats
    sources: Floats | None = None  # their values, at a steady point

    def fields(self) -> dict[str, Fields]:
        """The inside of each transistor; in an AC analysis, at the operating point."""
        return {
            t.name: fields_of(t.device, self.state[t.unknowns]) for t in self.circuit.transistors
        }


def axes(analysis: Analysis) -> tuple[str, ...]:
    """The columns that an analysis steps through, the fastest first."""
    if isinstance(analysis, DC):
        return tuple(sweep.source for sweep in analysis.sweeps)
    return {AC: ("frequency",), Transient: ("time",)}.get(type(analysis), ())
