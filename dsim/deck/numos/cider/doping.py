"""`doping` cards."""

import math
from dataclasses import replace
from itertools import chain

import numpy as np

from dsim.deck.numos.axes import Axes
from dsim.deck.numos.cider.cards import Card
from dsim.deck.tables.profiles import read_profile
from dsim.deck.tables.suprem import IMPURITIES, read_suprem
from dsim.deck.text.files import Files
from dsim.device import Box, Doping, Mesh
from dsim.device.doping import SHAPES, flank, on_mesh
from dsim.errors import warn

_LATERAL = [f"lat.{shape}" for shape in SHAPES]


def read_doping(card: Card, mesh: Mesh, files: Files) -> Doping:
    """One profile."""
    if card.get("suprem3") and not card.get("ascii"):
        cause = "binary SUPREM3 files are not supported; export one as text, and add ascii"
        raise card.error("suprem3", cause)
    if not (shape := card.chosen(*SHAPES, "ascii")):
        raise card.error("", f"the doping needs a shape: one of {', '.join(SHAPES)} or ascii")
    if card.get("char.length", 1) <= 0:
        raise card.error("char.length", "char.length must be positive")
    axis = card.chosen("x.axis", "y.axis", default="y")[0]
    lateral = _lateral(card, shape)
    spans = {"x": mesh.x, "y": mesh.y}
    if mesh.one_dimensional:
        axis, lateral, spans = "x", "uniform", {"x": mesh.x}
    across = shape if lateral in (None, "rotate") else lateral
    sides = (
        _sides(card, name, lines[0], lines[-1], (shape if name == axis else across) == "uniform")
        for name, lines in spans.items()
    )
    doping = Doping(
        _sign(card),
        Box(*chain(*sides)),
        length=card.get("char.length", 1.0),
        location=card.get("location", 0.0),
        axis=axis,
        lateral=lateral,
        lateral_ratio=card.get("ratio.lat", 1.0),
        domains=card.get("domains", ()),
        origin=card.origin,
    )
    if shape == "ascii":
        return _tabulated(doping, card, files)
    if card["concentration"] < 0:
        warn("the sign of conc is ignored: p.type makes acceptors", card.place("concentration"))
    concentration = math.copysign(card["concentration"], doping.concentration)
    return replace(doping, concentration=concentration, shape=shape)


def _lateral(card: Card, shape: str) -> str | None:
    lateral = card.chosen(*_LATERAL).removeprefix("lat.") or None
    if not card.get("lat.rotate"):
        return lateral
    if lateral not in (None, shape):
        warn(
            f"as in CIDER, lat.{lateral} has no effect beside lat.rotate", card.place("lat.rotate")
        )
    return "rotate"


def _sign(card: Card) -> float:
    """Words for one type, such as `p.type boron`, agree."""
    signs = {
        key: -1.0 if key in ("p.type", "boron") else 1.0
        for key in ("n.type", "p.type", *IMPURITIES)
        if card.get(key)
    }
    if len(set(signs.values())) > 1:
        return signs[card.chosen(*signs)]
    return next(iter(signs.values()), 1.0)


def warn_of_doubtful_borders(doping: Doping, axes: Axes) -> None:
    """CIDER lets rounding decide whether a computed line is inside a step's border."""
    doping = on_mesh(doping, axes.mesh())
    for index, (name, axis) in enumerate(axes.items()):
        if len(reach := flank(doping, index)) > 1 or doping.table:
            continue
        low, high = doping.box.sides(index)
        for border in low - reach[0], high + reach[0]:
            if np.isclose(axis.computed, border, rtol=1e-12, atol=1e-14).any():
                warn(
                    f"a computed mesh line lies on this doping's border, {name} = {border:g} um. "
                    "dsim dopes it; CIDER lets rounding decide, which can move currents by 10 %. "
                    "Move the border off the line, or give the line a mesh card of its own",
                    doping.origin,
                )
                return


def _sides(card: Card, axis: str, first: float, last: float, uniform: bool) -> tuple[float, float]:
    low, high = card.get(f"{axis}.low"), card.get(f"{axis}.high")
    if uniform:
        low, high = -math.inf if low is None else low, math.inf if high is None else high
    else:
        given = [side for side in (low, high) if side is not None] or [float(first + last) / 2]
        low, high = given[0], given[-1]
    if low > high:
        cause = f"the box is inside out: {axis} runs from {low:g} to {high:g} um"
        raise card.error(f"{axis}.high", cause)
    return low, high


def _tabulated(doping: Doping, card: Card, files: Files) -> Doping:
    """The table is scaled to 1 at distance zero, so that it can serve as the lateral shape too."""
    name = card["infile"]
    lines = files.lines(name.file_name, name.origin)
    if not card.get("suprem3"):
        positions, values = read_profile(lines)
    elif impurity := card.chosen(*IMPURITIES):
        positions, values = read_suprem(lines, impurity)
    else:
        raise card.error("suprem3", f"say which impurity to read: {', '.join(IMPURITIES)}")
    if positions[0] > 0:  # CIDER carries the first stretch on to the surface
        slope = (values[1] - values[0]) / (positions[1] - positions[0])
        start = max(0.0, positions[0] - values[0] / slope) if slope > 0 else 0.0
        if start < positions[0]:
            values.insert(0, max(0.0, values[0] - slope * (positions[0] - start)))
            positions.insert(0, start)
    if "concentration" in card:
        warn("conc has no effect: the file gives the concentrations", card.place("concentration"))
    scale = float(np.interp(0.0, positions, values))
    if scale < 1 and doping.lateral is None:
        raise card.error(
            "infile", "a profile that is zero at 0 needs a lateral shape: add lat.unif"
        )
    scale = max(scale, 1.0)
    table = tuple((x * doping.length, y / scale) for x, y in zip(positions, values, strict=True))
    return replace(doping, concentration=doping.concentration * scale, table=table)
