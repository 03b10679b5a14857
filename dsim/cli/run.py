"""`dsim run`: simulate a deck's analyses."""

import argparse
from dataclasses import replace
from pathlib import Path

from dsim.cli import arguments as shared
from dsim.cli.run_figures import report_figures
from dsim.cli.running import Run
from dsim.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_deck_arguments(parser)
    shared.add_output_argument(
        parser, "write CSV files and summary.json here (with --plot or --fields, by default: out)"
    )
    add = parser.add_argument
    add("-r", "--rawfile", metavar="RAWFILE", type=Path, help="write a SPICE rawfile")
    add("--plot", action="store_true", help="draw the curves, and maps of the last point")
    add(
        "--fields",
        nargs="?",
        const="last",
        choices=("last", "all", "none"),
        help="save the fields of the last point, or of all, as NetCDF and VTK",
    )
    add(
        "--cv",
        metavar="FREQ",
        nargs="?",
        const=1e6,
        type=shared.positive,
        help="add gm, gds, gmb, capacitances and fT to .op and .dc, at FREQ in Hz (1meg)",
    )
    shared.add_solver_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    deck = shared.load_deck(arguments)
    if not deck.analyses:
        raise InputError(f"{arguments.deck} has nothing to run: add .op, .dc, .ac or .tran")
    if arguments.cv:
        deck = replace(deck, options=replace(deck.options, cv_frequency=arguments.cv))
    run = Run(deck, shared.solver_options(arguments), arguments)
    # Work that changes the deck goes before `simulate`; work on `run.results` goes after it and
    # adds to `run.summary`. Whatever ends the block, the run's files are completed.
    with run.recording():
        run.simulate()
        report_figures(run)
