"""`dsim run`: simulate a deck's analyses."""

import argparse
from dataclasses import replace
from pathlib import Path

from dsim.cli import arguments as shared
from dsim.cli.run_figures import report_figures
from dsim.cli.running import Run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_deck_arguments(parser)
    shared.add_output_argument(
        parser, "write CSV files and summary.json here (out, if another flag makes files)"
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
    add(
        "--error-estimate",
        action="store_true",
        help="solve on finer meshes too, and report the error of the deck's own",
    )
    add(
        "--adapt",
        metavar="TOL",
        type=shared.positive,
        help="first add mesh lines until the drain current's error is below TOL, such as 0.01",
    )
    shared.add_solver_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    deck = shared.load_deck_to_run(arguments)
    if arguments.cv:
        deck = replace(deck, options=replace(deck.options, cv_frequency=arguments.cv))
    if arguments.adapt or arguments.error_estimate:
        from dsim.cli import mesh_accuracy

        mesh_accuracy.check_request(deck, arguments)
    run = Run(deck, shared.solver_options(arguments), arguments)
    with run.recording():
        if arguments.adapt:
            mesh_accuracy.adapt_mesh(run, arguments.adapt)
        run.simulate()
        report_figures(run)
        if arguments.error_estimate:
            mesh_accuracy.report_mesh_error(run)
