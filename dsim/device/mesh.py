"""The rectangular mesh, and boxes on it. Arrays over nodes or cells are indexed [ix, iy]."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dsim.arrays import Floats
from dsim.errors import InputError

MAX_NODES = 1_000_000
STRIP_HEIGHT = 1.0  # um: the one row of cells of a one-dimensional mesh


@dataclass(frozen=True)
class Box:
    """A rectangle in um, borders included. A side left out lies at the mesh's limit."""

    x0: float = -math.inf
    x1: float = math.inf
    y0: float = -math.inf
    y1: float = math.inf

    def __post_init__(self) -> None:
        if not (self.x0 <= self.x1 and self.y0 <= self.y1):
            raise InputError(f"a low side of {self} lies above its high side")

    def sides(self, axis: int) -> tuple[float, float]:
        """The low and the high one along x (0) or y (1)."""
        return (self.y0, self.y1) if axis else (self.x0, self.x1)


class Mesh:
    """The positions of the mesh lines along x and y, in um. By custom y points into the wafer.

    Without `y` the mesh is one-dimensional: a single row of cells along x, 1 um high.
    """

    one_dimensional = False
    automatic = False  # its lines follow from the device

    def __init__(self, x: ArrayLike, y: ArrayLike | None = None) -> None:
        self.one_dimensional = y is None
        self.x, self.y = _lines(x, "x"), _lines((0.0, STRIP_HEIGHT) if y is None else y, "y")
        _check_size(len(self.x), len(self.y))

    def __repr__(self) -> str:
        return f"<Mesh of {self.size_text} lines>"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Mesh)
            and self.one_dimensional == other.one_dimensional
            and np.array_equal(self.x, other.x)
            and np.array_equal(self.y, other.y)
        )

    @property
    def shape(self) -> tuple[int, int]:
        """The number of lines along x and y."""
        return len(self.x), len(self.y)

    @property
    def size_text(self) -> str:
        """The number of lines as it is printed: `31 x 19`, or `31` in one dimension."""
        return str(len(self.x)) if self.one_dimensional else f"{len(self.x)} x {len(self.y)}"

    def fitted(self, device: Any) -> "Mesh":
        """The mesh that a device has when it is given this one."""
        return self

    def refined(self, factor: int) -> "Mesh":
        """The mesh with every space split into `factor` equal ones."""
        if factor < 1 or factor % 1:
            raise InputError(f"a mesh cannot be refined {factor} times")
        nx, ny = ((count - 1) * factor + 1 for count in self.shape)
        _check_size(nx, 2 if self.one_dimensional else ny)
        x = np.interp(np.arange(nx) / factor, np.arange(len(self.x)), self.x)
        y = np.interp(np.arange(ny) / factor, np.arange(len(self.y)), self.y)
        return Mesh(x, None if self.one_dimensional else y)


def nearest_line(lines: Floats, position: float) -> int:
    """The index of the line nearest to a position; a tie goes to the lower one."""
    above = min(max(int(lines.searchsorted(position)), 1), len(lines) - 1)
    low, high = lines.item(above - 1), lines.item(above)
    return max(above - bool(position <= low + (high - low) * (0.5 + 1e-9)), 0)


def nodes_in(mesh: Mesh, box: Box) -> tuple[slice, slice]:
    """The nodes of a box, after its sides have moved to the nearest lines."""
    return (
        slice(nearest_line(mesh.x, box.x0), nearest_line(mesh.x, box.x1) + 1),
        slice(nearest_line(mesh.y, box.y0), nearest_line(mesh.y, box.y1) + 1),
    )


def cells_in(mesh: Mesh, box: Box) -> tuple[slice, slice]:
    """The cells between the nodes of a box."""
    x, y = nodes_in(mesh, box)
    return slice(x.start, x.stop - 1), slice(y.start, y.stop - 1)


def snapped(mesh: Mesh, box: Box) -> Box:
    """The box with its sides on the nearest lines."""
    x, y = nodes_in(mesh, box)
    return Box(*map(float, (*mesh.x[x][[0, -1]], *mesh.y[y][[0, -1]])))


def _lines(positions: ArrayLike, axis: str) -> Floats:
    lines = np.array(positions, float)
    if lines.ndim != 1 or len(lines) < 2:
        raise InputError(f"the mesh needs at least two {axis} lines")
    if not (np.isfinite(lines).all() and (np.diff(lines) > 0).all()):
        raise InputError(f"the mesh's {axis} lines must be finite and increasing")
    lines.flags.writeable = False
    return lines


def _check_size(nx: int, ny: int) -> None:
    if nx * ny > MAX_NODES:
        raise InputError(f"a mesh of {nx} x {ny} lines is over the limit of {MAX_NODES:,} nodes")
