"""`.ac`, and a transistor's small-signal parameters along a sweep."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from dsim.analysis.initial import operating_point
from dsim.analysis.point import Point
from dsim.analysis.workbench import Workbench, solving
from dsim.arrays import Floats
from dsim.circuit.small_signal import admittances, response
from dsim.device.terminals import BIPOLAR, DIODE, MOSFET
from dsim.netlist import AC
from dsim.solver.linear import LinearSolver

#: The customary names of conductances: which terminal's current, by which one's voltage.
CONDUCTANCES: dict[tuple[str, ...], dict[str, tuple[int, int]]] = {
    MOSFET: {"gm": (0, 1), "gds": (0, 0), "gmb": (0, 3)},
    BIPOLAR: {"gm": (0, 1), "go": (0, 0), "gpi": (1, 1)},
    DIODE: {"gd": (0, 0)},
}


def ac_points(bench: Workbench, analysis: AC) -> Iterator[Point]:
    """The response to the sources' AC amplitudes, about their DC values."""
    circuit = bench.circuit
    with solving("at the operating point"):
        u = operating_point(bench, circuit.dc_values).u
    excitation = np.array([source.ac for source in bench.deck.sources], complex)
    solver = LinearSolver(bench.statistics, reuse=False)
    for count, frequency in enumerate(analysis.frequencies, 1):
        with solving(f"at {frequency:g} Hz"):
            row = {"frequency": frequency} | response(circuit, u, excitation, frequency, solver)
        yield Point(row, count / len(analysis.frequencies), circuit, u)


def transistor_columns(bench: Workbench, u: Floats) -> dict[str, float]:
    """If the deck asks for them: conductances at DC, capacitances at its frequency, and fT.

    cXY is dQx/dVy, so those off the diagonal are mostly negative, and rows and columns sum to zero.
    """
    frequency = bench.deck.options.cv_frequency
    if not frequency:
        return {}
    columns: dict[str, float] = {}
    solver = LinearSolver(bench.statistics, reuse=False)
    for t in bench.circuit.transistors:
        conductance = admittances(t, u, 0.0, solver)
        capacitance = admittances(t, u, frequency, solver).imag / (2 * math.pi * frequency)
        terminals = t.device.boxes.layout.device.terminals
        named = CONDUCTANCES.get(terminals) or _entries("g", t.labels)
        own = {name: conductance[place] for name, place in named.items()}
        own |= {name: capacitance[place] for name, place in _entries("c", t.labels).items()}
        if "gm" in named:
            control = named["gm"][1]
            storage = 2 * math.pi * capacitance[control, control]
            own["ft"] = abs(own["gm"]) / storage if storage > 0 else 0.0
        columns |= {f"{name}({t.name})": float(value) for name, value in own.items()}
    return columns


def _entries(prefix: str, labels: tuple[str, ...]) -> dict[str, tuple[int, int]]:
    """A name for every entry of a matrix over the terminals, such as cgd."""
    return {
        f"{prefix}{row}{column}": (i, j)
        for (i, row), (j, column) in product(enumerate(labels), repeat=2)
    }
