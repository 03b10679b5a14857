"""Transistors that are not flat and lateral, and any device in its eight orientations.

The decks in extract/devices were written for these tests. Their lengths follow from their cards.
"""

from dataclasses import replace
from pathlib import Path

from dsim.deck import read_deck
from dsim.device import Box, Mesh

FOLDER = Path(__file__).parent / "extract" / "devices"


def shaped(name, models=None, **params):
    return read_deck(FOLDER / f"{name}.cir", params=params, models=models)


def _moved(device, mesh, move_box, sides):
    def all_of(parts):
        return [replace(part, box=move_box(part.box)) for part in parts]

    return replace(
        device,
        mesh=mesh,
        regions=all_of(device.regions),
        dopings=all_of(device.dopings),
        contacts=all_of(device.contacts),
        interfaces=all_of(device.interfaces),
        channels=[replace(c, side=sides.get(c.side, c.side)) for c in all_of(device.channels)],
    )


def mirrored(device):
    mesh = Mesh(-device.mesh.x[::-1], device.mesh.y)
    sides = {"left": "right", "right": "left"}
    return _moved(device, mesh, lambda b: Box(-b.x1, -b.x0, b.y0, b.y1), sides)


def transposed(device):
    sides = {"top": "left", "left": "top", "bottom": "right", "right": "bottom"}
    mesh = Mesh(device.mesh.y, device.mesh.x)
    dopings = [replace(each, axis="x" if each.axis == "y" else "y") for each in device.dopings]
    device = replace(device, dopings=dopings)
    return _moved(device, mesh, lambda b: Box(b.y0, b.y1, b.x0, b.x1), sides)


def orientations(device):
    """The device itself, and then its seven images."""
    for turn in [mirrored, transposed] * 4:
        yield device
        device = turn(device)
