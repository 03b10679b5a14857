"""`dsim fit`: calibrate a deck to measured curves, or only compare it with them."""

import argparse
from pathlib import Path

from dsim.cli.flags import shared, values
from dsim.cli.terminal import console
from dsim.cli.terminal.fit_listing import fit_lines
from dsim.deck.commands.free import bounds
from dsim.deck.syntax.parameters import Scope
from dsim.errors import InputError
from dsim.results.steps import Step
from dsim.solver.lu.threads import core_count
from dsim.workflows.fit import POINTS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_deck_arguments(parser)
    add = parser.add_argument
    add("data", metavar="DATA", type=Path, nargs="+", help="measured files, or folders of them")
    purpose = f"how many of the measured currents it works on ({POINTS}); it is judged on all"
    add("--points", metavar="N", type=values.count, default=POINTS, help=purpose)
    shared.add_given_argument(parser)
    shared.add_output_argument(parser)
    shared.add_solver_argument(parser)
    shared.add_transistor_argument(parser)
    add = parser.add_mutually_exclusive_group().add_argument
    add(
        "--free",
        metavar="NAME=LOW:HIGH",
        type=values.assignment,
        nargs="+",
        action="extend",
        help="fit these .param values or model coefficients, and not those of the deck's .free",
    )
    add("--no-fit", action="store_true", help="only compare")
    shared.add_worker_arguments(parser, usual="all")


def execute(arguments: argparse.Namespace) -> None:
    from dsim.measured.collection import read_measurements
    from dsim.workflows.fit.job import fit

    deck = shared.load_deck(arguments)
    free: dict[str, tuple[float, float]] | None = {} if arguments.no_fit else None
    for name, text in arguments.free or ():
        try:
            free = {**(free or {}), name: bounds(text, Scope(deck.parameter_values))}
        except InputError as error:
            raise InputError(f"--free {name}: {error.cause}") from None
    data = read_measurements(arguments.data, arguments.given)
    for one in data:
        console.note(f"{Path(one.name).name}: {one.describe()}")
    folder = arguments.output or shared.DEFAULT_FOLDER
    with shared.worker_pool(arguments, core_count()) as pool, console.progress(_show) as progress:
        result = fit(
            deck,
            data,
            free=free,
            transistor=arguments.transistor,
            points=arguments.points,
            solver=shared.solver_options(arguments) if arguments.solver else None,
            pool=pool,
            folder=folder,
            progress=progress,
        )
    if not arguments.quiet:
        console.say("\n".join(fit_lines(result.details)))
    console.note(f"{console.elapsed():.1f} s; files are in {folder}")


def _show(step: Step) -> None:
    if step.row:
        console.note(f"trial {step.row['trial']}: misfit {step.row['misfit']:.3g} (1 is good)")
