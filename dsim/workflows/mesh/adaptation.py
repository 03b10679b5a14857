"""Adding mesh lines where they matter to the current of the drain, the collector or the anode.

A mesh space's gain is the change in the current when it alone is halved. Measuring it takes one
solve from the last solution, and sees all that a line can change: fields, but also where an
abrupt junction or a channel's edge falls. Each round halves the spaces with the most gain for
their cost in nodes, and only their halves are measured anew.
"""

import logging
import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dsim.analysis import Point, Simulation
from dsim.arrays import Floats
from dsim.device import Mesh
from dsim.errors import InputError, warn
from dsim.extract.richardson import extrapolate
from dsim.netlist import DC, Deck, OperatingPoint
from dsim.netlist.deck import between_sources
from dsim.results.steps import Progress, Step, unwatched
from dsim.solver.options import SolverOptions
from dsim.workflows.mesh.error import MAX_NODES, REFINEMENTS, steady_analyses

SHARE = 0.3  # of all the gain that one round takes
MARGIN = 0.9  # of the tolerance: the estimate has an error too
NO_CURRENT = 1e-6  # V; with less between drain and source, their current is only rounding


class Space(NamedTuple):
    axis: int
    low: float
    high: float


class Adapted(NamedTuple):
    """`error` is that of the drain current, as a share of the largest current on its curve."""

    deck: Deck
    error: float


def require_adaptable(deck: Deck, tolerance: float) -> None:
    """Refuse what `adapt` cannot work on."""
    if any(one.changes_circuit for one in steady_analyses(deck).values()):
        raise InputError("a mesh is adapted to sweeps of sources; this one changes the circuit")
    if len(deck.transistors) != 1:
        raise InputError(f"only one transistor's mesh can be adapted, not {len(deck.transistors)}")
    if not 1e-4 <= tolerance < 1:
        raise InputError("the tolerance is a share from 0.0001 to below 1: 0.01 is one per cent")


def adapt(
    deck: Deck,
    tolerance: float,
    solver: SolverOptions | None = None,
    progress: Progress = unwatched,
) -> Adapted:
    """Add lines until the estimated error is below the tolerance, or the mesh is too large."""
    require_adaptable(deck, tolerance)
    error = math.inf
    # The nodes that a mesh needs grow about as the inverse of its error.
    probes = _Probes(deck, solver, lambda: progress(Step("adapt", tolerance / (error or 1))))
    mesh, gains = deck.transistor().device.mesh, dict[Space, Floats]()
    while True:
        currents = probes.currents(mesh, keep=True)
        gains = {
            space: gains[space]
            if space in gains
            else probes.currents(_halved(mesh, [space])) - currents
            for space in _spaces(mesh)
        }
        # An error of second order loses three quarters when every space is halved.
        error = 4 / 3 * float(abs(np.sum(list(gains.values()), 0)).max())
        finer = _halved(mesh, _best(mesh, gains))
        full = np.prod(finer.shape) > MAX_NODES
        if error < MARGIN * tolerance or full:
            levels = [currents, *(probes.currents(mesh.refined(n)) for n in REFINEMENTS)]
            error = max(extrapolate(*values).bound for values in np.transpose(levels).tolist())
        logging.getLogger("dsim").info("%s lines: error about %.2f%%", mesh.size_text, 100 * error)
        if full and error >= tolerance:
            warn(f"the error is still {error:.2%} at the limit of {MAX_NODES:,} nodes", None)
        if error < MARGIN * tolerance or full:
            return Adapted(_on(deck, mesh), error)
        mesh = finer


class _Probes:
    """The points that stand for the deck: on its first and last curves, the point of the largest
    drain current and the one nearest to half of that.

    They are solved at fixed terminal voltages, since a circuit may force the current.
    """

    def __init__(
        self, deck: Deck, options: SolverOptions | None, pause: Callable[[], object]
    ) -> None:
        self._deck, self._options, self._pause = deck, options, pause
        transistor = deck.transistor()
        self._column = transistor.current_columns[0]
        self._alone = between_sources(transistor, [0.0] * len(transistor.nodes), deck.options)
        self._points: list[Point] = []
        self._scales: list[float] = []
        analyses, simulation = steady_analyses(deck), Simulation(deck, options)
        for analysis in analyses.values():
            points = []
            for point in simulation.points(analysis):
                points.append(point)
                pause()
            length = len(analysis.sweeps[0].values) if isinstance(analysis, DC) else 1
            for start in sorted({0, len(points) - length}):
                self._choose([p for p in points[start : start + length] if self._is_biased(p)])
        if not self._points:
            terminal = transistor.device.terminals[0]
            raise InputError(f"there is no {terminal} current to adapt the mesh to")

    def _is_biased(self, point: Point) -> bool:
        drain, *_ = self._deck.transistor().bias(point.values)
        return bool(abs(drain) > NO_CURRENT and point.values[self._column])

    def _choose(self, curve: list[Point]) -> None:
        if not curve:
            return
        sizes = np.abs([point.values[self._column] for point in curve])
        for index in sorted({sizes.argmax(), abs(sizes - sizes.max() / 2).argmin()}):
            transistor = self._deck.transistor()
            alone = between_sources(
                transistor, transistor.bias(curve[index].values), self._deck.options
            )
            self._points += Simulation(alone, self._options).points(OperatingPoint())
            self._scales.append(sizes.max())

    def currents(self, mesh: Mesh, keep: bool = False) -> Floats:
        """On a mesh, in units of their curves' largest. `keep` lets later solves start here."""
        self._pause()
        simulation = Simulation(_on(self._alone, mesh), self._options)
        points = [simulation.repeat(point) for point in self._points]
        if keep:
            self._points = points
        return np.array([point.values[self._column] for point in points]) / self._scales


def _on(deck: Deck, mesh: Mesh) -> Deck:
    return deck.with_devices(lambda device: device.remeshed(mesh))


def _spaces(mesh: Mesh) -> list[Space]:
    axes = [mesh.x] if mesh.one_dimensional else [mesh.x, mesh.y]
    return [Space(k, *ends) for k, lines in enumerate(axes) for ends in pairwise(lines)]


def _halved(mesh: Mesh, spaces: list[Space]) -> Mesh:
    x, y = ([(s.low + s.high) / 2 for s in spaces if s.axis == axis] for axis in (0, 1))
    return Mesh(np.union1d(mesh.x, x), None if mesh.one_dimensional else np.union1d(mesh.y, y))


def _best(mesh: Mesh, gains: dict[Space, Floats]) -> list[Space]:
    size = {space: abs(gain).max() for space, gain in gains.items()}
    ranked = sorted(size, key=lambda space: -size[space] / mesh.shape[1 - space.axis])
    taken = np.cumsum([size[space] for space in ranked])
    return ranked[: np.searchsorted(taken, SHARE * taken[-1]) + 1]
