"""`dsim compare`: a sweep beside the ballistic limit and the double-gate compact model."""

import argparse
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dsim.cli import arguments as shared
from dsim.cli import console, interruption
from dsim.deck import parse_number
from dsim.errors import DsimWarning, InputError
from dsim.netlist import DC, OperatingPoint
from dsim.output.csv_table import CsvStream
from dsim.results.table import numbered

if TYPE_CHECKING:
    from dsim.analysis import Point
    from dsim.extract.comparison import Comparison

FIT_KEYS = ("mu0", "a", "b", "c")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_deck_arguments(parser)
    shared.add_output_argument(parser)
    shared.add_solver_argument(parser)
    parser.add_argument("--transistor", metavar="NAME", help="which one, if the deck has several")
    add = parser.add_argument_group("the ballistic limit").add_argument
    add(
        "--ballistic",
        choices=("closed", "subbands", "degenerate"),
        default="closed",
        help="Natori's closed form (the default), sum over subbands, or cold saturated limit",
    )
    add(
        "--valleys", metavar="MV", type=shared.positive, help="fix Mv; by default from the subbands"
    )
    add = parser.add_argument_group("the double-gate compact model").add_argument
    add(
        "--fit",
        metavar="KEY=VALUE",
        nargs="*",
        type=shared.assignment,
        action="extend",
        help=f"the published mobility, with any of {', '.join(FIT_KEYS)} set to X or FRONT,BACK",
    )
    add("--vsat", metavar="CM/S", type=shared.positive, help="the saturation velocity (1e7)")


def execute(arguments: argparse.Namespace) -> None:
    deck = shared.load_deck(arguments)
    analyses = [a for a in deck.analyses if isinstance(a, DC)]
    if not (analyses or any(isinstance(a, OperatingPoint) for a in deck.analyses)):
        raise InputError(f"{arguments.deck} has nothing to compare: add .dc or .op")
    if arguments.valleys and arguments.ballistic == "subbands":
        raise InputError("--valleys has no meaning in the sum over subbands")
    from dsim.analysis import Simulation
    from dsim.extract.comparison import Comparison

    transistor, settings = deck.transistor(arguments.transistor), _compact_settings(arguments)
    comparison = Comparison(
        transistor, deck.options, arguments.ballistic, arguments.valleys, **settings
    )
    folder = shared.output_folder(arguments)
    simulation = Simulation(deck, shared.solver_options(arguments))
    analyses = analyses or [DC(())]
    for name, analysis in zip(numbered("compare" for _ in analyses), analyses, strict=True):
        swept = [sweep.source for sweep in analysis.sweeps]
        points = simulation.points(analysis)
        rows = _tabulate(points, comparison, transistor.name, swept, folder / f"{name}.csv")
        _warn_above_limit(rows, swept)
        _draw(rows, swept, deck.title, folder / f"{name}.png")
        console.note(f"wrote {folder / name}.csv and .png")


def _compact_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    from dsim.compact.double_gate import MobilityFit

    settings = {"vsat": arguments.vsat} if arguments.vsat else {}
    if arguments.fit is not None:
        fit = {}
        for key, text in arguments.fit:
            if key not in FIT_KEYS or text.count(",") > 1:
                raise InputError(f"--fit takes {', '.join(FIT_KEYS)} as KEY=X or KEY=FRONT,BACK")
            fit[key] = tuple(map(parse_number, text.split(",")))
        settings["fit"] = MobilityFit(**fit)
    return settings


def _tabulate(
    points: Iterator["Point"], comparison: "Comparison", name: str, swept: list[str], path: Path
) -> list[dict[str, Any]]:
    """The rows, each on disk as soon as it is known."""
    for stale in path, path.with_suffix(".png"):
        stale.unlink(missing_ok=True)
    table, rows = CsvStream(path), []
    with console.progress(path.stem) as advance:
        for point in points:
            row = {source: point.values[source] for source in swept}
            rows.append(row | comparison.row(point.values, point.fields()[name]))
            table.add(rows[-1])
            advance(point.progress)
            interruption.check()
    return rows


def _warn_above_limit(rows: list[dict[str, Any]], swept: list[str]) -> None:
    if above := [row for row in rows if (row["ballistic_ratio"] or 0) > 1]:
        worst = max(above, key=lambda row: row["ballistic_ratio"])
        bias = ", ".join(f"{source} = {worst[source]:g}" for source in swept)
        warnings.warn(
            f"drift-diffusion exceeds the ballistic limit at {len(above)} of {len(rows)} points, "
            f"by a factor of up to {worst['ballistic_ratio']:.3g} (at {bias or 'the bias'})",
            DsimWarning,
            stacklevel=2,
        )


def _draw(rows: list[dict[str, Any]], swept: list[str], title: str, path: Path) -> None:
    from dsim.output.plots.canvas import save_figure
    from dsim.output.plots.comparison import comparison_figure

    save_figure(comparison_figure(rows, swept, title), path)
