"""The lines of numerical devices: MOSFETs (M or N), diodes (D) and bipolar transistors (Q)."""

from collections.abc import Callable
from typing import NamedTuple

from dsim.deck.commands.options import kelvin
from dsim.deck.numos import Model
from dsim.deck.numos.model import TYPES
from dsim.deck.syntax.statements import Word
from dsim.deck.syntax.words import Words
from dsim.deck.text.numbers import literal
from dsim.deck.text.vocabulary import unknown
from dsim.device.mesh import STRIP_HEIGHT
from dsim.errors import InputError, Origin
from dsim.netlist import GROUND, Transistor

#: The type of model that each letter takes.
LETTERS = {"m": "numos", "n": "numos", "d": "numd", "q": "nbjt"}
_WITHOUT_EFFECT = {
    "l": "the length is that of the model's mesh, unless its first line has lparam=NAME",
    "ic.file": "dsim finds its own starting point",
    **dict.fromkeys(("ad", "as", "pd", "ps", "nrd", "nrs"), "junctions are part of the model"),
    **dict.fromkeys(("sa", "sb", "sd", "sca", "scb", "scc"), "a numerical model has no layout"),
    "nf": "w is the width of all fingers together",
    "mult": "m= gives copies in parallel",
}
#: Schematic editors write every parameter. At these values, or else at 0, they ask for nothing.
_NEUTRAL = {"nf": 1, "mult": 1}
_FLAGS = ("off", "save", "print")

Warn = Callable[[str, Origin], None]


class Instance(NamedTuple):
    """What a device's line adds to its model."""

    width: float  # m
    temperature: float | None  # K
    wants_fields: bool


def nodes_and_model(
    letter: str, words: Words, is_model: Callable[[str], bool]
) -> tuple[list[Word], Word]:
    """The words for a device's nodes and for its model. A bipolar's substrate node is left open."""
    terminals = TYPES[LETTERS[letter]]
    named: list[Word] = []
    while words and not words.at_assignment and len(named) <= len(terminals):
        named.append(words.take("a node"))
    if len(named) <= len(terminals):
        raise words.error(f"expected nodes for {', '.join(terminals)}, and then a model")
    *nodes, model = named
    if letter == "q" and not is_model(model.text) and is_model(words.next):
        model = words.take("a model")
    return nodes, model


def instance(letter: str, words: Words, model: Model, warn: Warn) -> Instance:
    """The parameters after the name of a device's model."""
    place, factors = words.last.origin, {}
    if model.device.terminals != TYPES[LETTERS[letter]]:
        own = next(key for key, kind in LETTERS.items() if TYPES[kind] == model.device.terminals)
        cause = f"{words.last} is a {LETTERS[own]} model, whose elements begin with {own.upper()}"
        raise words.error(cause)
    if letter == "q" and model.device.one_dimensional and words.at_number:
        factors["area"] = words.not_negative("the area") or 1.0
    temperature, wants_fields = None, False
    while words:
        if words.at_number and letter in "dq" and not factors:
            words.take("a value")
            raise words.error(f"a number cannot stand alone here: write area={words.last}")
        word, known = words.keyword(), _known_parameters(model)
        if word.text not in known:
            raise unknown("or unsupported parameter", word.text, known, word.origin)
        if word.text == "l" and model.length:
            words.number("the length")  # the model was built for it
        elif word.text in _WITHOUT_EFFECT:
            if literal(words.take(f"the value of {word}").text) != _NEUTRAL.get(word.text, 0):
                warn(f"{word} has no effect: {_WITHOUT_EFFECT[word.text]}", word.origin)
        elif word.text == "temp":
            temperature = kelvin(words.number("the temperature"), words.last.origin)
        elif word.text == "off":
            if words.flag():
                warn("off has no effect: .nodeset chooses among steady states", word.origin)
        elif word.text in _FLAGS:
            wants_fields |= words.flag()
        else:
            read = words.not_negative if word.text == "area" and letter in "dq" else words.positive
            factors[word.text.replace("width", "w")] = read(str(word)) or 1.0
            place = words.last.origin
    width = model.width * factors.get("w", 1) * factors.get("area", 1)
    stacked = max(factors.get("area", 1), 1)  # a large area is asked for on purpose
    _check_size(width / stacked, stacked * factors.get("m", 1), model, place, warn)
    return Instance(width * factors.get("m", 1), temperature, wants_fields)


def check_nodes(transistor: Transistor, warn: Warn) -> None:
    """Warn of a node of its own on a terminal for which the model has no contact."""
    device = transistor.device
    nodes = dict(zip(device.terminals, transistor.nodes, strict=True))
    used = {GROUND, *(nodes[terminal] for terminal in device.connected)}
    for terminal, node in nodes.items():
        if node not in used and transistor.origin:
            lack = f"model {device.name} has no {terminal} contact"
            warn(f"{lack}, so node {node} has no effect on it", transistor.origin)


def _known_parameters(model: Model) -> tuple[str, ...]:
    if model.device.is_mosfet:
        return ("w", "width", "area", "m", "temp", *_FLAGS, *_WITHOUT_EFFECT)
    width = () if model.device.one_dimensional else ("w", "width")
    return (*width, "area", "temp", *_FLAGS, "ic.file")


def _check_size(width: float, copies: float, model: Model, place: Origin, warn: Warn) -> None:
    noun = "transistor" if model.device.is_mosfet else "device"
    if not 1e-30 < width * copies < 1e30:
        raise InputError(f"the {noun} cannot be {width * copies:g} m wide", place)
    if model.device.one_dimensional:
        if (area := width * STRIP_HEIGHT * 1e-6) >= 0.1:
            warn(f"the device's area is {area:g} m^2: area=1p is one square micron", place)
    elif width >= 0.1:
        warn(f"the {noun} is {width * copies:g} m wide: widths are in metres, as in w=10u", place)
