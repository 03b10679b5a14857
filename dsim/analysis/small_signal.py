"""`.ac`, and a transistor's small-signal parameters along a sweep."""

import math
from collections.abc import Iterator

import numpy as np

from dsim.analysis.initial import operating_point
from dsim.analysis.point import Point
from dsim.analysis.workbench import Workbench, solving
from dsim.arrays import Floats
from dsim.circuit.circuit import Instance
from dsim.circuit.small_signal import admittances, response
from dsim.device.pieces import capacitor_gate
from dsim.device.terminals import capacitance_names, conductance_names
from dsim.netlist import AC
from dsim.solver.linear import LinearSolver

#: Hz; stands for zero. Im(Y)/omega involves no difference, so it keeps its digits at any frequency,
#: and this one is slow beside the filling of an inversion layer even at 40 K.
_STATIC = 1e-150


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
    A capacitor also has cqs, its quasi-static capacitance.
    """
    frequency = bench.deck.options.cv_frequency
    if frequency is None:
        return {}
    solver = LinearSolver(bench.statistics, reuse=False)
    return {
        f"{name}({t.name})": float(value)
        for t in bench.circuit.transistors
        for name, value in _parameters(t, u, frequency, solver).items()
    }


def _parameters(t: Instance, u: Floats, frequency: float, solver: LinearSolver) -> dict[str, float]:
    def capacitances(hertz: float) -> Floats:
        return admittances(t, u, hertz, solver).imag / (2 * math.pi * hertz)

    layout = t.device.boxes.layout
    terminals = layout.device.terminals
    conductance, capacitance = admittances(t, u, 0.0, solver), capacitances(frequency or _STATIC)
    named = conductance_names(terminals)
    own = {name: conductance[place] for name, place in named.items()}
    own |= {name: capacitance[place] for name, place in capacitance_names(terminals).items()}
    if "gm" in named:
        control = named["gm"][1]
        # The delay is that of the current gain: the slope of Im(input / output current) by omega.
        lag = own["gpi"] * capacitance[named["gm"]] / own["gm"] if "gpi" in own and own["gm"] else 0
        storage = 2 * math.pi * (capacitance[control, control] - lag)
        own["ft"] = abs(own["gm"]) / storage if storage > 0 else 0.0
    if gate := capacitor_gate(layout):
        static = capacitances(_STATIC) if frequency else capacitance
        own["cqs"] = static.diagonal()[terminals.index(gate)]
    return own
