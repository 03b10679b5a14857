"""Two small decks, one in each dialect, that the readers' tests vary."""

import warnings

import pytest

from dsim.deck import parse_deck
from dsim.errors import DsimWarning, InputError

NETLIST = """a test
vd d 0 50m
vg g 0 0
m1 d g 0 0 nch w=10u
.dc vg 0 1 0.5
"""
CODECS = f"""{NETLIST}.model nch numos
+ xmesh 1 0 xmesh 11 2
+ ymesh 1 -0.02 ymesh 2 0 ymesh 3 0.001 ymesh 7 0.201 ymesh 9 1
+ oxide 3 9 1 2
+ silicon 1 11 2 9
+ unif -3e16 0 2 0 1
+ unif 1e19 0 0.4 0 0.15
+ unif 1e19 1.6 2 0 0.15
+ contact 10 11 2 2
+ contact 3 9 1 1
+ contact 1 2 2 2
+ contact 1 11 9 9
+ channel 0 3 9 2 7
+ concmob fieldmob surfmob
"""
CIDER = f"""{NETLIST}.model nch numos
+ x.mesh location=0 number=1
+ x.mesh location=2 number=11
+ y.mesh location=-0.02 number=1
+ y.mesh location=0 number=2
+ y.mesh width=1 h.start=0.001 ratio=2.5
+ material number=1 oxide
+ material number=2 silicon
+ domain number=1 material=1 y.high=0
+ domain number=2 material=2 y.low=0
+ electrode number=1 x.low=1.8 y.low=0 y.high=0
+ electrode number=2 x.low=0.4 x.high=1.6 iy.high=1
+ electrode number=3 x.high=0.2 y.low=0 y.high=0
+ electrode number=4 y.low=1
+ doping uniform p.type conc=3e16
+ doping uniform n.type conc=1e19 x.high=0.41 y.high=0.15
+ doping uniform n.type conc=1e19 x.low=1.59 y.high=0.15
+ interface domain=2 neighbor=1 layer.width=0.1
+ models concmob fieldmob surfmob transmob
"""


def changed(text, old, new):
    """The text with one piece replaced. With nothing to replace, a line is added."""
    assert old in text
    return text.replace(old, new, 1) if old else f"{text}{new}\n"


def quietly(text, **overrides):
    """The deck, which must be read without a warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", DsimWarning)
        return parse_deck(text, **overrides)


def device_of(text, **overrides):
    return quietly(text, **overrides).transistors[0].device


def refusal(text, **overrides):
    """The error that a deck is refused with."""
    with pytest.raises(InputError) as caught, warnings.catch_warnings():
        warnings.simplefilter("ignore", DsimWarning)
        parse_deck(text, **overrides)
    return caught.value


def marked(error):
    """The word that an error points at."""
    origin = error.origin
    return origin.text[origin.column : origin.column + origin.length]
