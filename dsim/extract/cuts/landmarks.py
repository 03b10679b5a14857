"""The places that cuts and maps are laid by: a device's main surface, and its active region."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from dsim.arrays import Floats, Mask
from dsim.device.layout import around_nodes
from dsim.results import Fields
from dsim.results.anatomy import Anatomy, Point, Surface

_DIRECTIONS = (0, 1), (0, -1), (1, 0), (-1, 0)
_CHARGED = 0.3  # the least net charge that counts as a space charge, over the doping
_MARGIN = 0.25  # around the active region, over its size

Frame = tuple[tuple[float, float], tuple[float, float]]  # the limits in x and in y


class Spine(NamedTuple):
    """The channel of a MOSFET. In other devices, the surface beneath the controlling contact."""

    surfaces: tuple[Surface, ...]
    middle: Point
    inwards: Point  # at the middle


def anatomy_in(fields: Fields) -> Anatomy:
    """Their own or, for fields that were saved without one, as much as their gaps tell."""
    return fields.anatomy or Anatomy.guessed(fields.raw)


def spine_of(fields: Fields) -> Spine:
    anatomy = anatomy_in(fields)
    if anatomy.middle:
        main = min(anatomy.channel, key=lambda surface: _distance(anatomy.middle, surface))
        return Spine(anatomy.channel, anatomy.middle, main.inwards)
    middle, inwards = _beneath_contact(fields, anatomy)
    onwards = middle[0] + 1e-9 * abs(inwards[1]), middle[1] + 1e-9 * abs(inwards[0])
    return Spine((Surface(middle, onwards, inwards),), middle, inwards)


def cell_at(fields: Fields, point: Floats, towards: Floats) -> tuple[int, int] | None:
    """The cell that is entered from a point in some direction; None beyond the mesh."""
    i, j = (
        int(np.searchsorted(lines, at + 1e-9 * (way or 1e-3))) - 1
        for lines, at, way in zip((fields.x, fields.y), point, towards, strict=True)
    )
    return (i, j) if 0 <= i < len(fields.x) - 1 and 0 <= j < len(fields.y) - 1 else None


def body_of(fields: Fields, spine: Spine) -> Mask:
    """The cells of the piece of semiconductor that the spine lies on."""
    pieces, _ = ndimage.label(anatomy_in(fields).semiconductor)
    cell = cell_at(fields, np.array(spine.middle), np.array(spine.inwards))
    return pieces == pieces[cell] if cell and pieces[cell] else pieces > 0


def active_frame(states: Iterable[Fields]) -> Frame:
    """Around the channel, its gates, the junctions, and the space charge of any of the states."""
    first, *others = states
    spine, lines = spine_of(first), (first.x, first.y)
    body = around_nodes(body_of(first, spine))
    active = np.logical_or.reduce([_is_charged(fields) for fields in (first, *others)])
    i, j = np.nonzero(body & (active | _at_junctions(first["net_doping"])))
    points = [*zip(first.x[i], first.y[j], strict=True)]
    if not points:
        return (first.x[0], first.x[-1]), (first.y[0], first.y[-1])
    points += [end for surface in spine.surfaces for end in surface[:2]]
    points += _facing_gates(first, spine, body)
    low, high = np.min(points, 0), np.max(points, 0)
    margin = np.where(high - low > 1e-6, _MARGIN * (high - low), np.inf)
    x, y = (
        (float(max(low[k] - margin[k], lines[k][0])), float(min(high[k] + margin[k], lines[k][-1])))
        for k in (0, 1)
    )
    return x, y


def _is_charged(fields: Fields) -> Mask:
    doping, electrons, holes = (
        fields[name] for name in ("net_doping", "electron_density", "hole_density")
    )
    return abs(doping + holes - electrons) > _CHARGED * np.maximum(abs(doping), 1e10)


def _at_junctions(doping: Floats) -> Mask:
    """The nodes of the cells that hold both types."""
    n_type, p_type = (
        side[:-1, :-1] | side[1:, :-1] | side[:-1, 1:] | side[1:, 1:]
        for side in (doping > 0, doping < 0)
    )
    return around_nodes(n_type & p_type)


def _facing_gates(fields: Fields, spine: Spine, body: Mask) -> list[Point]:
    """The first conductor above the spine's middle, and the gate's contact if one lies below."""
    anatomy, axis = anatomy_in(fields), int(spine.inwards[1] != 0)
    lines = fields.x, fields.y
    nearest = int(abs(lines[1 - axis] - spine.middle[1 - axis]).argmin())
    conducts = ~body & ((anatomy.terminal >= 0) | around_nodes(anatomy.semiconductor))
    depth = (lines[axis] - spine.middle[axis]) * spine.inwards[axis]
    above = depth[conducts.take(nearest, 1 - axis) & (depth < 0)]
    below = depth[anatomy.on_terminal("gate").take(nearest, 1 - axis) & (depth > 0)]
    depths = [*np.sort(above)[-1:], *np.sort(below)[:1]]
    return [tuple(spine.middle + each * np.array(spine.inwards)) for each in depths]


def _beneath_contact(fields: Fields, anatomy: Anatomy) -> tuple[Point, Point]:
    """Where the normal from the middle of the controlling contact meets the semiconductor."""
    on_contact = _controlling_contact(fields, anatomy)
    beneath = _without_gate(anatomy)
    i, j = np.nonzero(on_contact)
    low, high = (np.array([fields.x[pick(i)], fields.y[pick(j)]]) for pick in (np.min, np.max))
    centre, size, found = (low + high) / 2, high - low, []
    for way in map(np.array, _DIRECTIONS):
        axis = int(way[1] != 0)
        lines = (fields.x, fields.y)[axis]
        distances = np.sort((lines - centre[axis]) * way[axis])
        for distance in distances[distances >= size[axis] / 2 - 1e-12]:
            point = centre + distance * way
            if (cell := cell_at(fields, point, way)) and beneath[cell]:
                is_edgewise = size[1 - axis] == 0 < size[axis]
                rank = is_edgewise, round(distance - size[axis] / 2, 9), -size[1 - axis]
                found.append((rank, tuple(point.tolist()), tuple(way.tolist())))
                break
    _, start, inward = min(found, default=(0, tuple(centre.tolist()), (0, 1)), key=lambda f: f[0])
    return start, inward


def _without_gate(anatomy: Anatomy) -> Mask:
    """The semiconductor's cells, less those of a polysilicon gate."""
    pieces, count = ndimage.label(anatomy.semiconductor)
    gate, others = anatomy.on_terminal("gate"), np.zeros(pieces.shape, bool)
    for piece in range(1, count + 1):
        if not (around_nodes(pieces == piece) & gate).any():
            others |= pieces == piece
    return others if others.any() else anatomy.semiconductor


def _controlling_contact(fields: Fields, anatomy: Anatomy) -> Mask:
    """The nodes of the gate or the emitter, or else of the contact that is nearest a junction."""
    contacts = {name: anatomy.on_terminal(name) for name in anatomy.terminals}
    contacts = {name: nodes for name, nodes in contacts.items() if nodes.any()}
    if not contacts:  # the anatomy is a guess: take the top
        return np.broadcast_to(fields.y == fields.y[0], anatomy.terminal.shape)
    x, y = np.meshgrid(fields.x, fields.y, indexing="ij")
    junctions = _at_junctions(fields["net_doping"])

    def rank(name: str) -> tuple[bool, bool, float]:
        nodes = contacts[name]
        apart = np.hypot(x - x[nodes].mean(), y - y[nodes].mean())[junctions].min(initial=np.inf)
        is_ohmic = not anatomy.workfunction[nodes].any()
        return name not in ("gate", "emitter"), is_ohmic, apart if len(fields.y) > 2 else 0.0

    pieces, _ = ndimage.label(contacts[min(contacts, key=rank)])
    return pieces == 1


def _distance(point: Point | None, surface: Surface) -> float:
    low, high = np.sort([surface.start, surface.end], 0)
    return float(np.hypot(*(point - np.clip(point, low, high))))  # type: ignore[arg-type]
