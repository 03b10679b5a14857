"""Doping profiles, sampled at the nodes."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field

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


@dataclass(frozen=True)
class Doping(Part):
    """A concentration (cm^-3; negative for acceptors) in a box, and its falloff outside.

    The box does not snap to the mesh. Along `axis` the profile is one of the SHAPES of
    (distance from the box - `location`) / `length`. Across it, the distance is divided by
    `lateral_ratio` and the shape is `lateral` (default: the same); `rotate` swings the profile
    around the box's corners. A `table` of (distance in um, factor) pairs replaces the shape;
    its last factor holds beyond its end. On a one-dimensional mesh the profile runs along x.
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
    x = _distance(mesh.x, doping.box.x0, doping.box.x1)[:, None]
    if mesh.one_dimensional:
        return doping.concentration * _falloff(doping, None, x).repeat(2, 1)
    y = _distance(mesh.y, doping.box.y0, doping.box.y1)[None, :]
    along, across = (y, x) if doping.axis == "y" else (x, y)
    across = across / doping.lateral_ratio
    if doping.lateral == "rotate":
        return doping.concentration * _falloff(doping, None, np.hypot(along, across))
    lateral = _falloff(doping, doping.lateral, across)
    return doping.concentration * _falloff(doping, None, along) * lateral


def _falloff(doping: Doping, shape: str | None, distance: Floats) -> Floats:
    if doping.table and shape is None:
        positions, factors = np.transpose(doping.table)
        return np.interp(abs(distance - doping.location), positions, factors)
    return SHAPES[shape or doping.shape]((distance - doping.location) / doping.length)


def _distance(lines: Floats, low: float, high: float) -> Floats:
    """How far each line is outside an interval. One that misses it by rounding is inside."""
    distance = np.maximum(np.maximum(low - lines, lines - high), 0)
    return np.where(distance < 1e-12 * abs(lines).max(), 0, distance)
