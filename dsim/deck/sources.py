"""What follows the nodes of a voltage or current source."""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from dsim.deck.vocabulary import unknown
from dsim.deck.words import Words
from dsim.errors import InputError, Origin, warn
from dsim.netlist import Source
from dsim.netlist.waveforms import PiecewiseLinear, Pulse, Sine, Waveform

_UNSUPPORTED = ("exp", "sffm", "am", "trnoise", "trrandom", "distof1", "distof2", "r", "td")


def with_values(source: Source, words: Words) -> Source:
    """The source with its DC value, AC amplitude and waveform."""
    dc = words.number("the value") if words.at_number or words.next in words.scope else None
    while words:
        word = words.keyword()
        if word.text == "dc":
            dc = dc if words.next in _WAVEFORMS else words.number("the DC value")
        elif word.text == "ac":
            values = words.numbers("the AC amplitude") or [1.0]
            if len(values) > 2:
                raise words.error("ac takes an amplitude and a phase, no more")
            source = replace(source, ac=cmath.rect(values[0], math.radians(sum(values[1:]))))
        elif word.text in _WAVEFORMS:
            if source.waveform:
                raise words.error("a source can have only one waveform")
            values = words.numbers(f"a value of {word}", in_pairs=word.text == "pwl")
            source = replace(source, waveform=_WAVEFORMS[word.text](values, word.origin))
        elif word.text in _UNSUPPORTED:
            raise words.error(f"{word} is not supported: sources are dc, ac, pulse, pwl or sin")
        else:
            known = ["dc", "ac", *_WAVEFORMS, *words.scope]
            raise unknown("source keyword", word.text, known, word.origin)
    if dc is None and source.waveform:
        dc = source.waveform.within(1e-18, 1.0).value(0.0)
    return replace(source, dc=dc or 0.0)


def _pulse(values: list[float], origin: Origin) -> Pulse:
    if not 2 <= len(values) <= 7:
        raise InputError("expected pulse(low high [delay rise fall width period])", origin)
    pulse = Pulse(*values)
    if min(values[3:], default=0) < 0 or max(map(abs, values[2:]), default=0) > 1e12:
        raise InputError("a pulse's rise, fall, width and period lie between 0 and 1e12 s", origin)
    if 0 < pulse.period < max(sum(values[3:6]) * (1 - 1e-9), 1e-18):
        raise InputError("the pulse's period is shorter than its rise, width and fall", origin)
    if pulse.width == 0:
        warn("as in ngspice, a pulse of width 0 stays high; use pwl for a triangle", origin)
        return replace(pulse, width=math.inf, period=0.0)
    return pulse


def _piecewise(values: list[float], origin: Origin) -> PiecewiseLinear:
    if not values or len(values) % 2:
        raise InputError("pwl needs pairs of a time and a value", origin)
    for earlier, later in pairwise(values[::2]):
        if later <= earlier:
            raise InputError(f"pwl times must increase, but {later:g} follows {earlier:g}", origin)
    return PiecewiseLinear(tuple(values[::2]), tuple(values[1::2]))


def _sine(values: list[float], origin: Origin) -> Sine:
    if not 2 <= len(values) <= 6:
        raise InputError("expected sin(offset amplitude [frequency delay damping phase])", origin)
    sine = Sine(*values)
    if sine.frequency < 0 or max(map(abs, values)) > 1e30:
        raise InputError("a sine's frequency must not be negative, nor a value over 1e30", origin)
    return sine


_WAVEFORMS: dict[str, Callable[[list[float], Origin], Waveform]] = {
    "pulse": _pulse,
    "pwl": _piecewise,
    "sin": _sine,
    "sine": _sine,
}
