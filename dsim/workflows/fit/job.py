"""Calibrating a deck to measurements."""

import logging
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from dsim.deck.adjustable import with_values
from dsim.errors import InputError, silenced
from dsim.extract.fitted import Fit, values_in
from dsim.measured import Measurement
from dsim.netlist import Deck
from dsim.results.steps import Progress, Step, unwatched
from dsim.solver.options import SolverOptions
from dsim.workflows.fit import POINTS
from dsim.workflows.fit.calibration import Calibration, Details
from dsim.workflows.fit.folder import FitFolder
from dsim.workflows.fit.parameters import is_file_offset
from dsim.workflows.workers.pool import Pool


def fit(
    deck: Deck,
    data: Sequence[Measurement],
    *,
    free: Mapping[str, Sequence[float]] | None = None,
    transistor: str | None = None,
    points: int = POINTS,
    solver: SolverOptions | None = None,
    pool: Pool,
    folder: Path | None = None,
    progress: Progress = unwatched,
) -> Fit:
    """`free` has the bounds of what may change; by default the deck's. With none it only compares.

    In a `folder`, a fit that was cut short goes on from its best values.
    """
    if free is None and not (deck.free or any(one.offset == "free" for one in data)):
        raise InputError("nothing is free: add --free NAME=LOW:HIGH, a .free line, or --no-fit")
    bounds = deck.free if free is None else free
    calibration = Calibration(deck, data, bounds, transistor, solver, points)
    fits = bool(calibration.free) and free != {}
    files = FitFolder(folder, calibration, fits) if folder else None
    details: Details = {"parameters": {}}
    if fits:
        if start := files.unfinished() if files else {}:
            logging.getLogger("dsim").info("resuming from the best values so far")
        details = calibration.optimised(pool.map, start, _Watcher(deck, files, progress))
        deck = _with(deck, details)
        if files:
            files.keep(details, deck)
    compare = partial(_followed, pool, progress)
    columns, errors = calibration.compared(compare, values_in(details))
    result = Fit("fit", (), columns, deck.title, details=details | {"errors": errors}, deck=deck)
    if files:
        files.finish(result, deck if fits else None)
    return result


class _Watcher:
    """Stores and shows each trial that is better than those before it."""

    def __init__(self, deck: Deck, files: FitFolder | None, progress: Progress) -> None:
        self._deck, self._files, self._progress = deck, files, progress
        self._trials, self._best = 0, dict[str, float]()

    def __call__(self, details: Details, share: float) -> None:
        self._trials += 1
        row = None
        if values_in(details) != self._best:
            self._best = values_in(details)
            row = {"trial": self._trials, "misfit": details["misfit"], **self._best}
            if self._files:
                with silenced():
                    self._files.keep(details, _with(self._deck, details))
        self._progress(Step("fit", share, row))


def _followed(pool: Pool, progress: Progress, function: Any, tasks: list[Any]) -> list[Any]:
    return pool.map(function, tasks, lambda share: progress(Step("compare", share)))


def _with(deck: Deck, details: Details) -> Deck:
    return with_values(deck, {k: v for k, v in values_in(details).items() if not is_file_offset(k)})
