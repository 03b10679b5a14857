"""The study job: every case on a pool's workers, and a table of their figures."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

from dsim.errors import warn
from dsim.netlist import Deck
from dsim.output.files import guarded
from dsim.output.text import counted
from dsim.results import Result
from dsim.results.steps import Progress, Step, unwatched
from dsim.results.table import columns_of
from dsim.solver.options import SolverOptions
from dsim.workflows.run import runnable
from dsim.workflows.study.cases import Case, Variation
from dsim.workflows.study.folder import StudyFolder
from dsim.workflows.study.outcome import FAILED, Outcome
from dsim.workflows.study.plan import Plan
from dsim.workflows.study.solving import solve
from dsim.workflows.study.table import Table
from dsim.workflows.workers.pool import Pool
from dsim.workflows.workers.worker import WorkerLost

_note = logging.getLogger("dsim").info


def study(
    deck: Deck,
    variation: Variation,
    pool: Pool,
    *,
    folder: Path | None = None,
    plot: bool = False,
    solver: SolverOptions | None = None,
    progress: Progress = unwatched,
) -> Result:
    """A row for each case; one that fails says so in its status. The axes are the varied names.

    With a `folder`, each case is stored as it ends, and those already there are not solved again.
    The details name the columns that are `figures`, and count the cases `solved` this time.
    """
    plan = Plan.of(runnable(deck), variation, solver)
    with guarded(deck.files):
        files = _opened(folder, variation, plan, pool) if folder else None
        outcomes = files.outcomes if files else {}
        remaining = [*{c.folder: c for c in variation.cases if c.folder not in outcomes}.values()]
        for message in dict.fromkeys(m for outcome in outcomes.values() for m in outcome.warnings):
            warn(message, None)
        try:
            for number, (case, outcome) in enumerate(_solving(plan, remaining, pool), 1):
                if files:
                    files.add(case, outcome)
                outcomes[case.folder], outcome.tables = outcome, {}
                verdict = ": ".join(filter(None, [outcome.status, outcome.reason]))
                _note("[%d/%d] %s: %s", number, len(remaining), case, verdict)
                for message in outcome.warnings:
                    warn(message, None)
                progress(Step("study", number / len(remaining)))
        finally:
            table = files.write_table() if files else Table(variation, outcomes)
        if files and plot:
            files.draw_trends(table, deck.title)
    details = {"figures": table.figures, "solved": len(remaining)}
    return Result("study", (*table.varied,), columns_of(table.rows), deck.title, details=details)


def _opened(folder: Path, variation: Variation, plan: Plan, pool: Pool) -> StudyFolder:
    source = next(iter(plan.base.files), "")
    files = StudyFolder(folder, variation, plan.fingerprint(pool.plugins), source)
    if files.changed:
        _note("changed since the last study here: %s", ", ".join(files.changed))
    if files.outcomes:
        _note("resuming: %s already finished", counted(len(files.outcomes), "case"))
    return files


def _solving(plan: Plan, cases: Sequence[Case], pool: Pool) -> Iterator[tuple[Case, Outcome]]:
    """Each case as it ends. Whatever goes wrong in a worker becomes that case's reason."""
    with closing(pool.finishing(partial(solve, plan), cases)) as answers:
        for index, (outcome, error, warnings) in answers:
            if error:
                cause = " ".join(re.sub(r"\x1b\[[0-9;]*m", "", str(error)).split())[:300]
                kind = "" if isinstance(error, WorkerLost) else f"{type(error).__name__}: "
                outcome = Outcome(FAILED, kind + cause)
            outcome.warnings = list(warnings)
            yield cases[index], outcome
