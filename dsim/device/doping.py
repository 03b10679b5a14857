"""Doping profiles, sampled at the nodes."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np

from dsim.arrays import Floats
from dsim.device.mesh import Box, Mesh
from dsim.device.parts import Part

SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "uniform": lambda u: (u <= 0) * 1.0,
    "linear": lambda u: np.maximum(1 - abs(u), 0),
    "gaussian": lambda u: np.exp(-(u**2)),
    "erfc": lambda u: np.vectorize(math.erfc, otypes=[float])(abs(u)),
    "exponential": lambda u: np.exp(-abs(u)),
}
#: The u at which each shape has fallen to about 1e-7.
_REACH = {"linear": 1.0, "gaussian": 4.0, "erfc": 3.75, "exponential": 16.0}
_FLANK_POINTS = 25


@dataclass(frozen=True)
class Doping(Part):
    """A concentration (cm^-3; negative for acceptors) in a box, and its falloff outside.

    The box does not snap to the mesh. Along `axis` the profile is one of the SHAPES of
    (distance from the box - `location`) / `length`. Across it, the distance is divided by
    `lateral_ratio` and the shape is `lateral` (default: the same); `rotate` swings the profile
    around the box's corners. A `table` of (distance in um, factor) pairs replaces the shape;
    its last factor holds beyond its end. On a one-dimensional mesh the profile runs along x.

    The SHAPES are "uniform", "linear", "gaussian", "erfc" and "exponential".
    """

    concentration: float
    box: Box = field(default_factory=Box)
    shape: str = "uniform"
    _: KW_ONLY
    length: float = 1.0
    location: float = 0.0
    axis: str = "y"
    lateral: str | None = None
    lateral_ratio: float = 1.0
    table: tuple[tuple[float, float], ...] = ()
    domains: tuple[int, ...] = ()  # only the nodes of these domains; default: all


def sample(doping: Doping, mesh: Mesh) -> Floats:
    """The signed concentration at every node."""
    doping = on_mesh(doping, mesh)
    x = outside(mesh.x, doping.box.x0, doping.box.x1)[:, None]
    y = outside(mesh.y, doping.box.y0, doping.box.y1)[None, :]
    if doping.lateral == "rotate":
        return doping.concentration * swung(doping, x, y)
    own, other = (1, 0) if doping.axis == "y" else (0, 1)
    return (
        doping.concentration
        * falloff(doping, own, (x, y)[own])
        * falloff(doping, other, (x, y)[other])
    )


def on_mesh(doping: Doping, mesh: Mesh) -> Doping:
    """The doping itself or, on a one-dimensional mesh, its profile along x alone."""
    if not mesh.one_dimensional:
        return doping
    return replace(doping, box=Box(*doping.box.sides(0)), axis="x", lateral="rotate")


def outside(positions: Floats, low: float, high: float) -> Floats:
    """How far each position is outside an interval. One that misses it by rounding is inside."""
    distance = np.maximum(np.maximum(low - positions, positions - high), 0)
    return np.where(distance < 1e-12 * abs(positions).max(), 0, distance)


def falloff(doping: Doping, axis: int, distance: Floats) -> Floats:
    """The factor on the concentration at a distance from the box, along x (0) or y (1)."""
    shape, scale = _shape_along(doping, axis)
    offset = distance / scale - doping.location
    if shape == "table":
        positions, factors = np.transpose(doping.table)
        return np.interp(abs(offset), positions, factors)
    return SHAPES[shape](offset / doping.length)


def swung(doping: Doping, x: Floats, y: Floats) -> Floats:
    """The same for a profile that rotates, at distances along both axes."""
    x, y = (distance / _shape_along(doping, axis)[1] for axis, distance in enumerate((x, y)))
    return falloff(doping, "xy".index(doping.axis), np.hypot(x, y))


def flank(doping: Doping, axis: int) -> Floats:
    """Rising distances from the box that resolve its falloff; one alone where that is a step."""
    shape, scale = _shape_along(doping, axis)
    if shape == "uniform":
        return np.array([max(scale * doping.location, 0.0)])
    if shape == "table":
        offsets = np.append(0, np.transpose(doping.table)[0].clip(0))
        offsets = np.append(offsets, offsets[-1] * np.linspace(0, 1, _FLANK_POINTS))
    else:
        offsets = doping.length * _REACH[shape] * np.linspace(0, 1, _FLANK_POINTS)
    distances = np.sort(scale * (doping.location + np.append(-offsets, offsets)).clip(0))
    return distances[np.append(True, np.diff(distances) > 1e-9 * distances[-1])]


def _shape_along(doping: Doping, axis: int) -> tuple[str, float]:
    """The name of the shape, or `table`, and what distances are divided by."""
    own = "table" if doping.table else doping.shape
    if "xy"[axis] == doping.axis:
        return own, 1.0
    return own if doping.lateral in (None, "rotate") else str(doping.lateral), doping.lateral_ratio
