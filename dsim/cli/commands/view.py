"""`dsim view`: one HTML page, on which maps and cuts follow a chosen point."""

import argparse

from dsim.cli.flags import shared, values
from dsim.cli.terminal import console
from dsim.errors import ConvergenceError
from dsim.results import Result

PAGE = "view.html"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_deck_arguments(parser)
    shared.add_output_argument(parser, f"the folder for {PAGE} ({shared.DEFAULT_FOLDER})")
    shared.add_solver_argument(parser)
    shared.add_transistor_argument(parser)
    shared.add_analysis_argument(parser)
    parser.add_argument(
        "--points",
        metavar="N",
        type=values.count,
        help="at how many points to keep the inside (as many as fit in about 10 MB)",
    )


def execute(arguments: argparse.Namespace) -> None:
    from dsim.output.page.document import plotting_library, write_page
    from dsim.workflows.view import solve_for_page

    plotting_library()
    deck, solver = shared.load_deck(arguments), shared.solver_options(arguments)
    name = deck.transistor(arguments.transistor).name
    path = shared.output_folder(arguments, PAGE) / PAGE

    def write(result: Result | None) -> None:
        if result and result.points:
            write_page(path, result, name, deck.printed.get(result.kind, ()))
            held = f"{len(result.fields)} of {result.points} points"
            console.note(f"wrote {path}, with the inside of {name} at {held}; open it in a browser")

    which = {"analysis": arguments.analysis, "points": arguments.points}
    try:
        with console.progress() as progress:
            result = solve_for_page(deck, name, solver=solver, progress=progress, **which)
    except ConvergenceError as error:
        write(error.partial)
        raise
    write(result)
