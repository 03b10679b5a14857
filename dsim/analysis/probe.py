"""One transistor out of its circuit, with its drain tied to its source, as for a measurement."""

import numpy as np

from dsim.analysis.workbench import Workbench, solving
from dsim.arrays import Floats
from dsim.circuit.small_signal import admittances
from dsim.discrete.fields import fields_of
from dsim.netlist import Options, Transistor
from dsim.netlist.deck import between_sources
from dsim.results import Fields, Statistics
from dsim.solver.linear import LinearSolver
from dsim.solver.options import SolverOptions


class Probe:
    """Starts in equilibrium, and reads the state that it was last moved to."""

    def __init__(self, transistor: Transistor, options: Options, solver: SolverOptions) -> None:
        bench = Workbench(between_sources(transistor, [0.0] * 4, options), solver, Statistics())
        self._instance = bench.circuit.transistors[0]
        self._linear = LinearSolver(bench.statistics, reuse=False)
        self._where = "at zero bias"
        with solving(self._where):
            self._path = bench.from_equilibrium(bench.circuit, bench.circuit.dc_values)

    def move_to(self, gate: float, bulk: float) -> None:
        """Voltages against the source. Raises ConvergenceError."""
        self._where = f"at Vgs = {gate:g} V, Vbs = {bulk:g} V with the drain tied to the source"
        with solving(self._where):
            self._path.move_to(np.array([0.0, gate, 0.0, bulk]))

    def admittances(self, frequency: float) -> Floats:
        """In S: the current into a terminal by the voltage of another, in the order d, g, s, b."""
        with solving(self._where):
            return admittances(self._instance, self._path.u, frequency, self._linear)

    def fields(self) -> Fields:
        return fields_of(self._instance.device, self._path.u[self._instance.unknowns])
