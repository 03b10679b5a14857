"""`dsim mesh`: draw each device of a deck."""

import argparse

from dsim.cli.flags.shared import add_deck_arguments, add_output_argument, load_deck, output_folder
from dsim.cli.terminal import console
from dsim.errors import InputError
from dsim.output.text import file_safe


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_deck_arguments(parser)
    add_output_argument(parser)


def execute(arguments: argparse.Namespace) -> None:
    deck = load_deck(arguments)
    if not deck.transistors:
        raise InputError(f"{arguments.deck} has no transistor to draw")
    folder = output_folder(arguments, "mesh.png", "mesh_*.png")

    from dsim.output.plots.canvas import save_figure
    from dsim.workflows.mesh.picture import structure_of

    # One picture for each device, named after the first transistor that uses it.
    users = {id(t.device): t for t in reversed(deck.transistors)}
    for transistor in reversed(users.values()):
        path = folder / (
            "mesh.png" if len(users) == 1 else f"mesh_{file_safe(transistor.name)}.png"
        )
        save_figure(structure_of(transistor.device, deck.options), path)
        console.say(str(path))
