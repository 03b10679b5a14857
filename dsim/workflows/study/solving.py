"""Solving one case, inside a worker."""

import contextlib
import functools
import logging
import os
import re
import sys
import types
import warnings
from collections.abc import Callable, Iterator

from dsim import __version__
from dsim.analysis import Simulation, axes
from dsim.errors import ConvergenceError, DsimWarning, InputError
from dsim.extract.merit import figures_of_merit
from dsim.netlist.analyses import by_name
from dsim.results import Result
from dsim.results.table import columns_of
from dsim.workflows.study.cases import Case
from dsim.workflows.study.outcome import BAD_INPUT, FAILED, NO_CONVERGENCE, Outcome
from dsim.workflows.study.plan import Plan


def solve(plan: Plan, case: Case) -> Outcome:
    """Whatever goes wrong becomes the outcome's reason, and the points before it are kept."""
    if plan.version != __version__:
        return Outcome(FAILED, f"the worker has dsim {__version__}, and the study {plan.version}")
    outcome = Outcome()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DsimWarning)
        try:
            _simulate(plan, case, outcome)
        except (InputError, ConvergenceError) as error:
            outcome.status = BAD_INPUT if isinstance(error, InputError) else NO_CONVERGENCE
            outcome.reason = str(error).partition("\n")[0]
        except Exception as error:
            cause = " ".join(re.sub(r"\x1b\[[0-9;]*m", "", str(error)).split())
            outcome.status, outcome.reason = FAILED, f"{type(error).__name__}: {cause[:300]}"
    outcome.warnings = list(dict.fromkeys(str(warning.message) for warning in caught))
    return outcome


def _simulate(plan: Plan, case: Case, outcome: Outcome) -> None:
    for name, source in plan.plugins:
        _run_plugin(name, source)
    deck, results = plan.deck(case), {}
    with _compiling_in_turn() as let_others_on:
        simulation = Simulation(deck, plan.solver)
        for name, analysis in by_name(deck.analyses).items():
            rows = []
            try:
                for point in simulation.points(analysis):
                    rows.append(point.values)
                    if len(rows) > 1:  # by now every kernel has run
                        let_others_on()
            finally:
                if rows:
                    outcome.tables[name] = columns_of(rows)
            results[name] = Result(analysis.kind, axes(analysis), outcome.tables[name])
    figures = figures_of_merit(deck, results)
    point_values = {name: float(column[0]) for name, column in results.get("op", {}).items()}
    outcome.figures, outcome.left_out = point_values | figures.numbers, figures.left_out


@functools.cache
def _run_plugin(name: str, source: bytes) -> None:
    module = types.ModuleType(f"dsim_plugin_{len(sys.modules)}")
    module.__file__, sys.modules[module.__name__] = name, module
    exec(compile(source, name, "exec"), vars(module))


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
