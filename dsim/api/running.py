"""Running a deck from Python."""

import copy
from typing import TYPE_CHECKING, Literal

from dsim.deck import read_deck
from dsim.errors import ConvergenceError, InputError
from dsim.netlist import Analysis, Deck
from dsim.netlist.analyses import by_name
from dsim.output.files import PathLike
from dsim.results import Fields, Result
from dsim.results.table import columns_of
from dsim.solver.options import SolverOptions

if TYPE_CHECKING:
    from dsim.analysis import Simulation

KeptFields = Literal["none", "last", "all"]


def run(
    deck: Deck | PathLike, *, fields: KeptFields = "last", solver: SolverOptions | None = None
) -> dict[str, Result]:
    """Solve a deck's analyses, and return their results by name: op, dc, ac, tran, dc2 and so on.

    `fields` says at which points of each analysis the transistors' insides are kept.
    A ConvergenceError carries the points that were solved before it.
    """
    from dsim.analysis import Simulation

    if fields not in ("none", "last", "all"):
        raise InputError(f"fields is {fields!r}, not one of none, last, all")
    deck = deck if isinstance(deck, Deck) else read_deck(deck)
    if not deck.analyses:
        raise InputError("the deck has nothing to run: add .op, .dc, .ac or .tran")
    simulation = Simulation(deck, solver)
    results: dict[str, Result] = {}
    for name, analysis in by_name(deck.analyses).items():
        result, error = _collect(simulation, analysis, fields)
        if error:
            error.partial, error.finished = result, results
            raise error
        results[name] = result
    return results


def _collect(
    simulation: "Simulation", analysis: Analysis, fields: KeptFields
) -> tuple[Result, ConvergenceError | None]:
    """As many points as can be solved, and what stopped the rest."""
    from dsim.analysis import axes

    rows: list[dict] = []
    kept: dict[int, dict[str, Fields]] = {}
    failure = None
    try:
        for point in simulation.points(analysis):
            if fields == "all":
                kept[len(rows)] = point.fields()
            rows.append(point.values)
    except ConvergenceError as error:
        failure = error
    if fields == "last" and rows:
        kept[len(rows) - 1] = point.fields()
    title, statistics = simulation.deck.title, copy.deepcopy(simulation.statistics)
    return Result(analysis.kind, axes(analysis), columns_of(rows), title, kept, statistics), failure
