"""`dsim new`: write the deck of a transistor or a capacitor."""

import argparse
import shlex
from pathlib import Path

from dsim.cli.flags import shared, values
from dsim.cli.terminal import console
from dsim.deck.templates import KINDS
from dsim.extract.description import describe
from dsim.workflows.new import deck_path, new_deck


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", metavar="KIND", type=str.lower, help=", ".join(KINDS))
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        type=values.assignment,
        action="extend",
        nargs="+",
        default=[],
        help="length, tox and xj in um, nsub in cm^-3, vdd, or any other .param of the deck",
    )
    shared.add_output_argument(parser, "the folder for KIND.cir (the current one)")
    shared.add_quiet_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    folder = arguments.output or Path()
    deck = new_deck(arguments.kind, dict(arguments.set), folder)
    if not arguments.quiet:
        path = deck_path(arguments.kind, folder)
        console.say(f"wrote {path}: {deck.title}")
        for line in describe(deck.transistor().device):
            console.say(f"  {line}")
        console.say(f"Try: dsim run {shlex.quote(str(path))} --plot")
