"""The mesh that lays its own lines."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from dsim.arrays import Floats
from dsim.device.automesh.demands import Demands
from dsim.device.automesh.outline import fixed_lines
from dsim.device.automesh.spacing import Stretch
from dsim.device.layout import Layout
from dsim.device.mesh import Mesh
from dsim.device.ranges import check_values
from dsim.device.structure import Device
from dsim.errors import InputError

DENSITIES = 0.1, 20.0
BUDGET = 2500  # nodes, at a density of 1
# Factors on the density where junctions decide everything, and where lines cost next to nothing.
_WITHOUT_GATE, _ALONG_X_ALONE = 2, 8
_THINNING = 1.0, 0.95, 0.9, 0.85, 0.8, 0.75


class AutoMesh(Mesh):
    """A mesh whose lines follow from the device that it is given to.

    The device ends at the outermost sides of its regions and contacts. `density` multiplies the
    number of lines along each axis. With `like`, the automatic mesh of a similar device, it has
    exactly as many lines between each two sides as that one.
    """

    automatic = True

    def __init__(
        self, density: float = 1.0, *, like: Mesh | None = None, one_dimensional: bool = False
    ) -> None:
        low, high = DENSITIES
        if not (isinstance(density, Real) and low <= density <= high):
            raise InputError(f"a mesh's density lies between {low:g} and {high:g}, not {density}")
        if like is not None and not (isinstance(like, AutoMesh) and like._counts):
            raise InputError("`like` must be the mesh of a device that was given an AutoMesh")
        self.density: float = float(density)
        self._like: AutoMesh | None = like
        self.one_dimensional = one_dimensional
        self.x = self.y = np.empty(0)
        self._counts: list[list[int]] = []  # of the spaces in each stretch of each axis
        self._stretches: list[list[Stretch]] = []
        self._parts: tuple[Any, ...] = ()  # what the lines were laid for

    def __repr__(self) -> str:
        lines = f" of {self.size_text} lines" if self._counts else ""
        return f"<AutoMesh{lines}, density {self.density:g}>"

    def fitted(self, device: Device) -> "AutoMesh":
        groups = device.regions, device.contacts, device.channels, device.interfaces, device.dopings
        if (parts := (*map(tuple, groups), device.models)) == self._parts:
            return self
        check_values(device)
        fixed = [_sides_of_parts(device, axis) for axis in range(1 if self.one_dimensional else 2)]
        outline = Layout(replace(device, mesh=Mesh(*fixed), dopings=()))
        demands = Demands(outline, device.dopings)
        stretches = [_stretches(lines, demands, axis) for axis, lines in enumerate(fixed)]
        return self._laid(parts, stretches, self._counts_for(stretches, demands.has_gate))

    def thinned(self, powers: Sequence[float], of: "AutoMesh") -> "AutoMesh":
        """The same device's mesh, with fewer spaces than a similar one has between each two sides.

        Their numbers are raised to a power for x and one for y, so a stretch with few loses few.
        """
        if list(map(len, of._counts)) != list(map(len, self._counts)):
            of = self  # it has gained or lost a side
        pairs = zip(of._counts, powers, strict=False)
        counts = [[round(count**power) for count in axis] for axis, power in pairs]
        return self._laid(self._parts, self._stretches, counts)

    def _laid(
        self, parts: tuple[Any, ...], stretches: list[list[Stretch]], counts: list[list[int]]
    ) -> "AutoMesh":
        mesh = AutoMesh(self.density, like=self._like)
        mesh._parts, mesh._stretches, mesh._counts = parts, stretches, counts
        Mesh.__init__(mesh, *map(_lines, stretches, counts))
        return mesh

    def _counts_for(self, stretches: list[list[Stretch]], has_gate: bool) -> list[list[int]]:
        if self._like is None:
            boost = _ALONG_X_ALONE if self.one_dimensional else 1 if has_gate else _WITHOUT_GATE
            return _affordable_counts(stretches, boost * self.density, BUDGET * self.density**2)
        if list(map(len, self._like._counts)) != list(map(len, stretches)):
            raise InputError("the mesh cannot be like that of a device with other sides")
        return self._like._counts


def _affordable_counts(
    stretches: list[list[Stretch]], density: float, budget: float
) -> list[list[int]]:
    """A mesh that would have more than its budget of nodes is thinned, but only a little."""
    for thinning in _THINNING:
        counts = [[stretch.count(density * thinning) for stretch in axis] for axis in stretches]
        if math.prod(sum(axis) + 1 for axis in counts) <= budget:
            break
    return counts


def _sides_of_parts(device: Device, axis: int) -> Floats:
    def sides(*parts: Any) -> list[float]:
        return [side for part in parts for side in part.box.sides(axis)]

    outer = sides(*device.regions, *device.contacts)
    return fixed_lines(outer, sides(*device.channels, *device.interfaces), "xy"[axis])


def _stretches(lines: Floats, demands: Demands, axis: int) -> list[Stretch]:
    """An abrupt junction gets a line too, unless that would leave a sliver beside another."""
    for edge, space in demands.abrupt_edges(axis):
        if abs(lines - edge).min() > space / np.pi:
            lines = np.union1d(lines, [edge])
    wanted = demands.along(axis)
    return [Stretch(low, high, wanted) for low, high in pairwise(lines.tolist())]


def _lines(stretches: Sequence[Stretch], counts: Sequence[int]) -> Floats:
    return np.concatenate([[stretches[0].low], *map(Stretch.lines, stretches, counts)])
