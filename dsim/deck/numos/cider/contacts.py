"""`electrode` and `contact` cards, and the base of a one-dimensional transistor."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from dsim.deck.numos.axes import Axes
from dsim.deck.numos.cider.cards import Card
from dsim.deck.numos.cider.mesh import snapped_box
from dsim.deck.numos.metals import WORK_FUNCTIONS
from dsim.deck.numos.model import numbered
from dsim.device import BaseLink, Box, Contact
from dsim.device.terminals import BIPOLAR
from dsim.errors import warn


def electrodes(
    cards: list[Card], metals: list[Card], terminals: tuple[str, ...], axes: Axes
) -> Iterator[Contact]:
    """In two dimensions. Electrodes without a number take those that are free, in turn."""
    numbers = range(1, len(terminals) + 1)
    free = iter(sorted({*numbers} - {card.get("number") for card in cards}))
    given = _properties(metals, len(terminals))
    for card in cards:
        if (number := card["number"] if "number" in card else next(free, 0)) not in numbers:
            raise card.error("number", f"the electrodes are {numbered(terminals)}")
        box = snapped_box(card, axes, "gate" if terminals[number - 1] == "gate" else "contact")
        yield Contact(terminals[number - 1], box, origin=card.origin, **given[number])


def end_contacts(metals: list[Card], terminals: tuple[str, ...], axes: Axes) -> list[Contact]:
    """In one dimension. A `contact` card numbers the low end 1, and the high end 2 or 3."""
    names = ("emitter", "collector") if terminals == BIPOLAR else terminals
    given, lines = _properties(metals, 3), axes["x"].lines
    ends = zip(names, (lines[0], lines[-1]), (given[1], given[2] | given[3]), strict=True)
    return [Contact(name, Box(x, x), **metal) for name, x, metal in ends]


def base_link(options: list[Card]) -> BaseLink:
    """From the `options` cards. As in CIDER, a length or an area of zero stands for the default."""
    given = {key: card for card in options for key in card if key.startswith("base.")}
    values = {key: card[key] for key, card in given.items()}
    if values.get("base.length", 0) < 0:
        raise given["base.length"].error("base.length", "base.length must be positive")
    return BaseLink(
        position=values.get("base.depth"),
        length=values.get("base.length") or None,
        area=values.get("base.area") or 1.0,
        origin=given["base.depth"].place("base.depth") if "base.depth" in given else None,
    )


def _properties(cards: list[Card], count: int) -> dict[int, dict[str, Any]]:
    """By the electrode's number: the keywords for its Contact that the cards give."""
    given: dict[int, dict[str, Any]] = defaultdict(dict)
    for card in cards:
        if not 1 <= card["number"] <= count:
            raise card.error("number", f"there is no electrode {card['number']}")
        own, metal = given[card["number"]], card.chosen("workfunction", *WORK_FUNCTIONS)
        if "resistance" in card:
            own["resistance"] = card["resistance"]
        if metal or "resistance" not in card:
            value = WORK_FUNCTIONS.get(metal or "neutral", card.get(metal))
            if own.get("workfunction", value) != value:
                change = f"the work function of {own['workfunction']:g} eV by {value:g} eV"
                warn(f"as in CIDER, this later contact card replaces {change}", card.origin)
            own["workfunction"] = value
    return given
