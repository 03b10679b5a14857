"""`.options` and `.temp`."""

from dataclasses import replace

from dsim.deck.syntax.words import Words
from dsim.deck.text.vocabulary import nearest, unknown
from dsim.errors import InputError, Origin, warn
from dsim.netlist import Options
from dsim.physics.constants import ZERO_CELSIUS

COLDEST, HOTTEST = 40.0, 1700.0  # K: minority densities underflow, and silicon melts

_USUAL_GMIN = 1e-12  # S
_TEMPERATURES = {"temp": "temperature", "tnom": "nominal_temperature"}
_POSITIVE = ("reltol", "vntol", "abstol", "channel_length", "threshold_current")
#: These change the circuit, unless they have the value given here.
_REFUSED = {"scale": 1, "rshunt": None, "rseries": 0, "cshunt": 0, "gshunt": 0}
EFFECTIVE = (*_TEMPERATURES, *_POSITIVE, *_REFUSED, "cvfreq")
#: These steer SPICE's own solver, its listing or its compact models.
_HARMLESS = """acct noacct list nolist node nomod nopage noinit opts post probe ingold numdgt width
    limpts limtim lvlcod lvltim cptime bypass gmin gminsteps srcsteps noopiter noopac pivtol pivrel
    chgtol trtol method maxord xmu itl1 itl2 itl3 itl4 itl5 itl6 klu sparse keepopinfo savecurrents
    interp trytocompact badmos3 defl defw defad defas ramptime autostop filetype warn seed
    wnflag savecurrents_bsim3 savecurrents_bsim4 savecurrents_mos1 norefvalue nodedamping absdv
    reldv oldlimit copynodesets epsmin gminfactor itl7 maxwarns minbreak seedinfo tstep brief"""


def kelvin(celsius: float, origin: Origin | None) -> float:
    """A temperature that can be simulated."""
    if not COLDEST <= celsius + ZERO_CELSIUS <= HOTTEST:
        low, high = COLDEST - ZERO_CELSIUS, HOTTEST - ZERO_CELSIUS
        cause = f"a temperature of {celsius:g} C is outside the range of {low:g} to {high:g} C"
        raise InputError(cause, origin)
    return celsius + ZERO_CELSIUS


def with_temperature(options: Options, words: Words) -> Options:
    """After `.temp`."""
    values = words.numbers("the temperature") or [words.number("the temperature")]
    if len(values) > 1:
        raise words.error("a deck runs at one temperature; use dsim study for several")
    temperature = kelvin(values[0], words.last.origin)
    if options.temperature not in (temperature, Options().temperature):
        other = options.temperature - ZERO_CELSIUS
        warn(f"as in ngspice, this overrules the {other:g} C set elsewhere", words.last.origin)
    words.finish()
    return replace(options, temperature=temperature)


def with_options(options: Options, words: Words) -> Options:
    """After `.options`."""
    changes: dict[str, float] = {}
    while words:
        word = words.keyword()
        if word.text in _TEMPERATURES:
            changes[_TEMPERATURES[word.text]] = kelvin(words.number(str(word)), words.last.origin)
        elif word.text in _POSITIVE:
            changes[word.text] = words.positive(str(word))
        elif word.text == "cvfreq":
            changes["cv_frequency"] = words.not_negative("cvfreq")
        elif word.text == "gmin" and words.at_number:
            if (gmin := words.number("gmin")) > _USUAL_GMIN:
                message = f"gmin is ignored; in ngspice, {gmin:g} S may change small currents"
                warn(message, word.origin)
        elif word.text in _REFUSED:
            if words.number(str(word)) != _REFUSED[word.text]:
                raise InputError(f"the option {word} is not supported", word.origin)
        else:
            if word.text not in _HARMLESS.split():
                if nearest(word.text, known := [*_TEMPERATURES, *_POSITIVE, "cvfreq"], 0.7):
                    raise unknown("option", word.text, known, word.origin)
                warn(f"the option {word} is not known, and is ignored", word.origin)
            if word.assigned or words.at_number:
                words.take(f"the value of {word}")
    return replace(options, **changes)
