"""Running a deck from Python."""

from typing import Literal

from dsim.deck import read_deck
from dsim.errors import ConvergenceError, InputError
from dsim.netlist import Deck
from dsim.netlist.analyses import by_name
from dsim.output.files import PathLike
from dsim.results import Result
from dsim.solver.options import SolverOptions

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
        try:
            results[name] = simulation.run(analysis, fields)
        except ConvergenceError as error:
            error.finished = results
            raise
    return results
