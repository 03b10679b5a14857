"""`x.mesh` and `y.mesh` cards, and the boxes that other cards put on the mesh."""

import numpy as np

from dsim.deck.numos.axes import Axes, Axis
from dsim.deck.numos.cider.cards import Card
from dsim.device import Box
from dsim.device.grading import graded_spaces
from dsim.device.mesh import nearest_line
from dsim.device.slips.sizes import FAR, moved
from dsim.errors import blaming, warn

_SPACINGS = ("h.start", "h.end", "h.max")


def add_lines(axis: Axis, card: Card) -> None:
    """Extend an axis by one card."""
    for key in ("width", *_SPACINGS):
        if card.get(key, 1) <= 0:
            raise card.error(key, f"{key} must be positive")
    given = [key for key in ("location", "width", "debye") if key in card]
    if len(given) != 1:
        raise card.error(given[-1] if given else "", "a mesh card needs either location or width")
    if "debye" in card:
        names = {"number": "rows", "h.start": "first"}
        if extra := [key for key in card if key not in ("debye", *names)]:
            raise card.error(extra[0], "Debye-graded rows take only number and h.start")
        shape = {name: card[key] for key, name in names.items() if key in card}
        axis.grade_to_debye(card["debye"], card.place("debye"), **shape)
    elif not axis.lines and "location" in card:
        axis.first_number = card.get("number", 1)
        axis.extend([card["location"]], card.place("location"))
    else:
        axis.extend([] if axis.lines else [0.0], card.origin)
        end = card["location"] if "location" in card else axis.lines[-1] + card["width"]
        (_add_even if "number" in card and "ratio" not in card else _add_graded)(axis, card, end)


def _add_even(axis: Axis, card: Card, end: float) -> None:
    if ignored := [key for key in _SPACINGS if key in card]:
        warn(f"{ignored[0]} has no effect beside number: lines are even", card.place(ignored[0]))
    if "width" in card and card["number"] < 1:
        raise card.error("number", "a width needs at least one space")
    before = len(axis.lines) if "width" in card else 1 - axis.first_number
    axis.place(before + card["number"], end, card.origin)


def _add_graded(axis: Axis, card: Card, end: float) -> None:
    start = axis.lines[-1]
    if not any(key in card for key in _SPACINGS):
        if "number" in card and card["ratio"] == 1:
            return _add_even(axis, card, end)
        raise card.error("", "this mesh card needs number alone, or h.start, h.end or h.max")
    if "number" in card:
        warn("number has no effect beside ratio", card.place("number"))
    if all(key in card for key in _SPACINGS):
        warn("h.max has no effect when h.start and h.end are both given", card.place("h.max"))
    if card.get("ratio", 1) < 1:
        raise card.error("ratio", "ratio is that of a larger space to a smaller: at least 1")
    if end > start:
        with blaming(card.origin):
            first, last, largest = (card.get(key) for key in _SPACINGS)
            spaces = graded_spaces(end - start, card.get("ratio", 1.0), first, last, largest)
        axis.extend(start + np.cumsum(spaces[:-1]), card.origin, computed=True)
    axis.extend([end], card.origin)


def imply_lines(axes: Axes, outline: list[Card], others: list[Card]) -> None:
    """Give an axis that has no mesh cards a line at each side that these cards name."""
    for name, axis in axes.items():
        keys = f"{name}.low", f"{name}.high"
        outer, inner = (
            [card[key] for card in cards for key in keys if key in card]
            for cards in (outline, others)
        )
        axis.imply(outer, inner)


def snapped_box(card: Card, axes: Axes, kind: str) -> Box:
    """A card's bounding box, on mesh lines. `kind` is a key of FAR."""
    sides = []
    for name, axis in axes.items():
        low, high = (_side(card, axis, f"{name}.{end}") for end in ("low", "high"))
        if low > high:
            key = f"i{name}.high" if f"i{name}.high" in card else f"{name}.high"
            raise card.error(key, f"the box is inside out: {name} runs from {low:g} to {high:g} um")
        sides += [low, high]
        written = (
            low if f"i{name}.low" in card else card.get(f"{name}.low", -np.inf),
            high if f"i{name}.high" in card else card.get(f"{name}.high", np.inf),
        )
        if message := moved(f"this {card.name}", name, written, np.array(axis.lines), FAR[kind]):
            warn(message, card.origin)
    return Box(*sides)


def _side(card: Card, axis: Axis, key: str) -> float:
    low, count = key.endswith("low"), len(axis.lines)
    if (index := card.get(f"i{key}")) is None:
        position = card.get(key, -np.inf if low else np.inf)
        return axis.lines[nearest_line(np.array(axis.lines), position)]
    if key in card:
        warn(f"{key} has no effect beside i{key}", card.place(key))
    if index == 0 or (index > count and not low):  # CIDER, or its manual, lets these pass
        limit = min(max(index, 1), count)
        warn(f"index {index} is off the mesh, and is taken as {limit}", card.place(f"i{key}"))
        index = limit
    return axis.position(index, card.place(f"i{key}"))
