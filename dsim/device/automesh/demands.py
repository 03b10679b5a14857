"""The spaces that a device's corners, gated surfaces and doping profiles ask for, in um."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from dsim.arrays import Floats
from dsim.device.automesh.outline import Surface, gated_surfaces
from dsim.device.automesh.spacing import Demand, gradual
from dsim.device.doping import Doping, falloff, flank, on_mesh, sample
from dsim.device.gating.route import FIELD_OXIDE
from dsim.device.grading import debye_length
from dsim.device.layout import Layout, doping_along
from dsim.device.mesh import Mesh
from dsim.device.pieces import gate_cells

# How fast spaces may grow: by this share of the distance from what asks for them.
GROWTH = 0.45
CHANNEL_GROWTH = 0.2  # along a gated surface
INSULATOR_GROWTH = 0.7
FAST_GROWTH = 1.4  # where the solution is nearly flat: deep in a gate, and around corners

CORNER = 0.6  # the space at a fixed line, over the narrower stretch beside it
GATE_EDGE = 1.5  # the space at a gate's edge, in oxide thicknesses
PINCH_OFF = 0.008  # of a gate's length: from this space up, a channel's columns grow slowly
GATE_COLUMNS = 28.0  # the least along a gate
INSULATOR_ROW = 0.04  # the first in an insulator, over its thickness plus the gate's length
DEPLETION_ROWS = 8.0  # across the layer that a gate depletes
BIASED_DEPTH = 2.2  # times that layer, as under 4 V at the body: so far, rows grow only with depth

# The rows under a gated surface: the first (um), its growth, and for how many of it that holds.
INVERSION_ROWS = 1e-4, 0.38, 20  # the first is about kT/qE at the full gate voltage
CONFINED_ROWS = 3e-4, 0.1, 12  # quantum confinement spreads the layer over some nanometres
GATE_ROWS = 0.4, 0.4, 15  # in a polysilicon gate; here the first is in Debye lengths
CONFINED_GATE_ROWS = 0.2, 0.25, 25
ROW_PER_OXIDE = 0.01  # under a thick oxide the field is weaker, and the first row this much deeper
DEEPEST_ROW = 1.1e-3  # um; in a channel, whatever the oxide

LOG_STEP = 1.3  # the change of a profile's logarithm from line to line...
ROOT_STEP = 0.17  # ...and that of its square root, over the peak's: this resolves a halo's tail
DEBYE = 0.22  # carriers smooth out whatever is finer than this share of the local Debye length
ABRUPT = 0.3  # the space at an abrupt junction, in Debye lengths of its lighter side
# Profiles get no finer spaces than these shares of their distance from a gate.
REMOTE_BELOW, REMOTE_BESIDE = 0.1, 0.7

_LEAST_DOPING = 1e14  # cm^-3; less than this bends no band within a device
_BENDING = 42.0  # kT/q: the band bending at which a surface inverts, about one band gap
_DEPTHS = np.geomspace(1e-4, 0.999, 60)  # as shares of the semiconductor under a surface


class Demands:
    """Of a device, from its layout on the fixed lines."""

    def __init__(self, layout: Layout, dopings: Sequence[Doping]) -> None:
        gates = gate_cells(layout)
        self._layout, self._body = layout, layout.semiconductor & ~gates
        self._confined = bool(layout.device.models.confined)
        self._surfaces = list(gated_surfaces(layout, gates))
        self._thinnest = min((surface.oxide for surface in self._surfaces), default=math.inf)
        self._dopings = [on_mesh(d, layout.mesh) for d in dopings]
        domains = set(layout.domain[self._body].tolist())
        self._spans = [self._body_span(axis) for axis in (0, 1)]
        self._in_body = [d for d in self._dopings if not d.domains or domains & set(d.domains)]
        self._background = self._lightest_doping()

    @property
    def has_gate(self) -> bool:
        """Whether any surface of the semiconductor faces a conductor across an insulator."""
        return bool(self._surfaces)

    def along(self, axis: int) -> list[Demand]:
        """All of them along x (0) or y (1)."""
        profiles = list(self._profiles(axis))
        demands = [*self._corners(axis), *profiles]
        for surface in self._surfaces:
            across = surface.axis == axis
            demands += self._under(surface) if across else self._beside(surface, profiles)
        return demands

    def abrupt_edges(self, axis: int) -> Iterator[tuple[float, float]]:
        """Where a doping ends in a step, and the space wanted there."""
        low, high = self._spans[axis]
        for doping in self._in_body:
            if doping.concentration and len(distances := flank(doping, axis)) == 1:
                lighter = min(abs(doping.concentration), self._background)
                space = ABRUPT * debye_length(max(lighter, _LEAST_DOPING))
                for side, sense in zip(doping.box.sides(axis), (-1, 1), strict=True):
                    if low < (edge := side + sense * distances[0]) < high:
                        yield edge, min(space, GATE_EDGE * self._thinnest)

    def _lines(self, axis: int) -> Floats:
        return self._layout.mesh.y if axis else self._layout.mesh.x

    def _body_span(self, axis: int) -> tuple[float, float]:
        cells = np.flatnonzero(self._body.any(1 - axis))
        return tuple(self._lines(axis)[[cells[0], cells[-1] + 1]]) if len(cells) else (0.0, 0.0)

    def _corners(self, axis: int) -> Iterator[Demand]:
        lines = self._lines(axis)
        widths = np.diff(lines)
        for line, width in zip(lines[1:-1], np.minimum(widths[:-1], widths[1:]), strict=True):
            yield Demand([line], [CORNER * width], FAST_GROWTH)

    def _under(self, surface: Surface) -> Iterator[Demand]:
        """Rows for the inversion layer and the depleted layer."""
        span = min(surface.position, surface.reach), max(surface.position, surface.reach)
        depths = _DEPTHS * (span[1] - span[0])
        way = surface.position + surface.inwards * depths
        middle = (surface.low + surface.high) / 2
        doping = doping_along(self._layout, self._dopings, surface.axis, way, middle)
        debye = debye_length(np.maximum(abs(doping), _LEAST_DOPING))
        if surface.of_gate:
            confined = self._confined and self._layout.device.models.coefficient("quantum.gate")
            first, growth, count = CONFINED_GATE_ROWS if confined else GATE_ROWS
            first = math.hypot(
                first * debye[0], 0 if confined else 2 * ROW_PER_OXIDE * surface.oxide
            )
            yield Demand(*_rows(surface, first, growth, count), FAST_GROWTH, span)
            return
        first, growth, count = CONFINED_ROWS if self._confined else INVERSION_ROWS
        first = min(math.hypot(first, ROW_PER_OXIDE * surface.oxide), debye[0] / 2)
        if surface.oxide <= FIELD_OXIDE * self._thinnest:
            first = min(first, CONFINED_ROWS[0] if self._confined else DEEPEST_ROW)
        yield Demand(*_rows(surface, first, growth, count), GROWTH, span)
        if shortest := self._shortest_gate(surface.axis):
            space = INSULATOR_ROW * (shortest + surface.oxide)
            yield Demand([surface.position], [space], INSULATOR_GROWTH)
        bending = np.cumsum(np.diff(depths**2, prepend=0) / (2 * debye**2))
        depleted = math.exp(np.interp(math.log(_BENDING), np.log(bending), np.log(depths)))
        depths = depleted * np.array([0, 1, BIASED_DEPTH])[:: surface.inwards]
        spaces = np.maximum(depths, depleted) / DEPLETION_ROWS
        yield Demand(surface.position + surface.inwards * depths, spaces, GROWTH, span)

    def _shortest_gate(self, axis: int) -> float:
        """The length of the shortest surface with this normal that has ends; 0 if none has."""
        low, high = self._spans[1 - axis]
        ended = [s for s in self._surfaces if s.axis == axis and (low < s.low or s.high < high)]
        return min((s.high - s.low for s in ended), default=0.0)

    def _beside(self, surface: Surface, profiles: list[Demand]) -> Iterator[Demand]:
        """Columns along a channel. A gate over the whole of a uniform device needs none."""
        if surface.of_gate or surface.oxide > FIELD_OXIDE * self._thinnest:
            return
        span, body = (surface.low, surface.high), self._spans[1 - surface.axis]
        length, space = surface.high - surface.low, GATE_EDGE * surface.oxide
        edges = [edge for edge in span if body[0] < edge < body[1]]
        for edge in edges:
            yield Demand([edge], [space], GROWTH, span)
            yield Demand([edge], [space], REMOTE_BESIDE)
            yield Demand([edge], [math.hypot(space, PINCH_OFF * length)], CHANNEL_GROWTH, span)
        for positions, spaces, *_ in profiles:
            positions, spaces = np.asarray(positions), np.asarray(spaces)
            yield Demand(positions, gradual(positions, spaces, CHANNEL_GROWTH), GROWTH, span)
            spaces = gradual(positions, np.hypot(spaces, PINCH_OFF * length), CHANNEL_GROWTH)
            yield Demand(positions, spaces, CHANNEL_GROWTH, span)
        if edges or profiles:
            yield Demand(span, [length / GATE_COLUMNS] * 2, FAST_GROWTH, span)

    def _profiles(self, axis: int) -> Iterator[Demand]:
        span = self._spans[axis]
        for edge, space in self.abrupt_edges(axis):
            yield Demand([edge], np.hypot(space, self._remoteness([edge], axis)), GROWTH, span)
        for doping in self._in_body:
            sides = [
                (side, sense)
                for side, sense, end in zip(doping.box.sides(axis), (-1, 1), span, strict=True)
                if sense * (end - side) > 0
            ]
            if sides and len(distances := flank(doping, axis)) > 1:
                middles, spaces = self._across_flank(doping, axis, distances)
                for side, sense in sides:
                    positions = (side + sense * middles)[::sense]
                    wanted = np.hypot(spaces[::sense], self._remoteness(positions, axis))
                    yield Demand(positions, gradual(positions, wanted, GROWTH), GROWTH, span)

    def _across_flank(self, doping: Doping, axis: int, distances: Floats) -> tuple[Floats, Floats]:
        """The spaces that resolve a profile, halfway between these distances from its box."""
        values = abs(doping.concentration * falloff(doping, axis, distances))
        peak = max(values.max(), self._background / 2)  # so a profile that fades asks ever less
        total = values + min(self._background, peak / 3)
        steps = np.hypot(
            np.diff(np.log(total)) / LOG_STEP, np.diff(np.sqrt(values / peak)) / ROOT_STEP
        )
        spaces = 1 / (steps / np.diff(distances) + 1e-2 / distances[-1])
        smoothed = DEBYE * debye_length(np.sqrt(total[:-1] * total[1:]))
        return (distances[:-1] + distances[1:]) / 2, np.hypot(spaces, smoothed)

    def _lightest_doping(self) -> float:
        """The least sum of dopants in the body. Below this, any profile is lost among the rest."""
        inner = np.array([0.01, 0.5, 0.99])  # shares of each cell's sides
        x, y = (self._lines(axis) for axis in (0, 1))
        probe = Mesh(*((at[:-1, None] + np.outer(np.diff(at), inner)).ravel() for at in (x, y)))
        cells = np.ix_(*(np.arange(count) // len(inner) for count in probe.shape))
        total, domain = np.zeros(probe.shape), self._layout.domain[cells]
        for doping in self._in_body:
            reached = np.isin(domain, doping.domains) if doping.domains else 1
            total += abs(sample(doping, probe)) * reached
        found = total[self._body[cells]]
        return max(float(found.min()) if found.size else 0.0, _LEAST_DOPING)

    def _remoteness(self, positions: Sequence[float] | Floats, axis: int) -> Floats:
        """The finest space worth having so far from the gates; zero in a device without any."""
        at, distances = np.asarray(positions), []
        for s in self._surfaces:
            low, high = (s.position, s.position) if s.axis == axis else (s.low, s.high)
            distance = np.maximum(np.maximum(low - at, at - high), 0) + s.oxide - self._thinnest
            distances.append((REMOTE_BELOW if s.axis == axis else REMOTE_BESIDE) * distance)
        return np.min(distances, 0) if distances else np.zeros(len(at))


def _rows(surface: Surface, first: float, growth: float, count: float) -> tuple[Floats, Floats]:
    """Positions and spaces that grow from a surface, down to `count` times the first space."""
    depths = np.array([0, count * first])[:: surface.inwards]
    return surface.position + surface.inwards * depths, first + growth * depths
