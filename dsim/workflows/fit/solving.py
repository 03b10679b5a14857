"""What a worker does for a fit: solve one fixture at some biases, or differentiate it there."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from dsim.analysis.breakdown import Breakdown
from dsim.analysis.sensitivity import Sensitivities
from dsim.analysis.workbench import Workbench
from dsim.arrays import Floats, Mask
from dsim.circuit.perturbation import Row, columns_at
from dsim.device import Mesh
from dsim.discrete.interpolation import resampled, tabulated, untabulated
from dsim.errors import InputError, silenced
from dsim.netlist import Deck
from dsim.results import Statistics
from dsim.solver.continuation import Continuation
from dsim.solver.newton import Diverged
from dsim.solver.options import SolverOptions
from dsim.workflows.fit.fixture import GATE, PADS, Fixture


class State(NamedTuple):
    """A solution, in a form that outlasts small changes of the device."""

    mesh: Mesh
    device: Floats
    network: Floats


States = Sequence[State | None]


@dataclass(frozen=True, kw_only=True)
class Task:
    """`bias` is of shape (points, pads). At the points marked in `charges`, those are read."""

    fixture: Fixture
    values: Mapping[str, float]
    solver: SolverOptions
    bias: Floats
    charges: Mask
    states: States = ()  # solutions for nearby values, or for these
    is_trial: bool = False
    scales: Mapping[str, float] = field(default_factory=dict)  # of what to differentiate by


class Solved(NamedTuple):
    """Currents (A/m) or charges (C/m) at the pads, by point and pad; NaN where there is none."""

    readings: Floats
    states: States


def solve(task: Task) -> Solved:
    """A trial ends at the first point that had a solution and has none now: it is of no use."""
    readings = np.full(task.bias.shape, np.nan)
    states: list[State | None] = [None] * len(task.bias)
    try:
        bench = _bench(task)
        for k, u in enumerate(_states(bench, task)):
            if u is not None:
                row = columns_at(bench.system(bench.circuit, task.bias[k]), u, task.charges[k])
                readings[k], states[k] = _at_pads(row, task, bench), _stored(bench, u)
            elif task.is_trial and task.states[k] is not None:
                break
    except InputError:
        if not task.is_trial:
            raise
    return Solved(readings, states)


def differentiate(task: Task) -> Floats:
    """The readings at the task's `states`, by point, pad and each name in its `scales`."""
    bench = _bench(task)
    sensitivities = _sensitivities(bench, task, task.scales)
    slopes = np.zeros((*task.bias.shape, len(task.scales)))
    for k, state in enumerate(task.states):
        if (u := _restored(bench, state)) is not None:
            rows = sensitivities.at(u, task.bias[k], charges=task.charges[k]).values()
            slopes[k] = np.transpose([_at_pads(row, task, bench) for row in rows])
    return slopes


def observe(task: Task) -> Floats:
    """As an instrument would: currents, and for `charges` their derivatives by the gate (F/m)."""
    bench, readings = _bench(task), np.full(task.bias.shape, np.nan)
    by_gate = _sensitivities(bench, task, {GATE: 1.0})
    for k, u in enumerate(_states(bench, task)):
        if u is not None and task.charges[k]:
            readings[k] = _at_pads(by_gate.at(u, task.bias[k], charges=True)[GATE], task, bench)
        elif u is not None:
            row = columns_at(bench.system(bench.circuit, task.bias[k]), u)
            readings[k] = _at_pads(row, task, bench)
    return readings


def _bench(task: Task) -> Workbench:
    with silenced():
        return Workbench(task.fixture.built(task.values), task.solver, Statistics())


def _sensitivities(bench: Workbench, task: Task, scales: Mapping[str, float]) -> Sensitivities:
    def deck_at(changed: Mapping[str, float]) -> Deck:
        return task.fixture.built({**task.values, **changed})

    values = {name: task.values.get(name, 0.0) for name in scales}
    return Sensitivities(bench.circuit, values, deck_at, scales, lenient=True)


def _at_pads(row: Row, task: Task, bench: Workbench) -> Floats:
    (instance,), sums = bench.circuit.transistors, np.zeros(len(PADS))
    for label, pad in zip(instance.labels, task.fixture.pads, strict=True):
        if pad in PADS:
            sums[PADS.index(pad)] += row[f"i{label}({instance.name})"]
    return sums / bench.deck.transistors[0].width


def _stored(bench: Workbench, u: Floats) -> State:
    (instance,) = bench.circuit.transistors
    mesh, table = (
        instance.device.boxes.layout.mesh,
        tabulated(instance.device, u[instance.unknowns]),
    )
    return State(Mesh(mesh.x, mesh.y), table, u[bench.circuit.border])


def _restored(bench: Workbench, state: State | None) -> Floats | None:
    """Nodes keep their values as lines move. From another mesh, the values are interpolated."""
    device = bench.circuit.transistors[0].device
    if state is None or len(state.network) != len(bench.circuit.units):
        return None
    mesh, table = device.boxes.layout.mesh, state.device
    if mesh.shape != state.mesh.shape:
        table = resampled(table, state.mesh, mesh)
    return np.append(untabulated(device, table), state.network)


def _states(bench: Workbench, task: Task) -> Iterator[Floats | None]:
    """Each from its old state, moved as the point before it has moved; or else from that point."""
    path: Continuation | None = None
    drift: Floats | float = 0.0
    for k, bias in enumerate(task.bias):
        old = _restored(bench, task.states[k]) if task.states else None
        warm = None if old is None else _from_guess(bench, bias, old, drift)
        path = warm or _continued(bench, bias, path)
        drift = 0.0 if old is None or path is None else path.u - old
        yield None if path is None else path.u


def _from_guess(
    bench: Workbench, bias: Floats, old: Floats, drift: Floats | float
) -> Continuation | None:
    system = bench.system(bench.circuit, bias)
    bench.newton.linear.forget()
    try:
        u = bench.newton.solve(system, system.extrapolate(old, drift + 0 * old))
    except Diverged:
        return None
    return bench.path(bench.circuit, u, bias)


def _continued(bench: Workbench, bias: Floats, path: Continuation | None) -> Continuation | None:
    """Along the path if there is one and that works, or else from equilibrium."""
    try:
        onward = path or bench.from_equilibrium(bench.circuit, bias)
        onward.move_to(bias)
    except (Diverged, LinAlgError, Breakdown):
        return path and _continued(bench, bias, None)
    return onward
