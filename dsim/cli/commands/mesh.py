"""`dsim mesh`: draw each device of a deck."""

import argparse

import numpy as np

from dsim.arrays import Mask
from dsim.cli.flags.shared import add_deck_arguments, add_output_argument, load_deck, output_folder
from dsim.cli.terminal import console
from dsim.device import Device
from dsim.device.layout import Layout
from dsim.errors import InputError
from dsim.netlist import Options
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
    from dsim.output.plots.structure import structure_figure

    # One picture for each device, named after the first transistor that uses it.
    users = {id(t.device): t for t in reversed(deck.transistors)}
    for transistor in reversed(users.values()):
        path = folder / (
            "mesh.png" if len(users) == 1 else f"mesh_{file_safe(transistor.name)}.png"
        )
        channel = _channel_cells(transistor.device, deck.options)
        save_figure(structure_figure(transistor.device, channel), path)
        console.say(str(path))


def _channel_cells(device: Device, options: Options) -> Mask:
    """The cells that the solver gives to the inversion-layer law."""
    from dsim.discrete.boxes import Boxes
    from dsim.discrete.columns import channel_columns
    from dsim.discrete.medium import Medium

    boxes = Boxes(Layout(device))
    medium = Medium(boxes, options.temperature, options.nominal_temperature)
    cells = np.zeros(boxes.cells.shape, bool)
    for columns in channel_columns(boxes, medium):
        cells.flat[columns.cells] = True
    return cells
