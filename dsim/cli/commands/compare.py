"""`dsim compare`: a sweep beside the ballistic limit and the double-gate compact model."""

import argparse
from functools import partial

from dsim.cli.charting import chart
from dsim.cli.flags import shared, values
from dsim.deck import parse_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_deck_arguments(parser)
    shared.add_output_argument(parser)
    shared.add_solver_argument(parser)
    shared.add_transistor_argument(parser)
    shared.add_channel_arguments(parser)
    add = parser.add_argument_group("the ballistic limit").add_argument
    add(
        "--ballistic",
        choices=("closed", "subbands", "degenerate"),
        default="closed",
        help="Natori's closed form (the default), sum over subbands, or cold saturated limit",
    )
    add(
        "--valleys", metavar="MV", type=values.positive, help="fix Mv; by default from the subbands"
    )
    add = parser.add_argument_group("the double-gate compact model").add_argument
    add(
        "--fit",
        metavar="KEY=VALUE",
        nargs="*",
        type=values.assignment,
        action="extend",
        help="the published mobility, with any of mu0, a, b and c set to X or FRONT,BACK",
    )
    add("--vsat", metavar="CM/S", type=values.positive, help="the saturation velocity (1e7)")


def execute(arguments: argparse.Namespace) -> None:
    from dsim.workflows.compare import comparable, compare

    deck = shared.load_deck(arguments)
    fit = {key: [*map(parse_number, text.split(","))] for key, text in arguments.fit or ()}
    job = partial(
        compare,
        deck,
        transistor=arguments.transistor,
        ballistic=arguments.ballistic,
        valleys=arguments.valleys,
        fit=None if arguments.fit is None else fit,
        vsat=arguments.vsat,
        solver=shared.solver_options(arguments),
    )
    names = {analysis: f"compare{analysis[2:]}" for analysis in comparable(deck)}  # dc2: compare2
    files = (name + suffix for name in names.values() for suffix in (".csv", ".png"))
    folder = shared.output_folder(arguments, *files)
    for analysis, name in names.items():
        chart(folder, name, partial(job, analysis=analysis))
