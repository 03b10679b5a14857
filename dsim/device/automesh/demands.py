"""The spaces that a device's corners, gated surfaces and doping profiles ask for, in um."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from dsim.arrays import Floats
from dsim.device.automesh.outline import Surface, gate_cells, gated_surfaces
from dsim.device.automesh.spacing import Demand, gradual
from dsim.device.doping import Doping, falloff, flank, on_mesh, sample
from dsim.device.grading import debye_length
from dsim.device.layout import Layout
from dsim.device.mesh import Mesh

GROWTH = 0.4  # of a space, over the distance from what asks for it
FAST_GROWTH = 1.0  # the same where the solution is nearly flat: in gates and around corners
CORNER = 0.6  # the space at a fixed line, over the narrower stretch beside it
INVERSION_ROW = 1e-4  # um: the first row under a thin oxide, about kT/qE at full gate voltage
THIN_OXIDE = 0.01  # um; under a thicker one the field is weaker, and the first row deeper
INVERSION_GROWTH = 0.4
DEPLETION_ROWS = 6.0  # across the layer that a gate depletes
GATE_ROW = 0.5  # the first row in a polysilicon gate, in Debye lengths
GATE_COLUMNS = 12.0  # the least along a gate
GATE_EDGE = 1.5  # the space at a gate's edge, in oxide thicknesses
LOG_STEP = 1.3  # the change of a profile's logarithm from line to line...
LINEAR_STEP = 0.5  # ...and that of the profile itself, over its peak
ABRUPT = 0.3  # the space at an abrupt junction, in Debye lengths of its lighter side
REMOTE = 0.15  # profiles get no finer space than this times their distance from a gate

_LEAST_DOPING = 1e14  # cm^-3; less than this bends no band within a device
_BENDING = 42.0  # kT/q: the band bending at which a surface inverts, about one band gap
_DEPTHS = np.geomspace(1e-4, 1, 60)  # as shares of the semiconductor under a surface


class Demands:
    """Of a device, from its layout on the fixed lines."""

    def __init__(self, layout: Layout, dopings: Sequence[Doping]) -> None:
        gates = gate_cells(layout)
        self._layout, self._body = layout, layout.semiconductor & ~gates
        self._surfaces = list(gated_surfaces(layout, gates))
        self._dopings = [on_mesh(d, layout.mesh) for d in dopings if d.concentration]
        domains = set(layout.domain[self._body].tolist())
        self._in_body = [d for d in self._dopings if not d.domains or domains & set(d.domains)]

    def along(self, axis: int) -> list[Demand]:
        """All of them along x (0) or y (1)."""
        demands = [*self._corners(axis), *self._profiles(axis)]
        for surface in self._surfaces:
            demands += self._under(surface) if surface.axis == axis else self._beside(surface)
        return demands

    def abrupt_edges(self, axis: int) -> Iterator[tuple[float, float]]:
        """Where a doping ends in a step, and the space wanted there."""
        low, high = self._body_span(axis)
        for doping in self._in_body:
            if len(distances := flank(doping, axis)) == 1:
                lighter = min(abs(doping.concentration), self._background(doping))
                space = ABRUPT * debye_length(max(lighter, _LEAST_DOPING))
                for side, sense in zip(doping.box.sides(axis), (-1, 1), strict=True):
                    if low < (edge := side + sense * distances[0]) < high:
                        yield edge, min(space, self._finest_gate())

    def _lines(self, axis: int) -> Floats:
        return self._layout.mesh.y if axis else self._layout.mesh.x

    def _body_span(self, axis: int) -> tuple[float, float]:
        cells = np.flatnonzero(self._body.any(1 - axis))
        return tuple(self._lines(axis)[[cells[0], cells[-1] + 1]]) if len(cells) else (0.0, 0.0)

    def _finest_gate(self) -> float:
        return GATE_EDGE * min((s.oxide for s in self._surfaces), default=math.inf)

    def _corners(self, axis: int) -> Iterator[Demand]:
        lines = self._lines(axis)
        widths = np.diff(lines)
        for line, width in zip(lines[1:-1], np.minimum(widths[:-1], widths[1:]), strict=True):
            yield Demand([line], [CORNER * width], FAST_GROWTH)

    def _under(self, surface: Surface) -> Iterator[Demand]:
        """Rows for the inversion layer and the depleted layer."""
        span = min(surface.position, surface.reach), max(surface.position, surface.reach)
        depths = _DEPTHS * (span[1] - span[0])
        doping = np.maximum(abs(self._doping_under(surface, depths)), _LEAST_DOPING)
        debye = debye_length(doping)
        if surface.of_gate:
            yield Demand([surface.position], [GATE_ROW * debye[0]], FAST_GROWTH, span)
            return
        first = min(INVERSION_ROW * math.hypot(1, surface.oxide / THIN_OXIDE), debye[0] / 2)
        yield Demand([surface.position], [first], INVERSION_GROWTH, span)
        bending = np.cumsum(np.diff(depths**2, prepend=0) / (2 * debye**2))
        depleted = math.exp(np.interp(math.log(_BENDING), np.log(bending), np.log(depths)))
        layer = sorted([surface.position, surface.position + surface.inwards * depleted])
        yield Demand(layer, [depleted / DEPLETION_ROWS] * 2, GROWTH, span)

    def _doping_under(self, surface: Surface, depths: Floats) -> Floats:
        """The net doping on the way inwards from the middle of a surface."""
        way = (surface.position + surface.inwards * depths)[:: surface.inwards]
        lines = [way, [(surface.low + surface.high) / 2, surface.high]]
        probe = Mesh(*lines[:: -1 if surface.axis else 1])
        first = probe.x[0], probe.y[0]
        cell = tuple(np.searchsorted(self._lines(k)[1:-1], first[k] + 1e-12) for k in (0, 1))
        net = np.zeros(probe.shape)
        for doping in self._dopings:
            if not doping.domains or self._layout.domain[cell] in doping.domains:
                net += sample(doping, probe)
        return (net[0] if surface.axis else net[:, 0])[:: surface.inwards]

    def _beside(self, surface: Surface) -> Iterator[Demand]:
        """Columns along a gate, and at its edges. A gate over the whole device has neither."""
        low, high = self._body_span(1 - surface.axis)
        edges = [edge for edge in (surface.low, surface.high) if low < edge < high]
        if edges and not surface.of_gate:
            space = (surface.high - surface.low) / GATE_COLUMNS
            yield Demand([surface.low, surface.high], [space, space], FAST_GROWTH)
            yield from (Demand([edge], [GATE_EDGE * surface.oxide], GROWTH) for edge in edges)

    def _profiles(self, axis: int) -> Iterator[Demand]:
        span = self._body_span(axis)
        for edge, space in self.abrupt_edges(axis):
            yield Demand([edge], np.hypot(space, self._remoteness([edge], axis)), GROWTH, span)
        for doping in self._in_body:
            if len(distances := flank(doping, axis)) == 1:
                continue
            shape = abs(falloff(doping, axis, distances))
            peak = shape.max() or 1.0
            floor = min(self._background(doping) / abs(doping.concentration), peak / 3)
            steps = np.hypot(
                np.diff(np.log(shape + floor)) / LOG_STEP, np.diff(shape) / (peak * LINEAR_STEP)
            )
            middles = (distances[:-1] + distances[1:]) / 2
            spaces = gradual(middles, np.diff(distances) / (steps + 1e-3), GROWTH)
            for side, sense in zip(doping.box.sides(axis), (-1, 1), strict=True):
                if math.isfinite(side) and sense * (span[sense > 0] - side) > 0:
                    positions = (side + sense * middles)[::sense]
                    wanted = np.hypot(spaces[::sense], self._remoteness(positions, axis))
                    yield Demand(positions, wanted, GROWTH, span)

    def _background(self, doping: Doping) -> float:
        """The concentration below which a profile is lost among the others."""
        others = [abs(other.concentration) for other in self._in_body if other is not doping]
        # One that fills the device counts everywhere, however light the rest may be.
        everywhere = [abs(other.concentration) for other in self._in_body if self._fills(other)]
        return max(max(everywhere, default=min(others, default=0.0)), _LEAST_DOPING)

    def _fills(self, doping: Doping) -> bool:
        spans = ((doping.box.sides(axis), self._body_span(axis)) for axis in (0, 1))
        return all(own[0] <= body[0] and body[1] <= own[1] for own, body in spans)

    def _remoteness(self, positions: Sequence[float] | Floats, axis: int) -> Floats:
        """The finest space worth having so far from the gates; zero in a device without any."""
        at, distances = np.asarray(positions), []
        thinnest = min((surface.oxide for surface in self._surfaces), default=0.0)
        for s in self._surfaces:
            low, high = (s.position, s.position) if s.axis == axis else (s.low, s.high)
            distances.append(np.maximum(np.maximum(low - at, at - high), 0) + s.oxide - thinnest)
        return REMOTE * np.min(distances, 0) if distances else np.zeros(len(at))
