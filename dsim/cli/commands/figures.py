"""`dsim figures`: redraw the figures of Gates's report."""

import argparse
from typing import TYPE_CHECKING

from dsim.cli import arguments as shared
from dsim.cli import console, interruption
from dsim.errors import InputError
from dsim.output.csv_table import rows_of, write_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from dsim.workflows.report import Curves

TITLES = {
    "2.4": "electron drift velocity",
    "3.1": "expected effective mobility of the local model",
    "4.6a": "drain current at Vds = 50 mV",
    "4.6b": "drain current at Vds = 5 V",
    "5.3": "electrons, local model",
    "5.4": "holes, local model",
    "5.5": "electrons, hybrid model",
    "5.6": "holes, hybrid model",
}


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
    folder = shared.output_folder(arguments)
    from dsim.output.plots.canvas import save_figure

    with console.progress("figures") as advance:
        for done, number in enumerate(numbers, 1):
            curves, figure = _draw(number, f"Figure {number}: {TITLES[number]}")
            stem = folder / f"figure_{number.replace('.', '_')}"
            rows = (
                row | {"case": label}
                for label in curves
                for row in map(dict, rows_of(curves[label]))
            )
            write_csv(stem.with_suffix(".csv"), rows)
            save_figure(figure, stem.with_suffix(".png"))
            console.note(f"wrote {stem}.csv and .png")
            advance(done / len(numbers))


def _draw(number: str, title: str) -> tuple["Curves", "Figure"]:
    from dsim.output.plots.mobility import Curve, mobility_figure
    from dsim.output.plots.report import current_figure, velocity_figure
    from dsim.workflows import report

    if number == "2.4":
        return (curves := report.drift_velocities()), velocity_figure(curves, title)
    if number.startswith("4.6"):
        curves = report.transfer_curves(0.05 if number == "4.6a" else 5.0)
        return curves, current_figure(curves, title)
    electron, bulk = number not in ("5.4", "5.6"), {}
    if number == "3.1":
        curves = report.expected_mobilities()
    else:
        model = "local" if number in ("5.3", "5.4") else "hybrid"
        curves = report.effective_mobilities(electron, model, interruption.check)
        bulk = report.effective_mobilities(electron, "bulk", interruption.check)
    solid, dotted = ([Curve(k, electron, v) for k, v in group.items()] for group in (curves, bulk))
    everything = curves | {f"{label} surfmodel=bulk": columns for label, columns in bulk.items()}
    return everything, mobility_figure(solid, title, bulk=dotted)
