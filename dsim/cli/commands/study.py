"""`dsim study`: run a deck for many cases, and tabulate their figures of merit."""

import argparse
from pathlib import Path
from typing import Any

from dsim.cli.flags import shared
from dsim.cli.terminal import console
from dsim.errors import ConvergenceError, InputError
from dsim.output.text import counted
from dsim.results import Result
from dsim.results.table import rows_of
from dsim.workflows.study.case_file import read_cases
from dsim.workflows.study.cases import LABEL, combined, listed
from dsim.workflows.study.folder import TABLE
from dsim.workflows.study.outcome import BAD_INPUT, OK

MARKS = "vth_method", "channel_length", "extrinsic", "floating_body"  # the details that are shown


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_deck_arguments(parser)
    shared.add_output_argument(parser)
    shared.add_channel_arguments(parser, threshold=True)
    shared.add_solver_argument(parser)
    parser.add_argument("--no-plot", action="store_true", help="draw no trends")
    group = parser.add_argument_group("the cases")
    shared.add_vary_argument(group)
    group.add_argument(
        "--cases", metavar="FILE.csv", type=Path, help="a column for each name, a row a case"
    )
    shared.add_worker_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    from dsim.workflows.study.job import study

    deck, folder = shared.load_deck(arguments), arguments.output or shared.DEFAULT_FOLDER
    variations = [read_cases(arguments.cases, deck)] if arguments.cases else []
    variations += [listed(name, text) for name, text in arguments.vary]
    if not variations:
        raise InputError("nothing is varied: add --vary NAME=A,B,C or --cases FILE.csv")
    with shared.worker_pool(arguments) as pool, console.progress() as progress:
        table = study(
            deck,
            combined(variations),
            pool,
            folder=folder,
            plot=not arguments.no_plot,
            solver=shared.solver_options(arguments),
            progress=progress,
        )
    if not arguments.quiet:
        console.say(_listing(table))
    done = counted(table.details["solved"], "case")
    console.note(f"{done} run, {console.elapsed():.1f} s; files are in {folder}")
    if reasons := table["reason"][table["status"] != OK].tolist():
        raise (InputError if all(table["status"] == BAD_INPUT) else ConvergenceError)(
            f"{len(reasons)} of {counted(table.points, 'case')} failed; see {folder / TABLE}. "
            f"The first: {reasons[0]}"
        )


def _listing(table: Result) -> str:
    def text(value: Any) -> str:
        return f"{value:.4g}" if isinstance(value, float) else "-" if value is None else str(value)

    marks = [name for name in table if name.partition("(")[0] in MARKS and name not in table.axes]
    names = [LABEL, *table.axes, *table.details["figures"], *marks, "status"]
    lines = [names, *([text(row[name]) for name in names] for row in rows_of(table))]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)
