"""The mesh lines along each axis, as the keywords of either dialect lay them down."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from dsim.arrays import Floats
from dsim.deck.numos.settings import Settings
from dsim.deck.syntax.words import Words
from dsim.deck.text import limits
from dsim.device import AutoMesh, Device, Mesh
from dsim.device.automesh.outline import fixed_lines
from dsim.device.grading import MAX_LINES, debye_rows
from dsim.errors import InputError, Origin, blaming

_FARTHEST, _FINEST = 1e6, 1e-8  # um


class Axis:
    """Positions in um. Indices count the `lines` from 1; further lines come in after that."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.lines: list[float] = []
        self.computed: list[float] = []  # those of them that lie between two given ones
        self.first_number = 1  # what CIDER's mesh cards call the first line
        self.implied = False  # no mesh card laid the lines, so they have no indices
        self._further: list[tuple[float, Origin]] = []

    def extend(self, positions: Iterable[float], origin: Origin, computed: bool = False) -> None:
        count = len(self.lines)
        for position in positions:
            if not abs(position) <= _FARTHEST:
                raise InputError(f"a mesh line cannot lie {position:g} um away", origin)
            if self.lines and position - self.lines[-1] < _FINEST:
                tiny = any(0 < abs(size) < 1e-4 for size in (position, position - self.lines[-1]))
                unit = "; lengths in a model are in um, with no suffix" if tiny else ""
                raise InputError(
                    f"{self.name} lines are out of order or too close: {position:g} um follows "
                    f"{self.lines[-1]:g} um{unit}",
                    origin,
                )
            self.lines.append(float(position))
        limits.within(len(self.lines), MAX_LINES, f"{self.name} lines", origin)
        self.computed += self.lines[count:] if computed else []

    def place(self, index: int, position: float, origin: Origin) -> None:
        """Put a line at a position, and those since the last one at equal distances."""
        count = len(self.lines)
        if not count and index != 1:
            raise InputError(f"the first {self.name} line must be number 1, not {index}", origin)
        if index <= count:
            cause = f"{self.name} lines are out of order: number {index} follows number {count}"
            raise InputError(cause, origin)
        limits.within(index, MAX_LINES, f"{self.name} lines", origin)
        if count and _FINEST <= position - self.lines[-1] <= 2 * _FARTHEST:
            between = np.linspace(self.lines[-1], position, index - count + 1)[1:-1]
            self.extend(between, origin, computed=True)
        self.extend([position], origin)

    def grade_to_debye(self, doping: float, origin: Origin, **shape: float) -> None:
        """Add the rows of `debye_rows` below the last line, which is the interface."""
        if not self.lines:
            raise InputError("Debye-graded rows need a line before them: the interface", origin)
        with blaming(origin):
            self.extend(self.lines[-1] + debye_rows(doping, **shape), origin)  # type: ignore[arg-type]

    def imply(self, outline: Iterable[float], others: Iterable[float]) -> None:
        """If it has no lines, lay one at each side of a part, so that no side has to snap."""
        if not self.lines:
            sides = fixed_lines(outline, others, self.name)
            self.lines, self.implied = sides.tolist(), True

    def position(self, index: int, origin: Origin) -> float:
        """Of the line with an index."""
        if self.implied:
            raise InputError(
                f"there are no {self.name} mesh lines to count: give positions", origin
            )
        if not 1 <= index <= len(self.lines):
            raise InputError(
                f"index {index} is off the mesh, which has {len(self.lines)} {self.name} lines",
                origin,
            )
        return self.lines[index - 1]

    def read_further(self, words: Words) -> None:
        """The positions after `xlines` or `ylines`."""
        while True:
            self._further.append((words.length("the position of a line"), words.last.origin))
            if words.last.after_comma:
                raise words.error("part these positions with spaces, and write decimal points")
            if not words.at_number:
                return

    def with_further(self, lines: Floats) -> Floats:
        """These lines and the further ones, but for any that only rounding sets apart."""
        for position, origin in self._further:
            if not lines[0] - _FINEST <= position <= lines[-1] + _FINEST:
                cause = (
                    f"{position:g} um is off the mesh, which spans {lines[0]:g} to {lines[-1]:g}"
                )
                raise InputError(cause, origin)
        further = np.sort([position for position, _ in self._further])
        further = further[np.diff(further, prepend=-np.inf) > _FINEST]
        below, above = (np.searchsorted(lines, further + d) for d in (-2 * _FINEST, 2 * _FINEST))
        return np.union1d(lines, further[below == above])


class Axes(dict[str, Axis]):
    """The axes by name: x, and in two dimensions y."""

    def __init__(self, names: str = "xy") -> None:
        super().__init__({name: Axis(name) for name in names})

    def mesh(self) -> Mesh:
        """The mesh that indices count on and boxes snap to."""
        for name, axis in self.items():
            if not axis.lines:
                raise InputError(f"the mesh needs at least two {name} lines, or else `automesh`")
        return Mesh(*(axis.lines for axis in self.values()))

    def completed(self, device: Device, settings: Settings) -> Device:
        """The device on the automatic mesh, if that is asked for, and with the further lines."""
        device = replace(device, average_doping=settings.values.get("avgdoping"))
        if density := settings.values.get("automesh"):
            with blaming(settings.places["automesh"]):
                automatic = AutoMesh(density, one_dimensional=device.one_dimensional)
            device = device.remeshed(automatic)
        mesh = Mesh(*map(Axis.with_further, self.values(), (device.mesh.x, device.mesh.y)))
        return device if density and mesh == device.mesh else device.remeshed(mesh)
