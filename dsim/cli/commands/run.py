"""`dsim run`: simulate a deck's analyses."""

import argparse
from pathlib import Path

from dsim.cli.flags import shared, values
from dsim.cli.terminal import console, interruption, listings
from dsim.errors import InputError
from dsim.extract.merit import Figures, figures_of_merit
from dsim.netlist import Deck
from dsim.netlist.analyses import by_name
from dsim.output import printing
from dsim.output.csv_table import write_csv
from dsim.output.run_files import MESH, RunFiles
from dsim.output.text import counted
from dsim.results.steps import KeptFields, Progress, Step, unwatched
from dsim.results.table import rows_of

MESH_ERROR, SENSITIVITY = "mesh_error.csv", "sensitivity"
Axes = dict[str, tuple[str, ...]]  # the swept columns of each analysis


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
        type=values.number,
        help="add conductances, capacitances and fT to .op and .dc, at FREQ in Hz (1meg); "
        "0 is quasi-static",
    )
    add(
        "--sensitivity",
        metavar="NAME,...",
        default=(),
        help="add derivatives by these .param values, model coefficients, sources or temp to .op "
        "and .dc, and rank what each does to the figures of merit",
    )
    add(
        "--error-estimate",
        action="store_true",
        help="solve on finer meshes too, and report the error of the deck's own",
    )
    add(
        "--adapt",
        metavar="TOL",
        type=values.positive,
        help="first add mesh lines until the main current's error is below TOL, such as 0.01",
    )
    shared.add_channel_arguments(parser, threshold=True)
    shared.add_solver_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    from dsim.workflows.mesh.adaptation import adapt, require_adaptable
    from dsim.workflows.mesh.error import mesh_error, steady_analyses
    from dsim.workflows.run import axes_by_name, run, runnable
    from dsim.workflows.sensitivity import checked_names, ranking

    deck = runnable(shared.load_deck(arguments), arguments.cv)
    solver, tolerance = shared.solver_options(arguments), arguments.adapt
    if (names := checked_names(deck, arguments.sensitivity)) and tolerance:
        raise InputError("--sensitivity does not go with --adapt: include mesh.inc, and run again")
    if tolerance:
        require_adaptable(deck, tolerance)
    if arguments.error_estimate:
        steady_analyses(deck)
    swept = axes_by_name(deck)
    files = _files(arguments, deck, swept)
    prints = not (arguments.quiet and files.are_wanted)
    show = _printer(deck, swept, files.are_wanted) if prints else unwatched
    with files.recording(console.elapsed), interruption.unmasked():
        if tolerance:
            with console.progress() as progress:
                before, (deck, error) = deck, adapt(deck, tolerance, solver, progress)
            old, new = (one.transistor().device.mesh for one in (before, deck))
            files.summary["adapt"] = {"tolerance": tolerance, "error": error, "lines": new.shape}
            files.add_mesh(old, new, error)
        with console.progress(files.add, show) as progress:
            kept, into = files.needs, files.results
            run(deck, fields=kept, sensitivity=names, solver=solver, progress=progress, into=into)
        _report_figures(figures_of_merit(deck, files.results), files)
        if names and (ranked := ranking(deck, files.results, names)).points:
            files.add_chart(SENSITIVITY, ranked)
            console.note("\n".join(listings.sensitivity_lines(ranked)))
        if arguments.error_estimate:
            with console.progress() as progress:
                errors = mesh_error(deck, files.results, solver=solver, progress=progress)
            files.summary["mesh_error"] = errors.details
            if files.folder:
                write_csv(files.claim(MESH_ERROR), rows_of(errors))
            if prints:
                console.say("\n".join(["", *listings.mesh_error_lines(errors.details)]))
    points = counted(sum(files.summary["points"].values()), "point")
    iterations = counted(files.summary["newton_iterations"], "Newton iteration")
    where = f"; files are in {files.folder}" if files.folder else ""
    console.note(f"{points}, {iterations}, {console.elapsed():.1f} s{where}")


def _files(arguments: argparse.Namespace, deck: Deck, swept: Axes) -> RunFiles:
    fields: KeptFields = arguments.fields or ("last" if deck.wants_fields else "none")
    makes_files = arguments.plot or arguments.adapt or arguments.sensitivity
    makes_files = makes_files or arguments.fields in ("last", "all")
    folder = arguments.output or (shared.DEFAULT_FOLDER if makes_files else None)
    if fields != "none" and not folder:
        console.note("the deck's output card asks for fields: add -o DIR to save them")
    return RunFiles(
        deck,
        str(arguments.deck),
        swept,
        folder=folder,
        rawfile=arguments.rawfile,
        plot=arguments.plot,
        fields=fields,
        extras=[MESH] * bool(arguments.adapt)
        + [MESH_ERROR] * arguments.error_estimate
        + [f"{SENSITIVITY}.*"] * bool(arguments.sensitivity),
    )


def _printer(deck: Deck, swept: Axes, outlasts_reader: bool) -> Progress:
    """Prints each point as a line of its analysis's table."""
    analyses, begun = by_name(deck.analyses), set[str]()

    def show(step: Step) -> None:
        kind, axes, row = analyses[step.stage].kind, swept[step.stage], step.row or {}
        expressions = deck.printed.get(kind) or printing.default_expressions(kind, row)
        shown, first = printing.printed_row(row, axes, expressions), step.stage not in begun
        lines = [""] if first and begun else []
        begun.add(step.stage)
        if first and axes:
            lines.append(printing.header_line(shown))
        lines.append(printing.value_line(shown) if axes else printing.listing(shown))
        if not console.say("\n".join(lines)) and not outlasts_reader:
            raise BrokenPipeError

    return show


def _report_figures(figures: Figures, files: RunFiles) -> None:
    """They go to standard error, so that standard output stays one table."""
    if figures or figures.left_out:
        files.summary.update(figures.numbers | figures.details)
        files.summary.update(
            conditions=figures.conditions, left_out=figures.left_out, curves=figures.curves
        )
        console.note("\n".join(listings.figure_lines(figures)))
