"""Effective mobility from Python."""

from dsim.deck import read_deck
from dsim.errors import ConvergenceError
from dsim.netlist import Deck
from dsim.output.files import PathLike
from dsim.results import Result
from dsim.results.table import columns_of
from dsim.solver.options import SolverOptions


def effective_mobility(
    deck: Deck | PathLike,
    *,
    position: float | None = None,
    transistor: str | None = None,
    split_cv: bool = False,
    solver: SolverOptions | None = None,
) -> Result:
    """The columns of `dsim mobility`, with a row for each inverted point of the deck's sweep.

    `position` is a mesh coordinate along the channel, in um; the default is mid-channel.
    A channel that never inverts is an InputError.
    """
    from dsim.workflows.mobility.sweep import MobilitySweep

    deck = deck if isinstance(deck, Deck) else read_deck(deck)
    sweep = MobilitySweep(deck, deck.transistor(transistor), position)
    rows: list[dict[str, float]] = []
    try:
        for row in sweep.rows(solver, split_cv=split_cv):
            rows.append(row)
    except ConvergenceError as error:
        error.partial, error.finished = Result("dc", sweep.swept, columns_of(rows), deck.title), {}
        raise
    return Result("dc", sweep.swept, columns_of(rows), deck.title)
