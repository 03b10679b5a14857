"""The electrons at the top of the barrier between source and drain."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from dsim.arrays import Floats
from dsim.device.gating import GatedChannel, Stretch
from dsim.physics.constants import MICRON, NANOMETRE, thermal_voltage
from dsim.physics.film import SHEET_FIELD, Film
from dsim.physics.subbands import Subbands
from dsim.results import Fields

DEEPEST = 30 * NANOMETRE  # of a thicker body, the well that confines the electrons


class BarrierTop(NamedTuple):
    """A cut across the channel."""

    position: float  # along the channel, cm
    sheet_density: float  # cm^-2
    film: Film  # with the fixed charge that gives the simulated fields at both of its faces
    back_field: float  # V/cm

    def subbands(self) -> Subbands:
        """Those that the simulated electrons would fill."""
        return self.film.holding(self.sheet_density, self.back_field)


def barrier_top(channel: GatedChannel, fields: Fields, temperature: float) -> BarrierTop:
    """The cut that would hold the fewest electrons if all cuts had one Fermi level."""
    stretches = channel.stretches
    positions = np.concatenate([channel.unrolled(each, each.positions) for each in stretches])
    order = positions.argsort()
    positions = positions[order] * MICRON
    cuts = np.array([cut for each in stretches for cut in _cuts(each, fields, temperature)])
    room, *columns = cuts[order].T
    position = _least(positions, room)
    log_density, thickness, front, back = (np.interp(position, positions, c) for c in columns)
    sheet_density = float(np.exp(log_density))
    acceptors = ((front - back) / SHEET_FIELD - sheet_density) / thickness
    return BarrierTop(position, sheet_density, Film(thickness, acceptors, temperature), back)


def _cuts(stretch: Stretch, fields: Fields, temperature: float) -> Iterator[tuple[float, ...]]:
    """For each mesh line: the logarithms of its room for electrons and of those in it; its well."""
    names = "potential", "electron_density", "hole_density", "net_doping"
    for line, rows, widths in zip(stretch.lines, stretch.rows, stretch.widths, strict=True):
        potential, electrons, holes, doping = (stretch.turn(fields[n])[line, rows] for n in names)
        boxes = widths[rows] * MICRON
        room = logsumexp(potential / thermal_voltage(temperature), b=boxes)
        well = _well(stretch.depth[rows] * MICRON, potential, electrons - holes - doping)
        yield room, np.log(max(electrons @ boxes, 1e-300)), *well


def _least(positions: Floats, values: Floats) -> float:
    """Where a parabola has the minimum: the nearest line would give curves with steps."""
    lowest = int(values.argmin())
    if len(values) >= 3:
        near = np.clip(lowest, 1, len(values) - 2) + np.arange(-1, 2)
        slopes = np.diff(values[near]) / np.diff(positions[near])
        if slopes[1] > slopes[0]:
            before, after = (positions[near[1:]] + positions[near[:-1]]) / 2
            vertex = before - slopes[0] * (after - before) / (slopes[1] - slopes[0])
            return float(np.clip(vertex, positions[0], positions[-1]))
    return float(positions[lowest])


def _well(depth: Floats, potential: Floats, negative: Floats) -> tuple[float, float, float]:
    """The thickness of a cut's well, and the fields (V/cm) at its front and its back."""
    ends = [0, min(int(np.searchsorted(depth - depth[0], DEEPEST)), len(depth) - 1)]
    first_and_last = [0, ends[1] - 1]
    spaces = np.diff(depth)[first_and_last]
    fields = -np.diff(potential)[first_and_last] / spaces
    front, back = fields + SHEET_FIELD * negative[ends] * spaces * [0.5, -0.5]  # Gauss's law
    return min(depth[-1] - depth[0], DEEPEST), front, back
