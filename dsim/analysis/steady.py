"""`.op` and `.dc`."""

import math
from collections.abc import Iterator

import numpy as np

from dsim.analysis.initial import operating_point
from dsim.analysis.point import Point
from dsim.analysis.small_signal import transistor_columns
from dsim.analysis.workbench import Workbench, solving
from dsim.arrays import Floats
from dsim.circuit.circuit import Instance
from dsim.discrete.interpolation import interpolated
from dsim.netlist import Sweep
from dsim.solver.continuation import Continuation
from dsim.solver.newton import Diverged


def steady_points(bench: Workbench, sweeps: tuple[Sweep, ...]) -> Iterator[Point]:
    """Each point from the one before; each curve from the start of the curve before."""
    circuit = bench.circuit
    names = [source.name for source in bench.deck.sources]
    total = math.prod(len(sweep.values) for sweep in sweeps)
    path: Continuation | None = None
    start: tuple[Floats, Floats] | None = None
    for count in range(total):
        swept, rest = {}, count
        for sweep in sweeps:
            rest, index = divmod(rest, len(sweep.values))
            swept[sweep.source] = sweep.values[index]
        sources = circuit.dc_values
        sources[[names.index(name) for name in swept]] = list(swept.values())
        new_curve = not sweeps or count % len(sweeps[0].values) == 0
        with solving(_describe_bias(bench, sources, swept)):
            if path is None or start is None:
                path = operating_point(bench, sources)
            elif new_curve:
                path = bench.path(circuit, *start)
            path.move_to(sources)
            if new_curve:
                start = path.u, sources
            row = swept | bench.system(circuit, sources).read(path.u).row
            row |= transistor_columns(bench, path.u)
        yield Point(row, (count + 1) / total, circuit, path.u, sources)


def repeated(bench: Workbench, point: Point) -> Point:
    """A steady point of the same circuit on other meshes, solved again from that solution."""
    circuit, sources = bench.circuit, point.sources
    assert sources is not None
    pairs = zip(point.circuit.transistors, circuit.transistors, strict=True)
    system = bench.system(circuit, sources)
    with solving(_describe_bias(bench, sources, {})):
        try:
            guesses = [_carried_over(bench, old, point.state, new) for old, new in pairs]
            u = bench.newton.solve(
                system, np.concatenate([*guesses, point.state[point.circuit.border]])
            )
        except Diverged:
            u = operating_point(bench, sources).u
    return Point(point.values | system.read(u).row, point.progress, circuit, u, sources)


def _carried_over(bench: Workbench, old: Instance, u: Floats, new: Instance) -> Floats:
    """Quasi-Fermi levels interpolate well; across a junction, the potential does not."""
    return bench.screened(new.device, interpolated(old.device, u[old.unknowns], new.device))


def _describe_bias(bench: Workbench, sources: Floats, swept: dict[str, float]) -> str:
    """The swept sources, then the first few others that are not zero."""
    given = list(zip(bench.deck.sources, sources, strict=True))
    shown = [(source, value) for source, value in given if source.name in swept]
    shown += [(source, value) for source, value in given if value and source.name not in swept][:6]
    parts = [f"{s.name} = {value:g} {'V' if s.kind == 'v' else 'A'}" for s, value in shown]
    return f"at {', '.join(parts) or 'zero bias'}"
