"""What follows the nodes of a resistor, capacitor or inductor."""

from collections.abc import Collection
from dataclasses import replace

from dsim.deck.syntax.statements import Word
from dsim.deck.syntax.words import Words
from dsim.deck.text.vocabulary import unknown
from dsim.netlist import Passive

REFUSED = {
    "a": "a code model",
    "b": "a behavioural source",
    **dict.fromkeys("efgh", "a controlled source"),
    "j": "a JFET",
    "k": "a mutual inductance",
    **dict.fromkeys("sw", "a switch"),
    **dict.fromkeys("optuy", "a transmission line"),
    "z": "a MESFET",
}


def with_value(passive: Passive, words: Words) -> Passive:
    """The element with its value, multiplier and initial condition."""
    if words.at_assignment:
        words.choice("parameter", (passive.kind,))
    value = words.number("the value")
    if value == 0 and passive.kind == "r":
        raise words.error("a resistance cannot be zero; use a voltage source of 0 V")
    while words:
        if parameter(words, ("m",) if passive.kind == "r" else ("m", "ic")).text == "ic":
            passive = replace(passive, initial=words.number("the initial condition"))
        else:
            copies = words.positive("the multiplier")
            value = value * copies if passive.kind == "c" else value / copies
    return replace(passive, value=value)


def parameter(words: Words, known: Collection[str]) -> Word:
    """The coming keyword, which must be one of these."""
    word = words.keyword()
    if word.text not in known:
        raise unknown("or unsupported parameter", word.text, known, word.origin)
    return word
