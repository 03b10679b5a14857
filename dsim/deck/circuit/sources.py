"""What follows the nodes of a voltage or current source."""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from dsim.deck.syntax.words import Words
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin, warn
from dsim.netlist import Source
from dsim.netlist.waveforms import Exponential, PiecewiseLinear, Pulse, Sine, Waveform

_UNSUPPORTED = ("sffm", "am", "trnoise", "trrandom", "portnum")


def with_values(source: Source, words: Words, copies: float) -> Source:
    """The source with its DC value, AC amplitude and waveform. It has `copies` in parallel."""
    bare = dc = words.number("the value") if words.at_number or words.next in words.scope else None
    repeats: dict[str, tuple[float, Origin]] = {}
    amplitude = phase = 0.0
    while words:
        word = words.keyword()
        if word.text == "dc":
            value = dc if words.next in (*_WAVEFORMS, "ac", "") else words.number("the DC value")
            earlier, dc = dc, value if bare is None else bare
            if earlier not in (None, value):
                warn(f"the source has two DC values; as in ngspice, {dc:g} counts", word.origin)
        elif word.text in ("ac", "acmag"):
            amplitude, *phases = words.numbers("the AC amplitude") or [1.0]
            if len(phases) > 1:
                raise words.error("ac takes an amplitude and a phase, no more")
            phase = phases[0] if phases else phase
        elif word.text == "acphase":
            phase = words.number("the phase")
        elif word.text == "m" and source.kind == "i":
            copies *= words.positive("the multiplier")
        elif word.text in ("distof1", "distof2"):  # only .disto reads them
            words.numbers("a distortion input")
        elif word.text in _WAVEFORMS:
            if source.waveform:
                raise words.error("a source can have only one waveform")
            values = words.numbers(f"a value of {word}", in_pairs=word.text == "pwl")
            source = replace(source, waveform=_WAVEFORMS[word.text](values, word.origin))
        elif word.text in ("r", "td") and isinstance(source.waveform, PiecewiseLinear):
            repeats[word.text] = words.number(f"the time {word.text}"), word.origin
        elif word.text in _UNSUPPORTED:
            raise words.error(
                f"{word} is not supported: sources are dc, ac, pulse, pwl, sin or exp"
            )
        else:
            known = ["dc", "ac", *_WAVEFORMS, *words.scope]
            raise unknown("source keyword", word.text, known, word.origin)
    if repeats and isinstance(source.waveform, PiecewiseLinear):
        source = replace(source, waveform=_repeated(source.waveform, repeats))
    if dc is None and source.waveform:
        dc = source.waveform.within(1e-18, 1.0).value(0.0)
    ac = cmath.rect(amplitude, math.radians(phase))
    return replace(source, dc=dc or 0.0, ac=ac, copies=copies if source.kind == "i" else 1.0)


def _pulse(values: list[float], origin: Origin) -> Pulse:
    if not 2 <= len(values) <= 8:
        raise InputError("expected pulse(low high [delay rise fall width period count])", origin)
    pulse = Pulse(*values)
    if min(values[3:], default=0) < 0 or max(map(abs, values[2:]), default=0) > 1e12:
        raise InputError("a pulse's rise, fall, width and period lie between 0 and 1e12 s", origin)
    if 0 < pulse.period < 1e-18 or pulse.count % 1:
        raise InputError("a pulse's period is at least 1e-18 s, and its count is whole", origin)
    if 0 < pulse.period < sum(values[3:6]) * (1 - 1e-9):
        warn("the period is shorter than rise, width and fall, and cuts each pulse off", origin)
    if pulse.width == 0:
        pulse = replace(pulse, width=math.inf)
    if pulse.width == math.inf and len(values) >= 5:
        warn(
            "as in ngspice 39, a pulse without a width stays high until any period ends; "
            "later versions make a triangle of it, for which a tiny width serves in all",
            origin,
        )
    return pulse


def _piecewise(values: list[float], origin: Origin) -> PiecewiseLinear:
    if not values or len(values) % 2:
        raise InputError("pwl needs pairs of a time and a value", origin)
    for earlier, later in pairwise(values[::2]):
        if later < earlier:
            raise InputError(f"pwl times must increase, but {later:g} follows {earlier:g}", origin)
    if any(first == third for first, third in zip(values[::2], values[4::2], strict=False)):
        raise InputError("a pwl time may stand twice, for a jump, but no more often", origin)
    return PiecewiseLinear(tuple(values[::2]), tuple(values[1::2]))


def _repeated(line: PiecewiseLinear, given: dict[str, tuple[float, Origin]]) -> PiecewiseLinear:
    """`r` is the time to repeat from, or -1 for never, and `td` a delay."""
    if "r" in given and given["r"][0] != -1:
        start, origin = given["r"]
        if start not in line.times or not line.times[-1] - start >= 1e-18:
            raise InputError("r must be one of the pwl's times, before its last", origin)
        line = replace(line, period=line.times[-1] - start)
    delay, place = given.get("td", (0.0, None))
    if delay < 0:
        raise InputError(f"the time td must not be negative, but is {delay:g}", place)
    return replace(line, times=tuple(time + delay for time in line.times))


def _sine(values: list[float], origin: Origin) -> Sine:
    if not 2 <= len(values) <= 6:
        raise InputError("expected sin(offset amplitude [frequency delay damping phase])", origin)
    sine = Sine(*values)
    if sine.frequency < 0 or max(map(abs, values)) > 1e30:
        raise InputError("a sine's frequency must not be negative, nor a value over 1e30", origin)
    return sine


def _exponential(values: list[float], origin: Origin) -> Exponential:
    if not 2 <= len(values) <= 6 or min(values[2:], default=0) < 0:
        cause = "expected exp(low high [delay rise fall_delay fall]), with no negative time"
        raise InputError(cause, origin)
    return Exponential(*values)


_WAVEFORMS: dict[str, Callable[[list[float], Origin], Waveform]] = {
    "pulse": _pulse,
    "pwl": _piecewise,
    "sin": _sine,
    "sine": _sine,
    "exp": _exponential,
}
