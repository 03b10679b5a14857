"""The inside of a device at one chosen point, for cutting."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from dsim.analysis import Simulation
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError
from dsim.netlist import DC, Analysis, Deck, OperatingPoint, Sweep, Transient
from dsim.netlist.analyses import by_name
from dsim.netlist.waveforms import Sine
from dsim.results import Fields, Result
from dsim.results.steps import Progress, unwatched
from dsim.solver.options import SolverOptions


def chosen_analysis(deck: Deck, name: str | None = None) -> Analysis:
    """The one of this name, or else the first sweep or transient, or else the operating point."""
    analyses = by_name(deck.analyses)
    if name is None:
        return next((a for a in deck.analyses if isinstance(a, DC | Transient)), OperatingPoint())
    if name not in analyses:
        raise unknown("analysis", name, analyses, None)
    return analyses[name] if isinstance(analyses[name], DC | Transient) else OperatingPoint()


def solve_at(
    deck: Deck,
    at: Mapping[str, float],
    *,
    analysis: str | None = None,
    solver: SolverOptions | None = None,
    progress: Progress = unwatched,
) -> Result:
    """A result whose last row has the fields where an analysis ends, or at other values.

    `at` has those of sources, of what is swept, or of `time`. A steady state is solved directly.
    """
    at = {name.lower(): value for name, value in at.items()}
    if "time" in at and analysis is None and "tran" in by_name(deck.analyses):
        analysis = "tran"
    chosen, sources = chosen_analysis(deck, analysis), [source.name for source in deck.sources]
    sweeps = {sweep.source: sweep for sweep in getattr(chosen, "sweeps", ())}
    known = ["time"] if isinstance(chosen, Transient) else [*sweeps, *sources]
    for name in at.keys() - known:
        raise unknown("source or swept name", name, known, None)
    if isinstance(chosen, Transient):
        if not (stop := at.get("time", chosen.stop)) > 0:
            raise InputError("the time must be above 0")
        deck, chosen = _with_fixed_sines(deck, chosen), replace(chosen, stop=stop, start=0.0)
    elif sweeps or at:
        sweeps |= {name: Sweep(name, ()) for name in at if name not in sweeps}
        values = {name: (at[name],) if name in at else s.values[-1:] for name, s in sweeps.items()}
        chosen = DC(tuple(replace(sweep, values=values[name]) for name, sweep in sweeps.items()))
    return Simulation(deck, solver).run(chosen, "last", progress, chosen.kind)


def _with_fixed_sines(deck: Deck, analysis: Transient) -> Deck:
    """A sine without a frequency takes it from the transient's length, which is about to change."""
    sources = (
        replace(source, waveform=source.waveform.within(analysis.step, analysis.stop))
        if isinstance(source.waveform, Sine)
        else source
        for source in deck.sources
    )
    return replace(deck, sources=tuple(sources))


def row_at(result: Result, at: Mapping[str, float]) -> int:
    """The last row with fields, among those that have these values in their columns."""
    rows = np.array(sorted(result.fields), int)
    if not len(rows):
        raise InputError("the result has no fields: solve with fields='last' or fields='all'")
    for name, value in at.items():
        if name not in result:
            raise unknown("column", name, result.axes, None)
        column = result[name].real
        matches = abs(column[rows] - value) <= 1e-6 * abs(column).max()
        if not matches.any():
            nearest = column[rows][abs(column[rows] - value).argmin()]
            hint = "; fields='all' keeps those of every point" * (len(result.fields) == 1)
            raise InputError(f"no fields have {name} = {value:g}; the nearest is {nearest:g}{hint}")
        rows = rows[matches]
    return int(rows[-1])


def named_fields(result: Result, row: int, transistor: str | None) -> tuple[str, Fields]:
    """Those of the device of this name or, without a name, of the only one."""
    devices = result.fields[row]
    found = [name for name in devices if transistor is None or name == transistor.lower()]
    if len(found) != 1:
        names = ", ".join(devices) or "none"
        raise InputError(f"choose one transistor by name; the result has {names}")
    return found[0], devices[found[0]]
