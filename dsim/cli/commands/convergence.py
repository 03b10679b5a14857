"""`dsim convergence`: the solver comparison of section 4.6 of Gates's report."""

import argparse
from typing import Any

from dsim.cli import arguments as shared
from dsim.cli import console
from dsim.cli.charted_table import ChartedTable
from dsim.errors import InputError
from dsim.netlist import DC, Deck, Sweep
from dsim.netlist.analyses import steady_by_name
from dsim.shipped import shipped_folder

DRAIN_VOLTAGES = {"linear": "0.05", "saturation": "5"}
LINE = "{:<11} {:<24} {:>10} {:>14} {:>9} {:>8} {:>7} {:>14}"
SHOWN = ("iterations", "factorizations", "cut_steps", "failures", "seconds", "current_change")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Without a deck: the shipped 2 um NMOS, in its linear and saturation regions."
    shared.add_deck_arguments(parser, nargs="?")
    shared.add_output_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    regions = _own_regions(arguments) if arguments.deck else _shipped_regions(arguments)
    folder = shared.output_folder(arguments)
    from dsim.output.plots.convergence import convergence_figure
    from dsim.workflows.convergence import VARIANTS, Trial, trials, variants_of

    table = ChartedTable(folder, "convergence")
    done: dict[str, list[Trial]] = {region: [] for region in regions}
    console.say(LINE.format("region", "variant", *SHOWN))
    for region, (deck, sweeps) in regions.items():
        with console.progress(region) as advance:
            for trial in trials(deck, sweeps, advance):
                done[region].append(trial)
                row = {"region": region} | trial.row(done[region])
                table.add(row)
                console.say(_line(row))
    if len(variants_of(deck)) < len(VARIANTS):
        console.note("the deck has no channel, so the mobility laws were not compared")
    table.finish(convergence_figure(done, deck.title))


Regions = dict[str, tuple[Deck, tuple[Sweep, ...]]]


def _own_regions(arguments: argparse.Namespace) -> Regions:
    """Each steady analysis of the deck, by its usual name."""
    deck = shared.load_deck(arguments)
    steady = steady_by_name(deck.analyses)
    if not (steady and deck.transistors):
        raise InputError(f"{arguments.deck} needs a transistor, and a .dc or .op to try it on")
    return {name: (deck, a.sweeps if isinstance(a, DC) else ()) for name, a in steady.items()}


def _shipped_regions(arguments: argparse.Namespace) -> Regions:
    if "vd" in dict(arguments.set):
        raise InputError("the two regions set vd themselves; to choose it, name a deck")
    regions: Regions = {}
    for region, drain in DRAIN_VOLTAGES.items():
        changes = {
            "deck": shipped_folder() / "decks" / "nmos_transfer.cir",
            "set": [*arguments.set, ("vd", drain)],
        }
        regions[region] = _own_regions(argparse.Namespace(**vars(arguments) | changes))["dc"]
    return regions


def _line(row: dict[str, Any]) -> str:
    change = row["current_change"]
    counts = [row[name] for name in ("region", "variant", *SHOWN[:4])]
    line = LINE.format(*counts, f"{row['seconds']:.2f}", "" if change is None else f"{change:.1e}")
    return f"{line}\n    {row['outcome']}" if row["failures"] else line
