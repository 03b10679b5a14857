"""The error of a deck's mesh, from its results on meshes refined two and four times."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from dsim.errors import InputError
from dsim.extract.merit import figures_of_merit, unit_of
from dsim.extract.richardson import Convergence, extrapolate, extrapolate_current
from dsim.netlist import DC, Deck, OperatingPoint
from dsim.netlist.analyses import steady_by_name
from dsim.results import Result
from dsim.results.steps import Progress, Step, unwatched
from dsim.results.table import columns_of
from dsim.solver.options import SolverOptions
from dsim.workflows.run import run

REFINEMENTS = 2, 4
MAX_NODES = 15_000  # the finest mesh has 16 times as many, and then needs a few GB


class PointError(NamedTuple):
    """Of one terminal current or node voltage at one point."""

    analysis: str
    where: dict[str, float]  # the swept sources
    column: str
    convergence: Convergence


def steady_analyses(deck: Deck) -> dict[str, DC | OperatingPoint]:
    """The analyses whose mesh error can be studied, by name. Refuses a deck that has none."""
    steady = steady_by_name(deck.analyses)
    if not (steady and deck.transistors):
        raise InputError("the mesh's error is found from a transistor's .op or .dc; there is none")
    for transistor in deck.transistors:
        nx, ny = transistor.device.mesh.shape
        if nx * ny > MAX_NODES:
            raise InputError(
                f"finding the mesh's error takes 16 times its nodes, so it may have {MAX_NODES:,} "
                f"at most; that of {transistor.name} has {nx * ny:,}"
            )
    return steady


def refined(deck: Deck, factor: int) -> Deck:
    """The deck with every mesh space split into `factor`."""
    sweeps = (sweep for a in deck.analyses if isinstance(a, DC) for sweep in a.sweeps)
    if any(sweep.over == "parameter" for sweep in sweeps):  # each point reads the deck again
        return deck.varied(refine=factor)
    return deck.with_devices(lambda device: device.refined(factor))


def mesh_error(
    deck: Deck,
    results: Mapping[str, Result] | None = None,
    *,
    solver: SolverOptions | None = None,
    progress: Progress = unwatched,
) -> Result:
    """A row for each current and free voltage at each steady point, with its error.

    `results` are the deck's own, if they are at hand. The details hold the errors of the figures
    of merit and of each curve's extremes, and the figures that a finer mesh does not give.
    """
    analyses = steady_analyses(deck)
    options = replace(deck.options, cv_frequency=None)  # no small-signal column is compared
    steady = replace(deck, analyses=tuple(analyses.values()), options=options)
    levels = [{name: results[name] for name in analyses}] if results else []
    factors = REFINEMENTS if results else (1, *REFINEMENTS)
    for factor in factors:

        def watch(step: Step, stage: str = f"mesh refined {factor} times") -> None:
            progress(Step(stage, ([*analyses].index(step.stage) + step.fraction) / len(analyses)))

        levels.append(run(refined(steady, factor), solver=solver, progress=watch))
    own, *finer = (figures_of_merit(deck, level) for level in levels)
    left_out = {name: why for f in finer for name, why in f.left_out.items() if name in own}
    figures = {
        name: (extrapolate_current if unit_of(name) == "A" else extrapolate)(
            own[name], *(f[name] for f in finer)
        )
        for name in own
        if name not in left_out
    }
    errors = list(_point_errors(deck, levels))
    details: dict[str, Any] = {
        "points": {_label(error): error.convergence._asdict() for error in _extremes(deck, errors)},
        "figures": {name: convergence._asdict() for name, convergence in figures.items()},
        "left_out": left_out,
    }
    for result in levels[0].values():
        if units := result.details.get("axis_units"):
            details["axis_units"] = details.get("axis_units", {}) | units
    rows = [
        {"analysis": e.analysis, **e.where, "column": e.column, **e.convergence._asdict()}
        for e in errors
    ]
    swept = tuple(dict.fromkeys(axis for error in errors for axis in error.where))
    return Result("mesh_error", swept, columns_of(rows), deck.title, details=details)


def _point_errors(deck: Deck, levels: list[dict[str, Any]]) -> Iterator[PointError]:
    currents = [
        column
        for t in deck.transistors
        for terminal, column in zip(t.device.terminals, t.current_columns, strict=True)
        if terminal != "gate"
    ]
    for name, result in levels[0].items():
        moved = [
            v for v in result if v.startswith("v(") and (result[v] != levels[1][name][v]).any()
        ]
        methods = dict.fromkeys(currents, extrapolate_current) | dict.fromkeys(moved, extrapolate)
        for row in range(result.points):
            where = {axis: float(result[axis][row]) for axis in result.axes}
            for column, method in methods.items():
                values = (float(level[name][column][row]) for level in levels)
                yield PointError(name, where, column, method(*values))


def _extremes(deck: Deck, errors: list[PointError]) -> list[PointError]:
    """In each analysis: each main current's largest and smallest, each voltage's least certain."""
    chosen, main = [], [t.current_columns[0] for t in deck.transistors]
    for analysis, column in dict.fromkeys((e.analysis, e.column) for e in errors):
        own = [e for e in errors if (e.analysis, e.column) == (analysis, column)]
        if column in main:
            chosen += [pick(own, key=lambda e: abs(e.convergence.value)) for pick in (max, min)]
        elif column.startswith("v("):
            chosen.append(max(own, key=lambda e: e.convergence.bound))
    return chosen


def _label(error: PointError) -> str:
    where = " ".join(f"{name}={value:g}" for name, value in error.where.items())
    return f"{error.analysis} {error.column} {where}".strip()
