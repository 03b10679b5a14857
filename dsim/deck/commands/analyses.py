"""`.op`, `.dc`, `.ac` and `.tran`."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from dsim.deck.commands.options import kelvin
from dsim.deck.syntax.words import Words
from dsim.deck.text import limits
from dsim.deck.text.numbers import tidy
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError
from dsim.netlist import AC, DC, Analysis, Deck, OperatingPoint, Sweep, Transient

_SLACK = 1e-9  # of a step: a sweep that misses its end by rounding still reaches it


def _operating_point(words: Words, deck: Deck) -> OperatingPoint:
    return OperatingPoint(origin=words.last.origin)


def _dc(words: Words, deck: Deck) -> DC:
    origin = words.last.origin
    sweeps = [_sweep(words, deck, 1)]
    if words and not words.at_number:
        if words.next == sweeps[0].source:
            raise InputError(f"{words.keyword()} is swept twice", words.last.origin)
        sweeps.append(_sweep(words, deck, len(sweeps[0].values)))
    return DC(tuple(sweeps), origin=origin)


def _sweep(words: Words, deck: Deck, repeats: int) -> Sweep:
    name = words.take("the source to sweep")
    over: dict[str, Any] = dict.fromkeys(deck.parameters, "parameter") | {"temp": "temperature"}
    over |= {passive.name: "resistor" for passive in deck.passives if passive.kind == "r"}
    over |= {source.name: "source" for source in deck.sources}
    if name.text not in over:
        raise unknown("source, resistor or parameter", name.text, over, name.origin)
    given = [words.number(f"the sweep's {what}") for what in ("start", "stop", "step")]
    start, stop, step = (Decimal(f"{value:.15g}") for value in given)
    if not step:
        raise words.error("the sweep's step is zero")
    step = step.copy_sign(stop - start)
    count = math.floor((stop - start) / step + Decimal(_SLACK)) + 1
    limits.within(count * repeats, limits.POINTS, "points in a sweep", words.last.origin)
    values = tuple(float(start + k * step) + 0.0 for k in range(count))
    if over[name.text] == "resistor" and 0 in values:
        raise InputError("a swept resistance cannot be zero", name.origin)
    if over[name.text] == "temperature":
        kelvin(values[0], name.origin), kelvin(values[-1], name.origin)
    return Sweep(name.text, values, over[name.text])


def _ac(words: Words, deck: Deck) -> AC:
    origin = words.last.origin
    spacing = words.choice("spacing", ("dec", "oct", "lin"))
    if (count := words.integer("the number of points")) < 1:
        raise words.error("the number of points must be at least 1")
    limits.within(count, limits.POINTS, "points in a sweep", words.last.origin)
    start = (words.not_negative if spacing == "lin" else words.positive)("the first frequency")
    if (stop := words.number("the last frequency")) < start:
        raise words.error("the last frequency is below the first")
    if spacing == "lin":
        step = (stop - start) / max(count - 1, 1)
        return AC(tuple(tidy(start + k * step) for k in range(count if step else 1)), origin=origin)
    base = 10.0 if spacing == "dec" else 2.0
    steps = count * math.log(stop / start, base) + _SLACK
    limits.within(steps, limits.POINTS, "points in a sweep", words.last.origin)
    last = math.floor(steps)
    if spacing == "dec":  # ngspice stretches these steps to end at the last frequency
        base, count = stop / start, max(last, 1)
        last = count if stop > start else 0
    return AC(tuple(tidy(start * base ** (k / count)) for k in range(last + 1)), origin=origin)


def _transient(words: Words, deck: Deck) -> Transient:
    origin = words.last.origin
    times = words.numbers("a time")
    if not 2 <= len(times) <= 4:
        raise words.error("expected .tran step stop [start [largest step]] [uic]")
    step, stop, start, largest = (*times, 0.0, 0.0)[:4]
    if min(step, stop) <= 0 or largest < 0:
        raise InputError("the transient's steps and its stop time must be positive", origin)
    if not 0 <= start < stop:
        raise InputError("the transient's start must lie between zero and its stop time", origin)
    limits.within(stop / (largest or step), limits.TIME_STEPS, "time steps", origin)
    return Transient(step, stop, start, largest or None, words.skip("uic"), origin=origin)


#: Each reads the words after its keyword, and is shown the circuit.
ANALYSES: dict[str, Callable[[Words, Deck], Analysis]] = {
    "op": _operating_point,
    "dc": _dc,
    "ac": _ac,
    "tran": _transient,
}
