"""Solving the analyses of a deck."""

from collections.abc import Sequence
from dataclasses import replace

from dsim.analysis import Simulation, axes
from dsim.errors import InputError
from dsim.netlist import Deck
from dsim.netlist.analyses import by_name
from dsim.results import Result
from dsim.results.steps import KeptFields, Progress, unwatched
from dsim.solver.options import SolverOptions


def runnable(deck: Deck, cv: float | None = None) -> Deck:
    """The deck, which must have an analysis, with small-signal columns at `cv` Hz if given."""
    if not deck.analyses:
        name = next(iter(deck.files), "the deck")
        raise InputError(f"{name} has nothing to run: add .op, .dc, .ac or .tran")
    if cv is not None and not cv >= 0:
        raise InputError("cv must be a frequency in Hz, such as 1e6, or 0 for the quasi-static C-V")
    return deck if cv is None else replace(deck, options=replace(deck.options, cv_frequency=cv))


def axes_by_name(deck: Deck) -> dict[str, tuple[str, ...]]:
    """The columns that each analysis will step through."""
    return {name: axes(analysis) for name, analysis in by_name(deck.analyses).items()}


def run(
    deck: Deck,
    *,
    fields: KeptFields = "none",
    sensitivity: Sequence[str] = (),
    solver: SolverOptions | None = None,
    progress: Progress = unwatched,
    into: dict[str, Result] | None = None,
) -> dict[str, Result]:
    """A result for each analysis, by name: op, dc, dc2. These are also the stages of its progress.

    `into` gets each result as it ends, and so keeps the points of a run that is cut short.
    """
    results = {} if into is None else into
    simulation = Simulation(runnable(deck), solver, sensitivity)
    for name, analysis in by_name(deck.analyses).items():
        try:
            results[name] = simulation.run(analysis, fields, progress, name)
        except BaseException as error:
            error.finished = dict(results)  # type: ignore[attr-defined]
            if (partial := getattr(error, "partial", None)) is not None:
                results[name] = partial
            raise
    return results
