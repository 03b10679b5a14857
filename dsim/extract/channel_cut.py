"""A solution along a line that runs from the gate's interface into the body. Lengths are in cm."""

from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.device import Device
from dsim.device.layout import Layout
from dsim.errors import InputError
from dsim.extract.gated_body import GatedBody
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
    def own_rows(self) -> int:
        """How many rows lie before the field turns round, as it does towards a second gate."""
        return 1 + int(np.logical_and.accumulate(self.normal[1:-1] > 0).sum())

    @property
    def inverted_rows(self) -> int:
        """How many rows from the interface hold more carriers than dopants."""
        inverted = (self.density > np.maximum(abs(self.doping), UNDOPED))[: self.own_rows]
        return int(np.logical_and.accumulate(inverted).sum()) if self.normal[0] > 0 else 0


class ChannelCutter:
    """Cuts one device's solutions, whichever side its channel is on.

    `covered` are the positions of the channel's mesh lines that have an insulator above them.
    """

    def __init__(self, device: Device) -> None:
        self.body = body = GatedBody(device)
        if not body.polarity:
            raise InputError(
                "the source has no net doping, so the channel has no type", device.origin
            )
        self.electron = bool(body.polarity > 0)
        self.permittivity = body.material.permittivity * VACUUM_PERMITTIVITY
        self._layout = layout = Layout(device)
        above = np.pad(body.turn(layout.insulator), 1)
        tops = body.rows.argmax(1)
        self.covered = body.positions[above[body.lines, tops] & above[body.lines + 1, tops]]
        if not len(self.covered):
            raise InputError("no insulator covers the channel", device.origin)
        self.middle = float(self.covered[[0, -1]].mean())
        x, y = np.meshgrid(device.mesh.x * MICRON, device.mesh.y * MICRON, indexing="ij")
        self._axis = "x" if np.ptp(body.turn(x)[:, 0]) else "y"
        self._lines = body.turn(x if self._axis == "x" else y)[:, 0]
        borders = (i.charge * layout.borders(i)["xy".index(self._axis)] for i in device.interfaces)
        self._fixed_charges = [body.turn(charge) for charge in borders]

    def position(self, microns: float | None) -> float:
        """A mesh coordinate in cm, once it is known to lie in the channel; or mid-channel."""
        if microns is None:
            return self.middle
        low, high = self.covered[[0, -1]] / MICRON
        if not low - 1e-9 <= microns <= high + 1e-9:
            raise InputError(
                f"the position {microns:g} um is outside the channel, whose mesh lines run from "
                f"{self._axis} = {low:g} to {high:g} um"
            )
        return microns * MICRON

    def cut(self, fields: Fields, position: float) -> Cut:
        """Values between mesh lines are interpolated."""
        body, sign = self.body, self.body.polarity
        ours, theirs = ("electron", "hole") if self.electron else ("hole", "electron")
        rows = np.flatnonzero(body.rows[abs(body.positions - position).argmin()])
        rows = rows[rows - rows[0] == np.arange(len(rows))]

        def read(name: str) -> Floats:
            return self._at(position, body.turn(fields.raw[name]))

        depth, potential = body.depth[rows] - body.depth[rows[0]], sign * read("potential")
        spaces = np.diff(depth)
        width = (np.append(spaces, 0) + np.append(0, spaces)) / 2
        density, doping = read(f"{ours}_density")[rows], -sign * read("net_doping")[rows]
        depletion = doping - read(f"{theirs}_density")[rows]
        inside = -np.diff(potential[rows]) / spaces
        far = inside[-1] - CHARGE * (density + depletion)[-1] * width[-1] / self.permittivity
        normal = np.array([self._surface_field(potential, position, rows[0]), *inside, far])
        edges = (f"{ours}_current", f"{ours}_mobility", "field")
        current, mobility, parallel = (read(f"{name}_{self._axis}")[rows] for name in edges)
        return Cut(depth, width, density, doping, depletion, current, mobility, parallel, normal)

    def sheet_density(self, fields: Fields) -> float:
        """The carriers (cm^-2) of a uniform channel that conducts as well: their harmonic mean."""
        body, name = self.body, "electron_density" if self.electron else "hole_density"
        density = body.turn(fields.raw[name])[body.lines]
        inside = body.rows[:, 1:] & body.rows[:, :-1]
        sheets = np.where(inside, density[:, 1:] + density[:, :-1], 0) @ np.diff(body.depth) / 2
        return float(1 / np.average(1 / sheets, weights=np.gradient(self._lines)[body.lines]))

    def _surface_field(self, potential: Floats, position: float, top: int) -> float:
        """From the insulator's field, by (4.9) and (4.10), with any fixed charge."""
        body, layout = self.body, self._layout
        column = int(np.searchsorted(self._lines[1:-1], position))
        if not (top and body.turn(layout.insulator)[column, top - 1]):
            raise InputError(
                f"no insulator covers the channel at {self._axis} = {position / MICRON:g} um",
                layout.device.origin,
            )
        field = (potential[top - 1] - potential[top]) / (body.depth[top] - body.depth[top - 1])
        displacement = body.turn(layout.permittivity)[column, top - 1] * VACUUM_PERMITTIVITY * field
        fixed = sum(charge[column, top] for charge in self._fixed_charges)
        return float(displacement + body.polarity * CHARGE * fixed) / self.permittivity

    def _at(self, position: float, values: Floats) -> Floats:
        """Values on the mesh lines, or on the edges between them, at a position."""
        lines = self._lines
        places = lines if len(values) == len(lines) else (lines[1:] + lines[:-1]) / 2
        index = np.interp(position, places, np.arange(len(places)))
        before, share = divmod(round(index, 9), 1)
        near, far = values[int(before)], values[int(before) + (share > 0)]
        mixed = near + share * (far - near)
        return np.where(np.isnan(mixed), np.fmax(near, far), mixed)
