"""`dsim cut`: band diagrams and profiles along lines through a device."""

import argparse
from typing import Any

from dsim.cli.flags import shared, values
from dsim.cli.terminal import console
from dsim.deck import parse_number
from dsim.deck.adjustable import value_of
from dsim.errors import InputError, postponed
from dsim.netlist import DC, Analysis, Deck
from dsim.netlist.slips import SWEPT
from dsim.output.csv_table import write_csv
from dsim.results.table import rows_of, title_at


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_deck_arguments(parser)
    shared.add_output_argument(parser)
    shared.add_solver_argument(parser)
    shared.add_transistor_argument(parser)
    shared.add_analysis_argument(parser)
    parser.add_argument(
        "--at",
        metavar="NAME=VALUE",
        nargs="+",
        type=values.assignment,
        action="extend",
        default=[],
        help="the values of sources or of what is swept, or the time (where the analysis ends)",
    )
    add = parser.add_argument_group("where, in um (across and along the channel)").add_argument
    several: dict[str, Any] = {"type": values.coordinate, "action": "append", "default": []}
    add("--across", action="store_true", help="from the gate into the body, at mid-channel")
    add(
        "--along",
        metavar="DEPTH",
        nargs="?",
        help="from source to drain, at this depth (0; 0.001 for confined carriers)",
        **several,
    )
    add("--x", metavar="X", help="at this x", **several)
    add("--y", metavar="Y", help="at this y", **several)
    add("--line", metavar="X Y", nargs="+", help="through two or more points", **several)


def execute(arguments: argparse.Namespace) -> None:
    from dsim.extract.cuts import choose_line, cut_along, usual_lines
    from dsim.output.plots.canvas import save_figure
    from dsim.output.plots.cuts import cut_figure
    from dsim.workflows.cut import chosen_analysis, solve_at

    with postponed() as warnings:  # a value that is set takes the place of its sweep here
        deck = shared.load_deck(arguments)
        warnings[:] = [one for one in warnings if SWEPT not in str(one.message)]
    name, wanted = deck.transistor(arguments.transistor).name, _wanted(arguments)
    at = _point(arguments, deck, chosen_analysis(deck, arguments.analysis))
    stems = wanted or ("across", "along")
    folder = shared.output_folder(
        arguments, *(f"cut_{s}.{e}" for s in stems for e in ("csv", "png"))
    )
    with console.progress() as progress:
        solver = shared.solver_options(arguments)
        result = solve_at(deck, at, analysis=arguments.analysis, solver=solver, progress=progress)
    fields, title = result.fields[-1][name], title_at(result, -1, name)
    lines = {stem: choose_line(fields, **where) for stem, where in wanted.items()}
    lines = lines or {line.name: line for line in usual_lines(fields)}
    for stem, cut in {s: cut_along(fields, line, title) for s, line in lines.items()}.items():
        write_csv(folder / f"cut_{stem}.csv", rows_of(cut))
        save_figure(cut_figure(cut), folder / f"cut_{stem}.png")
        console.note(f"wrote {folder / f'cut_{stem}'}.csv and .png")


def _point(arguments: argparse.Namespace, deck: Deck, analysis: Analysis) -> dict[str, float]:
    """The values of --at, and those that --set and --temp give to what is swept."""
    given = [*dict(arguments.set), *["temp"] * (arguments.temp is not None)]
    swept = [sweep.source for sweep in analysis.sweeps] if isinstance(analysis, DC) else []
    fixed = {name: value_of(name, deck) for name in given if name in swept}
    return fixed | {name: parse_number(text) for name, text in arguments.at}


def _wanted(arguments: argparse.Namespace) -> dict[str, dict[str, Any]]:
    """The arguments of `choose_line`, by the names of the files."""
    wanted: dict[str, dict[str, Any]] = {"across": {}} if arguments.across else {}
    for depth in arguments.along:
        wanted["along" if depth is None else f"along{depth:g}"] = {"line": "along", "depth": depth}
    wanted |= {f"{axis}{at:g}": {axis: at} for axis in "xy" for at in getattr(arguments, axis)}
    for count, numbers in enumerate(arguments.line, 1):
        if len(numbers) % 2 or len(numbers) < 4:
            raise InputError("--line takes two or more points, as in --line X0 Y0 X1 Y1")
        points = list(zip(numbers[::2], numbers[1::2], strict=True))
        wanted["line" if count == 1 else f"line{count}"] = {"line": points}
    return wanted
