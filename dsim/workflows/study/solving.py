"""Solving one case, inside a worker."""

import contextlib
import logging
import os
from collections.abc import Callable, Iterator

from dsim.errors import ConvergenceError, InputError
from dsim.extract.merit import figures_of_merit
from dsim.results import Result
from dsim.results.steps import Step
from dsim.workflows.run import run
from dsim.workflows.study.cases import Case
from dsim.workflows.study.outcome import BAD_INPUT, NO_CONVERGENCE, Outcome
from dsim.workflows.study.plan import Plan


def solve(plan: Plan, case: Case) -> Outcome:
    """Bad input or a point without a solution becomes the reason, and earlier points are kept."""
    outcome, results, fractions = Outcome(), dict[str, Result](), list[float]()

    def watch(step: Step) -> None:
        fractions.append(step.fraction)
        if len(fractions) == 2:  # by now every kernel has run
            let_others_on()

    try:
        deck = plan.deck(case)
        with _compiling_in_turn() as let_others_on:
            run(deck, solver=plan.solver, progress=watch, into=results)
        figures = figures_of_merit(deck, results)
        point_values = {name: float(column[0]) for name, column in results.get("op", {}).items()}
        outcome.figures, outcome.left_out = point_values | figures.numbers, figures.left_out
        outcome.details = figures.details
    except (InputError, ConvergenceError) as error:
        outcome.status = BAD_INPUT if isinstance(error, InputError) else NO_CONVERGENCE
        outcome.reason = str(error).partition("\n")[0]
    outcome.tables = {name: dict(result) for name, result in results.items() if result.points}
    return outcome


@contextlib.contextmanager
def _compiling_in_turn() -> Iterator[Callable[[], None]]:
    """A worker that finds the kernel cache cold waits here while another one fills it.

    dsim.jit logs just before it first compiles. Its source file serves as the lock, which the
    system frees if the holder dies. With a warm cache nobody waits.
    """

    def wait(record: logging.LogRecord) -> bool:
        if record.module == "jit":
            with contextlib.suppress(ImportError, OSError):
                import fcntl

                held.callback(os.close, descriptor := os.open(record.pathname, os.O_RDONLY))
                fcntl.flock(descriptor, fcntl.LOCK_EX)
        return True

    logger = logging.getLogger("dsim")
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addFilter(wait)
    try:
        with contextlib.ExitStack() as held:
            yield held.close
    finally:
        logger.removeFilter(wait)
        logger.setLevel(level)
