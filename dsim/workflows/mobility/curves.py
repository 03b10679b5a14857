"""The mobility job: one table from one deck, or from several that are set side by side."""

import logging
from collections.abc import Iterator, Mapping
from typing import Any

from dsim.errors import ConvergenceError, InputError, warn
from dsim.netlist import Deck
from dsim.results import Result
from dsim.results.steps import Progress, Step, collect, unwatched
from dsim.solver.options import SolverOptions
from dsim.workflows.mobility.sweep import MobilitySweep, NeverInverted
from dsim.workflows.study.cases import Variation, value_of
from dsim.workflows.study.plan import Plan

MOST_CURVES = 100


def labelled(decks: Mapping[str, Deck], variation: Variation) -> dict[str, Deck]:
    """Each of the named decks in each case, by label. A lone one has an empty label."""
    if len(decks) * len(variation.cases) > MOST_CURVES:
        raise InputError(f"more than {MOST_CURVES} curves do not fit on one plot")
    cases = {}
    for name, deck in decks.items():
        plan = Plan.of(deck, variation)
        for case in variation.cases:
            values = [f"{key}={_short(text)}" for key, text in case.values.items()]
            cases[" ".join([name] * (len(decks) > 1) + values)] = plan.deck(case)
    return cases


def mobility(
    decks: Mapping[str, Deck],
    *,
    transistor: str | None = None,
    position: float | None = None,
    split_cv: bool = False,
    depth: float | None = None,
    solver: SolverOptions | None = None,
    progress: Progress = unwatched,
) -> Result:
    """A row for each inverted point or, with a `depth` (um), for each place along the channel.

    The decks' labels are the stages of its progress, and fill the column `case`. A deck that fails
    does not stop the others.
    """
    if depth is not None and (split_cv or position is not None):
        raise InputError("a depth does not go with a position or with split C-V")
    sweeps = {
        label: MobilitySweep(deck, deck.transistor(transistor), position, label)
        for label, deck in decks.items()
    }
    sources = dict.fromkeys(name for sweep in sweeps.values() for name in sweep.swept)

    def steps_of(label: str, sweep: MobilitySweep) -> Iterator[Step]:
        latest = Step(label or "mobility", 0.0)

        def advance(fraction: float) -> None:
            nonlocal latest
            progress(latest := latest._replace(fraction=fraction))

        if depth is None:
            logging.getLogger("dsim").info("%s%s", label and f"{label}: ", sweep.description)
        rows: Iterator[dict[str, Any]] = (
            sweep.rows(solver, split_cv=split_cv, advance=advance)
            if depth is None
            else sweep.profile(depth, solver, advance)
        )
        for row in rows:
            yield latest._replace(row=sources | row | ({"case": label} if label else {}))

    def steps() -> Iterator[Step]:
        failures = []
        for label, sweep in sweeps.items():
            try:
                yield from steps_of(label, sweep)
            except NeverInverted as error:
                if len(sweeps) == 1:
                    raise
                warn(str(error), None)
            except ConvergenceError as error:
                failures.append(f"{label}: {error}" if label else str(error))
        if failures:
            raise ConvergenceError("\n".join(failures))

    titles = {deck.title for deck in decks.values()}
    cases = {
        label: {"electron": s.cutter.electron, "axes": s.swept, "channel_length": s.length.microns}
        for label, s in sweeps.items()
    }
    title = titles.pop() if len(titles) == 1 else ""
    blank = Result("dc", tuple(sources), {}, title, details={"cases": cases})
    if not (result := collect(steps(), blank, progress)).points:
        raise InputError("none of the channels inverts")
    return result


def _short(text: str) -> str:
    """3e+14 for 300000000000000."""
    value = value_of(text)
    return text if isinstance(value, str) else f"{value:.12g}"
