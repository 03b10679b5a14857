"""`dsim mobility`: effective mobility against effective field, or mobility along the channel."""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dsim.cli import arguments as shared
from dsim.cli import console
from dsim.cli.charted_table import ChartedTable
from dsim.cli.mobility_cases import load_cases
from dsim.cli.varying import add_vary_argument
from dsim.errors import ConvergenceError, InputError, warn
from dsim.output import printing
from dsim.results.table import columns_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from dsim.workflows.mobility.sweep import MobilitySweep

Row = dict[str, Any]
SHOWN = ("e_eff", "mu_eff", "n_inv", "e_eff_lab", "mu_eff_lab", "mu_eff_cv")
SHOWN_ALONG = ("position", "e_total", "mobility")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_deck_arguments(parser, nargs="+")
    shared.add_output_argument(parser)
    shared.add_solver_argument(parser)
    shared.add_transistor_argument(parser)
    add_vary_argument(parser)
    add = parser.add_argument
    add(
        "--position",
        metavar="UM",
        type=shared.coordinate,
        help="where along the channel (its middle)",
    )
    add("--split-cv", action="store_true", help="also take the charge from split C-V")
    add(
        "--measured",
        metavar="FILE.csv",
        type=Path,
        action="append",
        default=[],
        help="lay your own points (e_eff, mu_eff) over the plot",
    )
    add(
        "--depth",
        metavar="UM",
        type=shared.coordinate,
        help="instead: local mobility and total field along the channel, at this depth",
    )


def execute(arguments: argparse.Namespace) -> None:
    from dsim.measured.mobility_table import read_mobilities
    from dsim.workflows.mobility.sweep import MobilitySweep, NeverInverted

    along = arguments.depth is not None
    if along and (arguments.split_cv or arguments.measured or arguments.position is not None):
        raise InputError("--depth does not go with --position, --split-cv or --measured")
    measured = [(path.name, *read_mobilities(path)) for path in arguments.measured]
    decks = load_cases(arguments)
    sweeps = {
        label: MobilitySweep(deck, deck.transistor(arguments.transistor), arguments.position, label)
        for label, deck in decks.items()
    }
    table = ChartedTable(shared.output_folder(arguments), "profile" if along else "mobility")
    sources = dict.fromkeys(name for sweep in sweeps.values() for name in sweep.swept)
    found: dict[str, list[Row]] = {}
    failures: list[ConvergenceError] = []
    for label, sweep in sweeps.items():
        try:
            for row in _rows(sweep, label, arguments):
                table.add(sources | row | ({"case": label} if label else {}))
                if not arguments.quiet:
                    _print(row, sweep.swept, label, first=label not in found)
                found.setdefault(label, []).append(row)
        except NeverInverted as error:
            if len(sweeps) == 1:
                raise
            warn(str(error), None)
        except ConvergenceError as error:
            failures.append(ConvergenceError(f"{label}: {error}") if label else error)
    if found:
        titles = {deck.title for deck in decks.values()}
        title = titles.pop() if len(titles) == 1 else ""
        table.finish(_figure(sweeps, found, title, measured, along))
    if failures:
        raise ConvergenceError("\n".join(map(str, failures)))
    if not found:
        raise InputError("none of the channels inverts")


def _rows(sweep: "MobilitySweep", label: str, arguments: argparse.Namespace) -> Iterator[Row]:
    solver = shared.solver_options(arguments)
    with console.progress(label or "mobility") as advance:
        if arguments.depth is None:
            yield from sweep.rows(solver, split_cv=arguments.split_cv, advance=advance)
        else:
            yield from sweep.profile(arguments.depth, solver, advance)


def _print(row: Row, swept: tuple[str, ...], label: str, first: bool) -> None:
    shown = {name: row[name] for name in (*swept, *SHOWN, *SHOWN_ALONG) if name in row}
    heading = [label, printing.header_line(shown)] if first else []
    console.say("\n".join(filter(None, [*heading, printing.value_line(shown)])))


def _figure(
    sweeps: dict[str, "MobilitySweep"],
    found: dict[str, list[Row]],
    title: str,
    measured: list,
    along: bool,
) -> "Figure":
    from dsim.output.plots.mobility import Curve, mobility_figure, profile_figure

    curves = []
    for label, rows in found.items():
        sweep, parts = sweeps[label], defaultdict(list)
        for row in rows:
            outer = (f"{source}={row[source]:g}" for source in sweep.swept[1:])
            parts[" ".join([label, *outer]).strip()].append(row)
        curves += [Curve(name, sweep.cutter.electron, columns_of(v)) for name, v in parts.items()]
    return profile_figure(curves, title) if along else mobility_figure(curves, title, measured)
