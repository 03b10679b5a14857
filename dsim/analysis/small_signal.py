"""`.ac`, and a transistor's small-signal parameters along a sweep."""

import math
from collections.abc import Iterator

import numpy as np

from dsim.analysis.initial import operating_point
from dsim.analysis.point import Point
from dsim.analysis.workbench import Workbench, solving
from dsim.arrays import Floats
from dsim.circuit.small_signal import admittances, response
from dsim.netlist import AC
from dsim.solver.linear import LinearSolver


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
        gds, gm, _, gmb = admittances(t, u, 0.0, solver)[0]
        capacitance = admittances(t, u, frequency, solver).imag / (2 * math.pi * frequency)
        own = {"gm": gm, "gds": gds, "gmb": gmb}
        own |= {f"c{'dgsb'[i]}{'dgsb'[j]}": c for (i, j), c in np.ndenumerate(capacitance)}
        own["ft"] = abs(gm) / (2 * math.pi * own["cgg"]) if own["cgg"] > 0 else 0.0
        columns |= {f"{name}({t.name})": float(value) for name, value in own.items()}
    return columns
