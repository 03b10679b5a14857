"""Lengths that no device has, and boxes that the mesh cannot hold where they were put."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from dsim.arrays import Floats
from dsim.device.doping import Doping
from dsim.device.layout import Layout, around_nodes
from dsim.device.mesh import nearest_line
from dsim.device.parts import Contact, Interface, Region
from dsim.device.pieces import edges_of, pieces
from dsim.device.slips.slip import Slips
from dsim.errors import Origin

ATOM = 2e-4  # um; silicon's atoms lie 0.235 nm apart
_SMALLEST_DEVICE = 1e-3  # um
_FINEST_SPACE = 1e-6  # um; a hundredth of what the thinnest inversion layer needs
_ROUNDING = 1e-13  # um
_THICKEST_GATE_INSULATOR = 1.0  # um
#: How far snapping may move a side, as a share of its box. An ohmic contact's size matters little.
FAR = {"region": 0.1, "gate": 0.1, "contact": 0.5, "interface": 0.25}


def odd_sizes(layout: Layout) -> Slips:
    """One wrong unit shows in many places, so only the first is named."""
    for what, size, origin in islice(_too_small(layout), 1):
        unit = "lengths in a model are in um already, with no suffix: write 0.02 for 20 nm"
        yield f"{what} is only {size:.3g} um across; {unit}", origin
    if (thickness := _gate_insulator(layout)) >= _THICKEST_GATE_INSULATOR:
        message = f"the gate lies {thickness:.3g} um from the semiconductor"
        yield f"{message}; lengths in a model are in um: write 0.02 for 20 nm", None


def _too_small(layout: Layout) -> Iterator[tuple[str, float, Origin | None]]:
    device, axes = layout.device, (layout.mesh.x, layout.mesh.y)[: 2 - layout.mesh.one_dimensional]
    if (size := max(map(np.ptp, axes))) < _SMALLEST_DEVICE:
        yield "the whole mesh", size, None
    named: list[tuple[str, Region | Contact | Doping]] = [
        *((f"the {region.material.name} region", region) for region in device.regions),
        *((f"the {contact.terminal} contact", contact) for contact in device.contacts),
        *(("this doping's box", doping) for doping in device.dopings if doping.shape == "uniform"),
    ]
    for axis, lines in enumerate(axes):
        for what, part in named:
            low, high = np.clip(part.box.sides(axis), lines[0], lines[-1])
            if _ROUNDING < high - low < ATOM / 2:
                yield what, high - low, part.origin
        if (space := np.diff(lines).min()) < _FINEST_SPACE:
            yield f"a space between {'xy'[axis]} lines", space, None
    for doping in device.dopings:
        if doping.shape != "uniform" and not doping.table and doping.length < ATOM / 20:
            yield "this doping's falloff", doping.length, doping.origin
    yield from _gaps_between_wells(layout)


def _gaps_between_wells(layout: Layout) -> Iterator[tuple[str, float, Origin | None]]:
    """Such as a channel: between two dopings of one type that face each other."""
    dopings = layout.device.dopings
    if not (dopings and layout.device.is_mosfet):
        return
    boxes = np.array([[doping.box.sides(axis) for axis in (0, 1)] for doping in dopings])
    gaps = boxes[:, None, :, 0] - boxes[None, :, :, 1]
    gaps = np.maximum(gaps, gaps.transpose(1, 0, 2)).max(2)
    peaks = np.array([doping.concentration for doping in dopings])
    twins = peaks[:, None] == peaks[None, :]
    for one, other in np.argwhere(twins & (gaps > _ROUNDING) & (gaps < ATOM)):
        yield "the gap between this doping and its twin", gaps[one, other], dopings[other].origin


def _gate_insulator(layout: Layout) -> float:
    """The least distance from the gate, with its polysilicon, to other semiconductor; or else 0."""
    x, y = np.meshgrid(layout.mesh.x, layout.mesh.y, indexing="ij")
    piece, faces = pieces(*edges_of(layout.semiconductor)), around_nodes(layout.insulator)
    whole = np.isin(piece, piece[layout.on_terminal("gate")])
    gate, surface = whole & faces, layout.has_carriers & faces & ~whole
    if not (gate.any() and surface.any()):
        return 0.0
    points = x + 1j * y
    samples = points[gate][:: 1 + gate.sum() // 100]
    return float(abs(points[surface][:, None] - samples).min())


def moved_boxes(layout: Layout) -> Slips:
    """Of a device from Python. A deck's reader snaps the boxes, and asks `moved` as it does so."""
    device = layout.device
    parts: list[tuple[str, str, Region | Contact | Interface]] = [
        *(("region", f"the {r.material.name} region", r) for r in device.regions),
        *(("interface", "an interface", interface) for interface in device.interfaces),
        *(
            ("gate" if c.terminal == "gate" else "contact", f"the {c.terminal} contact", c)
            for c in device.contacts
        ),
    ]
    for kind, what, part in parts:
        for axis, lines in enumerate((layout.mesh.x, layout.mesh.y)):
            if message := moved(what, "xy"[axis], part.box.sides(axis), lines, FAR[kind]):
                yield message, part.origin


def moved(what: str, axis: str, sides: tuple[float, float], lines: Floats, far: float) -> str:
    """What to say, if anything, when a box's two sides snap to the nearest lines.

    A box may reach beyond the mesh, as long as some of it is inside.
    """
    (low, high), spaces = sides, np.diff(lines)
    if (low - lines[-1] > far * spaces[-1] or lines[0] - high > far * spaces[0]) and (
        math.isfinite(nearest := low if low > lines[-1] else high)
    ):
        return (
            f"{what} lies outside the mesh, at {axis} = {nearest:g} um, and is moved to its edge; "
            f"the mesh spans {lines[0]:g} to {lines[-1]:g} um"
        )
    low, high = np.clip(sides, lines[0], lines[-1])
    for side in low, high:
        line = lines[nearest_line(lines, side)]
        cell = spaces[np.clip(np.searchsorted(lines, side) - 1, 0, len(spaces) - 1)]
        if abs(line - side) > max(far * (high - low or cell), 1e-6 * cell):
            return (
                f"a side of {what} moves from {axis} = {side:g} to the nearest mesh line, "
                f"at {line:g} um; put a line where the side belongs"
            )
    return ""
