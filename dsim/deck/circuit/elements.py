"""What follows the nodes of a resistor, capacitor, inductor or transistor."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

from dsim.deck.commands.options import kelvin
from dsim.deck.numos import Model
from dsim.deck.syntax.statements import Word
from dsim.deck.syntax.words import Words
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin
from dsim.netlist import Passive

REFUSED = {
    "a": "a code model",
    "b": "a behavioural source",
    "d": "a diode",
    **dict.fromkeys("efgh", "a controlled source"),
    "j": "a JFET",
    "k": "a mutual inductance",
    "q": "a bipolar transistor",
    **dict.fromkeys("sw", "a switch"),
    **dict.fromkeys("optuy", "a transmission line"),
    "z": "a MESFET",
}
_WITHOUT_EFFECT = {
    "l": "the length is that of the model's mesh",
    "ic.file": "dsim finds its own starting point",
    **dict.fromkeys(("ad", "as", "pd", "ps", "nrd", "nrs"), "junctions are part of the model"),
}


class Instance(NamedTuple):
    """What a transistor's line adds to its model."""

    width: float  # m
    temperature: float | None  # K
    wants_fields: bool


def with_value(passive: Passive, words: Words) -> Passive:
    """The element with its value, multiplier and initial condition."""
    if words.at_assignment:
        words.choice("parameter", (passive.kind,))
    value = words.number("the value")
    if value == 0 and passive.kind == "r":
        raise words.error("a resistance cannot be zero; use a voltage source of 0 V")
    while words:
        if _parameter(words, ("m",) if passive.kind == "r" else ("m", "ic")).text == "ic":
            passive = replace(passive, initial=words.number("the initial condition"))
        else:
            copies = words.positive("the multiplier")
            value = value * copies if passive.kind == "c" else value / copies
    return replace(passive, value=value)


def instance(words: Words, model: Model, warn: Callable[[str, Origin], None]) -> Instance:
    """The parameters after the name of a transistor's model."""
    place, factors = words.last.origin, {}
    temperature, wants_fields = None, False
    known = ("w", "width", "area", "m", "temp", "off", "save", "print", *_WITHOUT_EFFECT)
    while words:
        word = _parameter(words, known)
        if word.text in _WITHOUT_EFFECT:
            (words.take if word.text == "ic.file" else words.number)(f"the value of {word}")
            warn(f"{word} has no effect: {_WITHOUT_EFFECT[word.text]}", word.origin)
        elif word.text == "temp":
            temperature = kelvin(words.number("the temperature"), words.last.origin)
        elif word.text in ("save", "print", "off"):
            wants_fields |= words.flag() and word.text != "off"
        else:
            factors[word.text.replace("width", "w")] = words.positive(str(word))
            place = words.last.origin
    width = model.width * factors.get("w", 1) * factors.get("area", 1) * factors.get("m", 1)
    if not 1e-30 < width < 1e30:
        raise InputError(f"the transistor cannot be {width:g} m wide", place)
    if width >= 0.1 * factors.get("m", 1):
        warn(f"the transistor is {width:g} m wide: widths are in metres, as in w=10u", place)
    return Instance(width, temperature, wants_fields)


def _parameter(words: Words, known: Collection[str]) -> Word:
    word = words.keyword()
    if word.text not in known:
        raise unknown("or unsupported parameter", word.text, known, word.origin)
    return word
