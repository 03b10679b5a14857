"""`dsim figures`: redraw the figures of Gates's report."""

import argparse

from dsim.cli.flags import shared
from dsim.cli.terminal import console
from dsim.errors import InputError
from dsim.output.csv_table import write_csv
from dsim.output.plots.canvas import save_figure
from dsim.results.table import rows_of
from dsim.workflows.report import TITLES, report_figures


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "figures", metavar="FIGURE", nargs="*", help=f"any of {', '.join(TITLES)} (all)"
    )
    shared.add_quiet_argument(parser)
    shared.add_output_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    numbers = list(dict.fromkeys(arguments.figures or TITLES))
    if unknown := [number for number in numbers if number not in TITLES]:
        raise InputError(f"figure '{unknown[0]}' is not one of {', '.join(TITLES)}")
    stems = {number: f"figure_{number.replace('.', '_')}" for number in numbers}
    names = (stem + suffix for stem in stems.values() for suffix in (".csv", ".png"))
    folder = shared.output_folder(arguments, *names)
    with console.progress() as progress:
        for number, table, figure in report_figures(numbers, progress):
            write_csv(folder / f"{stems[number]}.csv", rows_of(table))
            save_figure(figure, folder / f"{stems[number]}.png")
            console.note(f"wrote {folder / stems[number]}.csv and .png")
