"""`.op` and `.dc`."""

import math
from collections.abc import Iterator

from dsim.analysis.initial import operating_point
from dsim.analysis.point import Point
from dsim.analysis.small_signal import transistor_columns
from dsim.analysis.workbench import Workbench, solving
from dsim.arrays import Floats
from dsim.netlist import Sweep
from dsim.solver.continuation import Continuation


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
        with solving(describe_bias(bench, sources, swept)):
            if path is None or start is None:
                path = operating_point(bench, sources)
            elif new_curve:
                path = bench.path(circuit, *start)
            path.move_to(sources)
            if new_curve:
                start = path.u, sources
            row = swept | bench.system(circuit, sources).read(path.u).row
            row |= transistor_columns(bench, path.u)
        yield Point(row, (count + 1) / total, circuit, path.u)


def describe_bias(bench: Workbench, sources: Floats, swept: dict[str, float]) -> str:
    """The swept sources, then the first few others that are not zero."""
    values = dict(zip(bench.deck.sources, sources, strict=True))
    others = [s for s in values if s.name not in swept and values[s]][:6]
    shown = [s for s in values if s.name in swept] + others
    units = {"v": "V", "i": "A"}
    return "at " + (
        ", ".join(f"{s.name} = {values[s]:g} {units[s.kind]}" for s in shown) or "zero bias"
    )
