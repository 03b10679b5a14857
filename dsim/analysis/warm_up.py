"""Compile the kernels that assemble a transistor's equations. It is run as a process of its own.

A first run begins with the LU's kernels, and numba compiles on one core. By the time that run
needs these, they are in the cache.
"""

from dsim.circuit import Circuit, CircuitSystem
from dsim.deck import read_deck
from dsim.discrete import DeviceEquations
from dsim.shipped import shipped_folder
from dsim.solver.options import SolverOptions


def warm_up() -> None:
    """On an example deck, whose models are the usual ones."""
    deck = read_deck(shipped_folder() / "decks" / "nmos_transfer.cir")
    temperatures = deck.options.temperature, deck.options.nominal_temperature
    circuit = Circuit(deck, lambda device: DeviceEquations(device, *temperatures))
    system = CircuitSystem(circuit, SolverOptions(), circuit.dc_values)
    u = circuit.transistors[0].device.electrostatics.neutral
    system.read(system.advance(u, 0 * u))
    system.linearize(u)


if __name__ == "__main__":
    warm_up()
