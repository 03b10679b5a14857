"""The linear response about a steady state, from the exact Jacobian."""

import numpy as np

from dsim.arrays import Floats
from dsim.circuit.circuit import Circuit, Instance
from dsim.circuit.system import CircuitSystem
from dsim.discrete import Rates
from dsim.solver.jacobian import Jacobian
from dsim.solver.linear import LinearSolver
from dsim.solver.options import SolverOptions


def response(
    circuit: Circuit, u: Floats, excitation: Floats, frequency: float, solver: LinearSolver
) -> dict[str, complex]:
    """The result columns for sources with these complex amplitudes, at a frequency in Hz."""
    network, rate = circuit.network, complex(0, 2 * np.pi * frequency)
    system = CircuitSystem(circuit, SolverOptions(), circuit.dc_values, Rates(rate))
    _, jacobian = system.linearize(u)
    admittance = network.conductance + rate * network.capacitance
    driven, injected = network.driven @ excitation, network.injected @ excitation
    push = np.zeros(len(u), complex)
    for t in circuit.transistors:
        push[t.unknowns] = t.device.on_contacts(driven[t.levels] / circuit.thermal_voltage)
    push[circuit.border] = -(circuit.to_equations @ (admittance @ driven + injected))
    change, _ = solver.solve(jacobian, push / jacobian.scale)
    levels = circuit.levels(change, excitation)
    flows, currents = admittance @ levels + injected, []
    for t in circuit.transistors:
        t.device.evaluate(u[t.unknowns], Rates(rate))
        currents.append(t.width * t.device.terminals(t.groups, True).gradient @ change[t.unknowns])
        np.add.at(flows, t.levels, currents[-1])
    return circuit.row(levels, flows, currents)


def admittances(t: Instance, u: Floats, frequency: float, solver: LinearSolver) -> Floats:
    """One device's matrix, in S: each terminal's current by each one's voltage."""
    device, state, ports = t.device, u[t.unknowns], len(t.levels)
    t.groups.follow(state)
    device.evaluate(state, Rates(complex(0, 2 * np.pi * frequency) if frequency else 0.0))
    jacobian = Jacobian([device.assemble(state, np.zeros(ports), t.groups)[1]])
    gradient = t.width / device.medium.thermal_voltage * device.terminals(t.groups, True).gradient
    pushes = [device.on_contacts(unit) for unit in np.eye(ports, dtype=gradient.dtype)]
    inner = gradient @ np.transpose([solver.solve(jacobian, push)[0] for push in pushes])
    if not t.resistances.any():
        return inner
    return np.linalg.solve(np.eye(ports) + inner * t.resistances, inner)
