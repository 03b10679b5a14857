"""`dsim convergence`: the solver comparison of section 4.6 of Gates's report."""

import argparse
from functools import partial

from dsim.cli.charting import chart
from dsim.cli.flags import shared
from dsim.cli.terminal import console
from dsim.results.steps import Step

LINE = "{:<11} {:<24} {:>10} {:>14} {:>9} {:>8} {:>7} {:>14}"
SHOWN = ("iterations", "factorizations", "cut_steps", "failures", "seconds", "current_change")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Without a deck: the shipped 2 um NMOS, in its linear and saturation regions."
    shared.add_deck_arguments(parser, nargs="?")
    shared.add_output_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    from dsim.workflows.convergence import convergence, regions_of, shipped_regions

    if arguments.deck:
        regions = regions_of(shared.load_deck(arguments))
    else:
        regions = shipped_regions(**shared.deck_changes(arguments))
    folder = shared.output_folder(arguments, "convergence.csv", "convergence.png")
    console.say(LINE.format("region", "variant", *SHOWN))
    chart(folder, "convergence", partial(convergence, regions), _print)


def _print(step: Step) -> None:
    row = step.row or {}
    change = row["current_change"]
    counts = [row[name] for name in ("region", "variant", *SHOWN[:4])]
    line = LINE.format(*counts, f"{row['seconds']:.2f}", "" if change is None else f"{change:.1e}")
    console.say(f"{line}\n    {row['outcome']}" if row["failures"] else line)
