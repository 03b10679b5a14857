"""Compile the kernels that assemble a transistor's equations. It is run as a process of its own.

A first run begins with the LU's kernels, and numba compiles on one core. By the time that run
needs these, they are in the cache.
"""

from dsim.deck import read_deck
from dsim.discrete import DeviceEquations, Rates
from dsim.shipped import shipped_folder


def warm_up() -> None:
    """On an example deck, whose models are the usual ones. It takes about half of the work."""
    deck = read_deck(shipped_folder() / "decks" / "nmos_transfer.cir")
    temperatures = deck.options.temperature, deck.options.nominal_temperature
    device = DeviceEquations(deck.transistor().device, *temperatures)
    u = device.electrostatics.neutral
    device.evaluate(u, Rates())
    device.advance(u, 0 * u, newton=True)
    device.terminals(device.row_groups())


if __name__ == "__main__":
    warm_up()
