"""What follows the nodes of a resistor, capacitor or inductor."""

import math
from dataclasses import replace
from typing import NamedTuple

from dsim.deck.commands.options import kelvin
from dsim.deck.syntax.words import Words
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, warn
from dsim.netlist import Passive

LEAST_RESISTANCE = 1e-3  # ohm; what ngspice puts in the place of zero

_VALUES = {"r": ("r", "resistance"), "c": ("c", "cap", "capacitance"), "l": ("l", "inductance")}
_SHARED = ("m", "scale", "tc", "tc1", "tc2", "temp", "dtemp")


class Drift(NamedTuple):
    """A value is 1 + tc1 dT + tc2 dT^2 times the written one, dT kelvin above tnom."""

    tc1: float
    tc2: float
    temperature: float | None  # K; None for that of the circuit, plus `rise`
    rise: float

    def applied(self, passive: Passive, temperature: float, nominal: float) -> Passive:
        """The element in a circuit at a temperature, in K."""
        excess = (self.temperature or temperature + self.rise) - nominal
        factor = 1 + self.tc1 * excess + self.tc2 * excess * excess
        if not 0 < factor < math.inf:
            cause = f"{excess:g} K above tnom, tc1 and tc2 multiply this value by {factor:g}"
            raise InputError(cause, passive.origin)
        return replace(passive, value=passive.value * factor, factor=passive.factor * factor)


def with_value(passive: Passive, words: Words, copies: float) -> tuple[Passive, Drift]:
    """The element with its value and initial condition. It has `copies` in parallel."""
    if words.at_assignment:
        words.choice("parameter", _VALUES[passive.kind])
    value = words.number("the value")
    if value == 0 and passive.kind == "r":
        message = "as in ngspice, a resistance of zero is 1 mohm; a source of 0 V is a true short"
        warn(message, words.last.origin)
        value = LEAST_RESISTANCE
    given = _parameters(words, (*_SHARED, "noisy" if passive.kind == "r" else "ic"))
    copies *= given.get("m", 1.0)
    factor = given.get("scale", 1.0) * (copies if passive.kind == "c" else 1 / copies)
    passive = replace(passive, initial=given.get("ic"), factor=factor).rewritten(value)
    tc1, tc2, rise = (given.get(name, 0.0) for name in ("tc1", "tc2", "dtemp"))
    return passive, Drift(tc1, tc2, given.get("temp"), rise)


def _parameters(words: Words, known: tuple[str, ...]) -> dict[str, float]:
    given = {}
    while words:
        word = words.keyword()
        if word.text not in known:
            raise unknown("or unsupported parameter", word.text, known, word.origin)
        if word.text == "tc":
            given["tc1"] = words.number("tc1")
            given["tc2"] = words.number("tc2") if words.at_number else 0.0
        elif word.text == "temp":
            given["temp"] = kelvin(words.number("the temperature"), words.last.origin)
        elif word.text in ("m", "scale"):
            given[word.text] = words.positive("the multiplier")
        else:
            given[word.text] = words.number(f"the value of {word}")
    return given
