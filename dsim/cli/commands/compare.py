"""`dsim compare`: a sweep beside the ballistic limit and the double-gate compact model."""

import argparse
from typing import Any

from dsim.cli import arguments as shared
from dsim.cli import console
from dsim.cli.charted_table import ChartedTable
from dsim.deck import parse_number
from dsim.errors import InputError, warn
from dsim.netlist import DC, OperatingPoint

FIT_KEYS = ("mu0", "a", "b", "c")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_deck_arguments(parser)
    shared.add_output_argument(parser)
    shared.add_solver_argument(parser)
    shared.add_transistor_argument(parser)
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
    from dsim.output.plots.comparison import comparison_figure

    transistor, settings = deck.transistor(arguments.transistor), _compact_settings(arguments)
    comparison = Comparison(
        transistor, deck.options, arguments.ballistic, arguments.valleys, **settings
    )
    folder = shared.output_folder(arguments)
    simulation = Simulation(deck, shared.solver_options(arguments))
    for number, analysis in enumerate(analyses or [DC(())], 1):
        name = "compare" if number == 1 else f"compare{number}"
        swept = [sweep.source for sweep in analysis.sweeps]
        table, rows = ChartedTable(folder, name), []
        with console.progress(name) as advance:
            for point in simulation.points(analysis):
                bias = {source: point.values[source] for source in swept}
                rows.append(bias | comparison.row(point.values, point.fields()[transistor.name]))
                table.add(rows[-1])
                advance(point.progress)
        _warn_above_limit(rows, swept)
        table.finish(comparison_figure(rows, swept, deck.title))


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


def _warn_above_limit(rows: list[dict[str, Any]], swept: list[str]) -> None:
    if above := [row for row in rows if (row["ballistic_ratio"] or 0) > 1]:
        worst = max(above, key=lambda row: row["ballistic_ratio"])
        bias = ", ".join(f"{source} = {worst[source]:g}" for source in swept)
        warn(
            f"drift-diffusion exceeds the ballistic limit at {len(above)} of {len(rows)} points, "
            f"by a factor of up to {worst['ballistic_ratio']:.3g} (at {bias or 'the bias'})",
            None,
        )
