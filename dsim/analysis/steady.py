"""`.op` and `.dc`."""

import copy
import math
from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from dsim.analysis.initial import operating_point
from dsim.analysis.memory import memory_needed, memory_room
from dsim.analysis.point import Point
from dsim.analysis.small_signal import transistor_columns
from dsim.analysis.workbench import Workbench, solving
from dsim.arrays import Floats
from dsim.circuit.circuit import Circuit, Instance
from dsim.discrete.interpolation import interpolated
from dsim.errors import ConvergenceError, silenced
from dsim.netlist import Sweep
from dsim.results import Statistics
from dsim.solver.lu.threads import WORTH_A_THREAD, in_turn, thread_count
from dsim.solver.newton import Diverged


def steady_points(bench: Workbench, sweeps: tuple[Sweep, ...]) -> Iterator[Point]:
    """Each point from the one before; each curve from the start of the curve before."""
    if len(sweeps) > 1 and all(sweep.over == "source" for sweep in sweeps):
        yield from _family(bench, sweeps)
        return
    total = math.prod(len(sweep.values) for sweep in sweeps)
    first: Point | None = None
    latest: Point | None = None
    for count, (swept, current, sources) in enumerate(_steps(bench, sweeps)):
        circuit = current.circuit
        new_curve = not sweeps or count % len(sweeps[0].values) == 0
        before = first if new_curve else latest
        with solving(_describe_bias(current, sources, swept)):
            if before is None or before.sources is None:
                path = operating_point(current, sources)
            elif before.circuit is not circuit:
                path = current.path(circuit, _solved_again(current, before), before.sources)
            elif new_curve:
                path = current.path(circuit, before.state, before.sources)
            path.move_to(sources)
            row = swept | current.system(circuit, sources).read(path.u).row
            row |= transistor_columns(current, path.u)
        latest = Point(row, (count + 1) / total, circuit, path.u, sources)
        first = latest if new_curve else first
        yield latest


def _family(bench: Workbench, sweeps: tuple[Sweep, ...]) -> Iterator[Point]:
    """Curves over sources, several at a time."""
    steps = [(swept, sources) for swept, _, sources in _steps(bench, sweeps)]
    length = len(sweeps[0].values)

    def curve(own: Workbench, first: int, start: Floats | ConvergenceError) -> Iterator[Point]:
        if isinstance(start, ConvergenceError):
            raise start
        own = copy.copy(own)
        own.circuit = own.build(own.deck)  # with no past, so no bit depends on which thread it is
        path = own.path(own.circuit, start, steps[first][1])
        for count, (swept, sources) in enumerate(steps[first : first + length], first + 1):
            with solving(_describe_bias(own, sources, swept)):
                path.move_to(sources)
                row = swept | own.system(own.circuit, sources).read(path.u).row
                row |= transistor_columns(own, path.u)
            yield Point(row, count / len(steps), bench.circuit, path.u, sources)

    starts = enumerate(_starts(bench, steps[::length]))
    others = _further_benches(bench, len(steps) // length)
    while batch := list(islice(starts, 1 + len(others))):
        pairs = zip([bench, *others], batch, strict=False)
        try:
            yield from in_turn([curve(own, k * length, start) for own, (k, start) in pairs])
        finally:
            for other in others:
                bench.statistics.take_over(other.statistics)


def _further_benches(bench: Workbench, curves: int) -> list[Workbench]:
    """One for each further thread that pays, and that the memory holds with room to spare."""
    if not any(t.device.size >= WORTH_A_THREAD for t in bench.circuit.transistors):
        return []
    threads = min(curves, thread_count(), memory_room().size / (2 * memory_needed(bench.deck)))
    with silenced():
        return [Workbench(bench.deck, bench.options, Statistics()) for _ in range(int(threads) - 1)]


def _starts(
    bench: Workbench, steps: list[tuple[dict[str, float], Floats]]
) -> Iterator[Floats | ConvergenceError]:
    """The first state of each curve. A failure is handed on, to be raised in its turn."""
    path = None
    try:
        for swept, sources in steps:
            with solving(_describe_bias(bench, sources, swept)):
                if path is None:
                    path = operating_point(bench, sources)
                else:
                    path = bench.path(bench.circuit, path.u, path.sources)
                path.move_to(sources)
            yield path.u
    except ConvergenceError as failure:
        yield failure


def _steps(
    bench: Workbench, sweeps: tuple[Sweep, ...]
) -> Iterator[tuple[dict[str, float], Workbench, Floats]]:
    """For each point: the swept values, a bench of the circuit that they make, and its sources."""
    original = deck = bench.deck
    applied: list[tuple[Sweep, float]] = []
    for values in product(*(sweep.values for sweep in reversed(sweeps))):
        settings = list(zip(sweeps, reversed(values), strict=True))
        changes = [(sweep, value) for sweep, value in settings if sweep.over != "source"]
        if changes != applied:
            with silenced():  # the reader has judged both ends of the sweep
                deck, applied = original.swept_to(changes), changes
            bench = bench.varied(deck)
        driven = {sweep.source: value for sweep, value in settings if sweep.over == "source"}
        sources = np.array([driven.get(source.name, source.dc) for source in deck.sources], float)
        yield {sweep.source: value for sweep, value in settings}, bench, sources


def repeated(bench: Workbench, point: Point) -> Point:
    """A steady point of the same circuit on other meshes, solved again from that solution."""
    circuit, sources = bench.circuit, point.sources
    assert sources is not None
    with solving(_describe_bias(bench, sources, {})):
        u = _solved_again(bench, point)
    row = bench.system(circuit, sources).read(u).row
    return Point(point.values | row, point.progress, circuit, u, sources)


def _solved_again(bench: Workbench, point: Point) -> Floats:
    """The state at a point's sources, in a circuit that has other values or meshes."""
    circuit, sources = bench.circuit, point.sources
    assert sources is not None
    if _kinds_of_unknowns(circuit) != _kinds_of_unknowns(point.circuit):
        return operating_point(bench, sources).u
    pairs = zip(point.circuit.transistors, circuit.transistors, strict=True)
    u = point.state * (point.circuit.thermal_voltage / circuit.thermal_voltage)
    try:
        guesses = [np.zeros(0), *(_carried_over(bench, old, u, new) for old, new in pairs)]
        guess = circuit.state(np.concatenate(guesses), point.circuit.levels(point.state, sources))
        bench.newton.linear.forget()
        return bench.newton.solve(bench.system(circuit, sources), guess)
    except Diverged:
        return operating_point(bench, sources).u


def _kinds_of_unknowns(circuit: Circuit) -> list[object]:
    """A value can change them: a contact's resistance brings a node, and `quantum` a potential."""
    return [circuit.network.nodes, *(t.device.boxes.unknowns.kinds for t in circuit.transistors)]


def _carried_over(bench: Workbench, old: Instance, u: Floats, new: Instance) -> Floats:
    """Quasi-Fermi levels carry over well; across a junction, the potential does not.

    Where lines have only moved, as with a swept length, each node keeps its own levels.
    """
    own = u[old.unknowns]
    if old.device is new.device:
        return own
    layouts = {(t.device.boxes.layout.mesh.shape, t.device.size) for t in (old, new)}
    guess = own if len(layouts) == 1 else interpolated(old.device, own, new.device)
    return bench.screened(new.device, guess)


def _describe_bias(bench: Workbench, sources: Floats, swept: dict[str, float]) -> str:
    """What is swept, then the first few other sources that are not zero."""
    units = {source.name: " V" if source.kind == "v" else " A" for source in bench.deck.sources}
    given = zip(units, sources, strict=True)
    others = [(name, value) for name, value in given if value and name not in swept][:6]
    parts = [
        f"{name} = {value:g}{units.get(name, '')}" for name, value in [*swept.items(), *others]
    ]
    return f"at {', '.join(parts) or 'zero bias'}"
