"""A solution along a line that runs from the gate's interface into the body. Lengths are in cm."""

from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.device.gating import GatedChannel, Stretch
from dsim.errors import InputError
from dsim.physics.constants import CHARGE, MICRON, VACUUM_PERMITTIVITY
from dsim.results import Fields

UNDOPED = 1e13  # cm^-3: what the carriers have to outnumber in a body with less doping


class Cut(NamedTuple):
    """Over the mesh rows, the interface first. Signs are turned so that a PMOS reads as an NMOS."""

    depth: Floats
    width: Floats  # of each row's box
    density: Floats  # of the channel's carriers, cm^-3
    doping: Floats  # net; positive if of the other type than the source
    depletion: Floats  # the doping that the body's own carriers leave uncovered
    current: Floats  # along the channel, A/cm^2
    mobility: Floats
    parallel: Floats  # V/cm
    normal: Floats  # at the interface, between each two rows, and at the far side

    @property
    def sheet_density(self) -> float:
        """All of its carriers, in cm^-2."""
        return float(self.density @ self.width)

    @property
    def own_rows(self) -> int:
        """How many rows lie before the field turns round, as it does towards a second gate."""
        return 1 + int(np.logical_and.accumulate(self.normal[1:-1] > 0).sum())

    @property
    def densest_row(self) -> int:
        """Of its own rows: the first, unless confinement sets the carriers back."""
        return int(self.density[: self.own_rows].argmax())

    @property
    def inverted_rows(self) -> int:
        """How many rows lie above the depth at which the carriers fall below the dopants."""
        inverted = self.density > np.maximum(abs(self.doping), UNDOPED)
        peak = self.densest_row
        beyond = int(np.logical_and.accumulate(inverted[peak : self.own_rows]).sum())
        return peak + beyond if beyond and self.normal[0] > 0 else 0

    def charges(self) -> tuple[float, float]:
        """The inversion and the depletion charge of its own rows, in C/cm^2.

        In a body of the channel's own type, the carriers that balance its dopants are neither.
        """
        balancing = np.minimum(self.density, np.maximum(-self.doping, 0))
        rows = np.array([self.density - balancing, self.depletion + balancing]) * self.width
        inversion, depletion = CHARGE * rows[:, : self.own_rows].sum(1)
        return inversion, depletion


class ChannelCutter:
    """Cuts the solutions of one channel, whichever way it runs.

    A position is a mesh coordinate in cm, which counts on round any corners. `positions` are those
    of the channel's mesh lines, from source to drain, and `gated` those under the gate.
    """

    def __init__(self, channel: GatedChannel) -> None:
        self.channel, self.electron = channel, channel.polarity > 0
        self.permittivity = channel.material.permittivity * VACUUM_PERMITTIVITY
        self.middle = channel.main.middle * MICRON
        self._stretches = [stretch for stretch in channel.stretches if len(stretch.lines)]
        unrolled = [channel.unrolled(each, each.positions) * MICRON for each in self._stretches]
        positions = np.concatenate(unrolled)
        order = np.argsort(positions * channel.main.sense)
        self.positions: Floats = positions[order]
        self.gated = self.positions[np.concatenate([s.gated for s in self._stretches])[order]]
        self._boxes = np.concatenate([channel.boxes(s) for s in self._stretches])[order] * MICRON

    @property
    def meshed_length(self) -> float:
        """That of the boxes of its mesh lines, which is the length that the equations have."""
        return float(self._boxes.sum())

    def position(self, microns: float | None) -> float:
        """A coordinate in cm, once it is known to lie in the channel; or mid-channel."""
        if microns is None:
            return self.middle
        low, high = np.sort(self.gated[[0, -1]]) / MICRON
        if not low - 1e-9 <= microns <= high + 1e-9:
            raise InputError(
                f"the position {microns:g} um is outside the channel, whose mesh lines run from "
                f"{self.channel.main.axis} = {low:g} to {high:g} um"
            )
        return microns * MICRON

    def cut(self, fields: Fields, position: float) -> Cut:
        """Values between mesh lines are interpolated."""
        stretch, coordinate = self.channel.locate(position / MICRON)
        sign, axis = self.channel.polarity, stretch.axis
        ours, theirs = ("electron", "hole") if self.electron else ("hole", "electron")
        rows = stretch.rows[abs(stretch.positions - coordinate).argmin()]

        def read(name: str) -> Floats:
            return _at(stretch, coordinate, stretch.turn(fields.raw[name]))[rows]

        depth = stretch.depth[rows] * MICRON
        spaces = np.diff(depth)
        width = (np.append(spaces, 0) + np.append(0, spaces)) / 2
        density, doping = read(f"{ours}_density"), -sign * read("net_doping")
        depletion = doping - read(f"{theirs}_density")
        inside = -sign * np.diff(read("potential")) / spaces
        # Gauss's law across the two outer boxes. It holds whatever the interface itself carries.
        steps = CHARGE * (density + depletion) * width / self.permittivity
        normal = np.array([inside[0] + steps[0], *inside, inside[-1] - steps[-1]])
        edges = (f"{ours}_current", f"{ours}_mobility", "field")
        current, mobility, parallel = (read(f"{name}_{axis}") for name in edges)
        return Cut(depth, width, density, doping, depletion, current, mobility, parallel, normal)

    def in_series(self, fields: Fields) -> tuple[float, float]:
        """The carriers (cm^-2) of a uniform channel that conducts as well, and its conductance.

        The first is their harmonic mean. The second, in S per cm of width, is that of the channel
        alone, without source and drain.
        """
        cuts = [self.cut(fields, position) for position in self.positions]
        sheets = np.array([cut.sheet_density for cut in cuts])
        conductivities = CHARGE * np.array([cut.mobility * cut.density @ cut.width for cut in cuts])
        boxes = self._boxes
        return boxes.sum() / (boxes / sheets).sum(), 1 / (boxes / conductivities).sum()


def _at(stretch: Stretch, coordinate: float, values: Floats) -> Floats:
    """Turned values on the mesh lines, or on the edges between them, at a coordinate in um."""
    lines = stretch.along
    places = lines if len(values) == len(lines) else (lines[1:] + lines[:-1]) / 2
    index = np.interp(coordinate, places, np.arange(len(places)))
    before, share = divmod(round(index, 9), 1)
    near, far = values[int(before)], values[int(before) + (share > 0)]
    mixed = near + share * (far - near)
    return np.where(np.isnan(mixed), np.fmax(near, far), mixed)
