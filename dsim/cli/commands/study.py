"""`dsim study`: run a deck for many cases, and tabulate their figures of merit."""

import argparse
from contextlib import closing
from pathlib import Path
from typing import Any

from dsim.cli import arguments as shared
from dsim.cli import console
from dsim.cli.varying import add_vary_argument, plan_of
from dsim.errors import ConvergenceError, InputError, warn
from dsim.netlist import Deck
from dsim.output.text import counted
from dsim.solver.lu.threads import core_count
from dsim.workflows.study.case_file import read_cases
from dsim.workflows.study.cases import LABEL, Variation, combined, listed
from dsim.workflows.study.folder import TABLE, Study
from dsim.workflows.study.outcome import BAD_INPUT, OK, Finishing
from dsim.workflows.study.plan import Plan
from dsim.workflows.study.table import Table
from dsim.workflows.workers.cluster import solve_on_cluster
from dsim.workflows.workers.local import solve_locally


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_deck_arguments(parser)
    shared.add_output_argument(parser)
    shared.add_solver_argument(parser)
    parser.add_argument("--no-plot", action="store_true", help="draw no trends")
    group = parser.add_argument_group("the cases")
    add_vary_argument(group)
    group.add_argument(
        "--cases", metavar="FILE.csv", type=Path, help="a column for each name, a row a case"
    )
    group = parser.add_argument_group("where they run")
    add = group.add_mutually_exclusive_group().add_argument
    add("-j", "--jobs", metavar="N", type=shared.count, help="on N cores of this machine (1)")
    add("--scheduler", metavar="ADDRESS", help="on a Dask cluster, as tcp://HOST:8786")
    group.add_argument(
        "--wait",
        metavar="SECONDS",
        type=shared.positive,
        default=600.0,
        help="how long the cluster may be without workers (600)",
    )


def execute(arguments: argparse.Namespace) -> None:
    deck = shared.load_deck_to_run(arguments)
    variation = _variation(arguments, deck)
    plan = plan_of(arguments, arguments.deck, deck, variation)
    folder = shared.output_folder(arguments)
    if arguments.cases and arguments.cases.resolve() == (folder / TABLE).resolve():
        raise InputError(f"the study's table would overwrite its cases, {arguments.cases}")
    study = Study(plan, variation, folder)
    if study.changed:
        console.note(f"changed since the last study here: {', '.join(study.changed)}")
    if study.outcomes:
        console.note(f"resuming: {counted(len(study.outcomes), 'case')} already finished")
    try:
        if study.remaining:
            _follow(study, _solving(arguments, plan, study))
    finally:
        table = study.write_table()
    if not arguments.quiet:
        console.say(_listing(table))
    if not arguments.no_plot:
        study.draw_trends(table, deck.title)
    done = counted(len(study.remaining), "case")
    console.note(f"{done} run, {console.elapsed():.1f} s; files are in {folder}")
    _require_success(table, folder / TABLE)


def _variation(arguments: argparse.Namespace, deck: Deck) -> Variation:
    variations = [read_cases(arguments.cases, deck)] if arguments.cases else []
    variations += [listed(name, text) for name, text in arguments.vary]
    if not variations:
        raise InputError("nothing is varied: add --vary NAME=A,B,C or --cases FILE.csv")
    return combined(variations)


def _solving(arguments: argparse.Namespace, plan: Plan, study: Study) -> Finishing:
    if arguments.scheduler is not None:
        return solve_on_cluster(plan, study.remaining, arguments.scheduler, arguments.wait)
    jobs, cores = arguments.jobs or 1, core_count()
    if jobs > cores:
        console.note(f"running {counted(cores, 'job')}, one for each core")
    return solve_locally(plan, study.remaining, min(jobs, cores))


def _follow(study: Study, finishing: Finishing) -> None:
    total = len(study.remaining)
    with closing(finishing), console.progress("study") as advance:
        for number, (case, outcome) in enumerate(finishing, 1):
            study.add(case, outcome)
            verdict = ": ".join(filter(None, [outcome.status, outcome.reason]))
            console.note(f"[{number}/{total}] {case}: {verdict}")
            for message in outcome.warnings:
                warn(message, None)
            advance(number / total)


def _listing(table: Table) -> str:
    def text(value: Any) -> str:
        return f"{value:.4g}" if isinstance(value, float) else "-" if value is None else str(value)

    names = [LABEL, *table.varied, *table.figures, "status"]
    lines = [names, *([text(row[name]) for name in names] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)


def _require_success(table: Table, path: Path) -> None:
    if failed := [row for row in table.rows if row["status"] != OK]:
        all_refused = all(row["status"] == BAD_INPUT for row in table.rows)
        raise (InputError if all_refused else ConvergenceError)(
            f"{len(failed)} of {counted(len(table.rows), 'case')} failed; see {path}. "
            f"The first: {failed[0]['reason']}"
        )
