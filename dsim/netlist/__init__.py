"""A circuit and its analyses, as frozen descriptions in SI units and lower-case names."""

from dsim.netlist.analyses import AC, DC, Analysis, OperatingPoint, Sweep, Transient
from dsim.netlist.deck import Deck, Options
from dsim.netlist.elements import GROUND, Controlled, Passive, Source, Transistor

__all__ = [
    "AC",
    "DC",
    "GROUND",
    "Analysis",
    "Controlled",
    "Deck",
    "OperatingPoint",
    "Options",
    "Passive",
    "Source",
    "Sweep",
    "Transient",
    "Transistor",
]
