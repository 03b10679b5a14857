"""`dsim mobility`: effective mobility against effective field, or mobility along the channel."""

import argparse
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import Any

from dsim.cli.charting import chart
from dsim.cli.flags import shared, values
from dsim.cli.terminal import console
from dsim.errors import InputError
from dsim.output import printing
from dsim.output.csv_table import write_csv
from dsim.results import Result
from dsim.results.steps import Step, unwatched
from dsim.results.table import rows_of

_OF_A_SWEEP = "e_eff", "mu_eff", "n_inv", "e_eff_lab", "mu_eff_lab", "mu_eff_cv"
SHOWN = *_OF_A_SWEEP, "position", "e_total", "mobility"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_deck_arguments(parser, nargs="*")
    shared.add_output_argument(parser)
    shared.add_solver_argument(parser)
    shared.add_transistor_argument(parser)
    shared.add_channel_arguments(parser)
    shared.add_vary_argument(parser)
    add = parser.add_argument
    add(
        "--position",
        metavar="UM",
        type=values.coordinate,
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
        type=values.coordinate,
        help="instead: local mobility and total field along the channel, at this depth",
    )
    add = parser.add_argument_group("from measured curves, alone or beside a deck's").add_argument
    add(
        "--data",
        metavar="FILE",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        help="a long transistor's Id-Vg, and split C-V: gate to channel, and the whole gate",
    )
    add("--tox", metavar="UM", type=values.size, help="the equivalent oxide, if there is no C-V")
    shared.add_given_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    from dsim.measured.mobility_table import read_mobilities
    from dsim.workflows.mobility.curves import labelled, mobility
    from dsim.workflows.study.cases import combined, listed

    along = arguments.depth is not None
    if along and (arguments.split_cv or arguments.measured or arguments.position is not None):
        raise InputError("--depth does not go with --position, --split-cv or --measured")
    measured = [(path.name, *read_mobilities(path)) for path in arguments.measured]
    if not (arguments.deck or arguments.data):
        raise InputError("give a deck, or measured curves with --data")
    if (along and arguments.data) or (not arguments.data and (arguments.tox or arguments.given)):
        raise InputError("--tox and --given go with --data, and --depth does not")
    if arguments.data:
        extracted = _from_measurements(arguments, measured)
        measured.append(("measured", extracted["e_eff"], extracted["mu_eff"]))
    if not arguments.deck:
        return
    paths = list(dict.fromkeys(arguments.deck))
    distinct = len({path.stem for path in paths}) == len(paths)
    decks = {p.stem if distinct else str(p): shared.load_deck(arguments, p) for p in paths}
    job = partial(
        mobility,
        labelled(decks, combined([listed(name, text) for name, text in arguments.vary])),
        transistor=arguments.transistor,
        position=arguments.position,
        split_cv=arguments.split_cv,
        depth=arguments.depth,
        solver=shared.solver_options(arguments),
    )
    name, show = "profile" if along else "mobility", partial(_print, set())
    folder = shared.output_folder(arguments)
    chart(folder, name, job, unwatched if arguments.quiet else show, measured=measured)


def _from_measurements(arguments: argparse.Namespace, points: list[Any]) -> Result:
    """Beside a deck's mobility they get a table of their own, and share its plot."""
    from dsim.measured.collection import read_measurements
    from dsim.workflows.mobility.measured import described, measured_mobility

    data = read_measurements(arguments.data, arguments.given)
    job, folder = partial(measured_mobility, data, arguments.tox), shared.output_folder(arguments)
    if arguments.deck:
        write_csv(folder / "mobility_measured.csv", rows_of(result := job()))
    else:
        show = unwatched if arguments.quiet else partial(_print, set())
        result = chart(folder, "mobility", job, show, measured=points)
    console.note(described(result))
    return result


def _print(begun: set[str], step: Step) -> None:
    """A row begins with its swept sources, of which those of other decks are None."""
    row = step.row or {}
    swept = takewhile(lambda name: name not in SHOWN, row)
    shown = {name: row[name] for name in (*swept, *SHOWN) if row.get(name) is not None}
    heading = [] if step.stage in begun else [row.get("case"), printing.header_line(shown)]
    begun.add(step.stage)
    console.say("\n".join(filter(None, [*heading, printing.value_line(shown)])))
