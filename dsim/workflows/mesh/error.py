"""The error of a deck's mesh, from its results on meshes refined two and four times."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from dsim.analysis import Simulation
from dsim.errors import InputError
from dsim.extract.merit import figures_of_merit, unit_of
from dsim.extract.richardson import Convergence, extrapolate, extrapolate_current
from dsim.netlist import DC, Deck, OperatingPoint
from dsim.netlist.analyses import steady_by_name
from dsim.results import Result
from dsim.solver.options import SolverOptions

REFINEMENTS = 2, 4
MAX_NODES = 15_000  # the finest mesh has 16 times as many, and then needs a few GB


class PointError(NamedTuple):
    """Of one terminal current or node voltage at one point."""

    analysis: str
    where: dict[str, float]  # the swept sources
    column: str
    convergence: Convergence


class MeshError(NamedTuple):
    points: list[PointError]
    figures: dict[str, Convergence]
    left_out: dict[str, str]  # figures that a finer mesh does not give, and why


def steady_analyses(deck: Deck) -> dict[str, DC | OperatingPoint]:
    """The analyses whose mesh error can be studied, by name. Refuses a deck that has none."""
    steady = steady_by_name(deck.analyses)
    if not (steady and deck.transistors):
        raise InputError("the mesh's error is found from a transistor's .op or .dc; there is none")
    for transistor in deck.transistors:
        nx, ny = transistor.device.mesh.shape
        if nx * ny > MAX_NODES:
            raise InputError(
                f"finding the mesh's error takes 16 times its nodes, so it may have {MAX_NODES:,} "
                f"at most; that of {transistor.name} has {nx * ny:,}"
            )
    return steady


def refined(deck: Deck, factor: int) -> Deck:
    """The deck with every mesh space split into `factor`."""
    return deck.with_devices(lambda device: device.refined(factor))


def estimate_mesh_error(
    deck: Deck,
    results: Mapping[str, Result],
    options: SolverOptions,
    advance: Callable[[float], None] = lambda fraction: None,
) -> MeshError:
    """Compare the deck's own `results` with finer ones. `advance` gets the fraction done."""
    analyses = steady_analyses(deck)
    levels = [{name: results[name] for name in analyses}]
    done, total = 0.0, len(analyses) * sum(factor**2 for factor in REFINEMENTS)
    for factor in REFINEMENTS:
        simulation = Simulation(refined(deck, factor), options)
        levels.append({})
        for name, analysis in analyses.items():

            def watch(fraction: float, done: float = done, weight: int = factor**2) -> None:
                advance((done + weight * fraction) / total)

            levels[-1][name] = simulation.run(analysis, "none", watch)
            done += factor**2
    own, *finer = (figures_of_merit(deck, level) for level in levels)
    left_out = {name: why for f in finer for name, why in f.left_out.items() if name in own}
    figures = {
        name: (extrapolate_current if unit_of(name) == "A" else extrapolate)(
            own[name], *(f[name] for f in finer)
        )
        for name in own
        if name not in left_out
    }
    return MeshError(list(_point_errors(deck, levels)), figures, left_out)


def _point_errors(deck: Deck, levels: list[dict[str, Any]]) -> Iterator[PointError]:
    currents = [f"i{terminal}({t.name})" for t in deck.transistors for terminal in "dsb"]
    for name, result in levels[0].items():
        moved = [
            v for v in result if v.startswith("v(") and (result[v] != levels[1][name][v]).any()
        ]
        methods = dict.fromkeys(currents, extrapolate_current) | dict.fromkeys(moved, extrapolate)
        for row in range(result.points):
            where = {axis: float(result[axis][row]) for axis in result.axes}
            for column, method in methods.items():
                values = (float(level[name][column][row]) for level in levels)
                yield PointError(name, where, column, method(*values))
