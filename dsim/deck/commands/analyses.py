"""`.op`, `.dc`, `.ac` and `.tran`."""

import math
from collections.abc import Callable, Collection
from decimal import Decimal

from dsim.deck.syntax.words import Words
from dsim.deck.text import limits
from dsim.deck.text.numbers import tidy
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError
from dsim.netlist import AC, DC, Analysis, OperatingPoint, Sweep, Transient

_SLACK = 1e-9  # of a step: a sweep that misses its end by rounding still reaches it


def _operating_point(words: Words, sources: Collection[str]) -> OperatingPoint:
    return OperatingPoint(origin=words.last.origin)


def _dc(words: Words, sources: Collection[str]) -> DC:
    origin = words.last.origin
    sweeps = [_sweep(words, sources, 1)]
    if words and not words.at_number:
        if words.next == sweeps[0].source:
            raise InputError(f"{words.keyword()} is swept twice", words.last.origin)
        sweeps.append(_sweep(words, sources, len(sweeps[0].values)))
    return DC(tuple(sweeps), origin=origin)


def _sweep(words: Words, sources: Collection[str], repeats: int) -> Sweep:
    name = words.take("the source to sweep")
    if name.text not in sources:
        if name.text == "temp" or name.text in words.scope:
            raise words.error(f".dc sweeps only sources; vary {name} with dsim study")
        raise unknown("source", name.text, sources, name.origin)
    given = [words.number(f"the sweep's {what}") for what in ("start", "stop", "step")]
    start, stop, step = (Decimal(f"{value:.15g}") for value in given)
    if not step:
        raise words.error("the sweep's step is zero")
    step = step.copy_sign(stop - start)
    count = math.floor((stop - start) / step + Decimal(_SLACK)) + 1
    limits.within(count * repeats, limits.POINTS, "points in a sweep", words.last.origin)
    return Sweep(name.text, tuple(float(start + k * step) + 0.0 for k in range(count)))


def _ac(words: Words, sources: Collection[str]) -> AC:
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


def _transient(words: Words, sources: Collection[str]) -> Transient:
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


#: Each reads the words after its keyword, and is told the names of the circuit's sources.
ANALYSES: dict[str, Callable[[Words, Collection[str]], Analysis]] = {
    "op": _operating_point,
    "dc": _dc,
    "ac": _ac,
    "tran": _transient,
}
