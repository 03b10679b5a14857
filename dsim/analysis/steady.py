"""`.op` and `.dc`."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from dsim.analysis.initial import operating_point
from dsim.analysis.point import Point
from dsim.analysis.small_signal import transistor_columns
from dsim.analysis.workbench import Workbench, solving
from dsim.arrays import Floats
from dsim.circuit.circuit import Instance
from dsim.discrete.interpolation import interpolated
from dsim.errors import silenced
from dsim.netlist import Sweep
from dsim.solver.newton import Diverged


def steady_points(bench: Workbench, sweeps: tuple[Sweep, ...]) -> Iterator[Point]:
    """Each point from the one before; each curve from the start of the curve before."""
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
    pairs = zip(point.circuit.transistors, circuit.transistors, strict=True)
    u = point.state * (point.circuit.thermal_voltage / circuit.thermal_voltage)
    try:
        guesses = [np.zeros(0), *(_carried_over(bench, old, u, new) for old, new in pairs)]
        guess = circuit.state(np.concatenate(guesses), point.circuit.levels(point.state, sources))
        bench.newton.linear.forget()
        return bench.newton.solve(bench.system(circuit, sources), guess)
    except Diverged:
        return operating_point(bench, sources).u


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
