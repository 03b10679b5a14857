"""Running a deck from Python."""

from dsim.deck import read_deck
from dsim.errors import InputError
from dsim.netlist import Deck
from dsim.output.files import PathLike
from dsim.results import Result
from dsim.results.steps import KeptFields
from dsim.solver.options import SolverOptions


def run(
    deck: Deck | PathLike, *, fields: KeptFields = "last", solver: SolverOptions | None = None
) -> dict[str, Result]:
    """Solve a deck's analyses, and return their results by name: op, dc, ac, tran, dc2 and so on.

    `fields` says at which points of each analysis the transistors' insides are kept.
    A ConvergenceError carries the points that were solved before it.
    """
    from dsim.workflows.run import run

    if fields not in ("none", "last", "all"):
        raise InputError(f"fields is {fields!r}, not one of none, last, all")
    deck = deck if isinstance(deck, Deck) else read_deck(deck)
    return run(deck, fields=fields, solver=solver)
