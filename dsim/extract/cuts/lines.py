"""Where a cut runs."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.errors import InputError
from dsim.extract.cuts.landmarks import Spine, anatomy_in, body_of, cell_at, spine_of
from dsim.results import Fields

CONFINED_DEPTH = 0.001  # um; about where a confined layer peaks, since its surface is empty


class Line(NamedTuple):
    """Straight pieces between `corners` (um). Its position is `first` at the first of them."""

    name: str
    corners: Floats
    first: float
    axis: str  # what its position means
    whole: bool = True  # or else its picture may show the active region alone


def choose_line(
    fields: Fields,
    line: str | Sequence[Sequence[float]] | None = None,
    x: float | None = None,
    y: float | None = None,
    depth: float | None = None,
) -> Line:
    """ "across", "along" at some depth, through points, or at a fixed x or y. By default across."""
    if line is None and depth is not None:
        line = "along"
    if sum(each is not None for each in (line, x, y)) > 1:
        raise InputError("a cut takes one of a line, x and y; depth goes with the line 'along'")
    if depth is not None and not (isinstance(line, str) and line == "along"):
        raise InputError("depth goes with the line 'along' alone")
    if x is not None or y is not None:
        return _straight(fields, x, y)
    if line is None or isinstance(line, str):
        if line not in (None, "across", "along"):
            raise InputError(f"line is {line!r}, not 'across', 'along' or a list of points (x, y)")
        if is_one_dimensional(fields):
            return _through_strip(fields)
        return _along(fields, depth) if line == "along" else _across(fields)
    if len(line) < 2 or any(len(point) != 2 for point in line):
        raise InputError("a line needs two or more points, each with an x and a y")
    return Line("line", np.array(line, float), 0.0, "distance along the line")


def usual_lines(fields: Fields) -> list[Line]:
    """Across, and along too if that meets a channel or a junction."""
    across = choose_line(fields)
    if is_one_dimensional(fields):
        return [across]
    along = _along(fields, None)
    axis = int(along.corners[0, 0] == along.corners[-1, 0])
    row = abs((fields.y, fields.x)[axis] - along.corners[0, 1 - axis]).argmin()
    doping = fields["net_doping"].take(row, 1 - axis)
    tells = anatomy_in(fields).channel or ((doping > 0).any() and (doping < 0).any())
    return [across, along] if tells else [across]


def is_one_dimensional(fields: Fields) -> bool:
    """Whether the fields are those of a strip with two rows of nodes that are alike."""
    rows = fields["potential"].T
    return len(rows) == 2 and np.array_equal(rows[0], rows[1], equal_nan=True)


def is_layered(fields: Fields) -> bool:
    """Whether they vary in one direction alone, as a plain capacitor's do on any mesh."""
    return any(np.ptp(fields["potential"], axis).max() < 1e-9 for axis in (0, 1))


def _through_strip(fields: Fields) -> Line:
    corners = np.array([[fields.x[0], fields.y[0]], [fields.x[-1], fields.y[0]]])
    return Line("across", corners, fields.x[0], "x", _has_no_gate(fields))


def _has_no_gate(fields: Fields) -> bool:
    """Then the neutral regions, where the minority carriers diffuse, matter as much as the rest."""
    return not anatomy_in(fields).on_terminal("gate").any()


def _straight(fields: Fields, x: float | None, y: float | None) -> Line:
    if x is not None:
        corners = [[x, fields.y[0]], [x, fields.y[-1]]]
        return Line(f"x={x:g}", np.array(corners), fields.y[0], "y")
    return Line(f"y={y:g}", np.array([[fields.x[0], y], [fields.x[-1], y]]), fields.x[0], "x")


def _across(fields: Fields) -> Line:
    spine = spine_of(fields)
    middle, inwards = np.array(spine.middle), np.array(spine.inwards)
    corners = np.array([_to_rim(fields, middle, way) for way in (-inwards, inwards)])
    first = float((corners[0] - middle) @ inwards)
    return Line("across", corners, first, "depth", _has_no_gate(fields))


def _along(fields: Fields, depth: float | None) -> Line:
    """Parallel to the surface, round its corners, and straight on into the source and the drain."""
    spine = spine_of(fields)
    thickness = _thickness(fields, spine)
    if depth is None:
        confined = any(name.endswith("_quantum_potential") for name in fields)
        depth = min(CONFINED_DEPTH, thickness / 2) if confined else 0.0
    normals = np.array([surface.inwards for surface in spine.surfaces])
    shifts = [normals[0], *(a + b for a, b in pairwise(normals)), normals[-1]]
    ends = np.array([spine.surfaces[0].start, *(surface.end for surface in spine.surfaces)])
    corners = ends + depth * np.sign(shifts)
    start = corners[0].copy()
    corners[0] = _to_rim(fields, corners[0], np.sign(ends[0] - ends[1]))
    corners[-1] = _to_rim(fields, corners[-1], np.sign(ends[-1] - ends[-2]))
    if anatomy_in(fields).channel:
        first = -float(np.hypot(*(corners[0] - start)))
        return Line("along", corners, first, "distance from the source", whole=False)
    axis = int(normals[0, 0] != 0)
    return Line("along", corners, corners[0, axis], "xy"[axis])


def _thickness(fields: Fields, spine: Spine) -> float:
    """Of the body, beneath the spine's middle."""
    axis, body = int(spine.inwards[1] != 0), body_of(fields, spine)
    middle, inwards = np.array(spine.middle), np.array(spine.inwards)
    depths = np.sort(((fields.x, fields.y)[axis] - middle[axis]) * inwards[axis])
    cells = ((depth, cell_at(fields, middle + depth * inwards, inwards)) for depth in depths)
    return next((d for d, cell in cells if d >= 0 and not (cell and body[cell])), np.inf)


def _to_rim(fields: Fields, point: Floats, way: Floats) -> Floats:
    """Where a step along x or y from a point leaves the mesh."""
    low, high = ([fields.x[end], fields.y[end]] for end in (0, -1))
    return np.where(way > 0, high, np.where(way < 0, low, point))
