"""What can be set in a template: the meaning and the range of each name."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from dsim.deck.syntax.words import TRUTH
from dsim.deck.text.numbers import literal, scale_of
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError


class Parameter(NamedTuple):
    meaning: str
    unit: str
    low: float
    high: float
    may_be_off: bool = False  # 0 is allowed too


PARAMETERS = {
    "length": Parameter("gate length", "um", 0.01, 1000),
    "etch": Parameter("by how much the real gate is shorter", "um", -10, 10),
    "width": Parameter("gate width", "um", 0.001, 1e4),
    "vdd": Parameter("supply", "V", 0.2, 30),
    "tox": Parameter("equivalent oxide thickness", "um", 0.0004, 0.5),
    "highk": Parameter("permittivity of the layer on the oxide", "", 4, 100, True),
    "npoly": Parameter("doping of the gate", "cm^-3", 1e18, 1e21),
    "workfunction": Parameter("work function of the gate", "eV", 3.5, 6),
    "qf": Parameter("fixed charge under the gate", "cm^-2", -2e13, 2e13),
    "dit": Parameter("interface traps", "cm^-2 eV^-1", 1e7, 1e14, True),
    "cv_offset": Parameter("added to the gate of measured C-V in a fit", "V", -2, 2),
    "nsub": Parameter("body doping at the surface", "cm^-3", 1e13, 2e19),
    "nwell": Parameter("body doping in the depth", "cm^-3", 1e13, 5e19, True),
    "well_depth": Parameter("where the one gives way to the other", "um", 0.002, 20),
    "pile": Parameter("further body doping in the top 6 nm", "cm^-3", 1e14, 3e19, True),
    "halo": Parameter("peak doping of the halos", "cm^-3", 1e14, 3e19, True),
    "halo_length": Parameter("their reach along the channel", "um", 0.001, 5),
    "halo_depth": Parameter("their reach downwards", "um", 0.001, 5),
    "halo_position": Parameter("how far the halos peak inside the gate", "um", -5, 5),
    "damage": Parameter("centres of either sign at the gate's ends", "cm^-3", 1e14, 3e19, True),
    "damage_length": Parameter("their reach along the channel", "um", 0.001, 5),
    "nsd": Parameter("peak doping of source and drain", "cm^-3", 1e18, 1e21),
    "xj": Parameter("depth of their junctions", "um", 0.002, 5),
    "extension": Parameter("peak doping of their extensions", "cm^-3", 1e17, 1e21),
    "extension_share": Parameter("depth of the extensions, over xj", "", 0.05, 1),
    "extension_offset": Parameter("how far from the gate they start to fade", "um", 0, 5),
    "overlap": Parameter("how far they reach under the gate", "um", 0.0005, 5),
    "spacer": Parameter("width of the spacers", "um", 0.002, 10),
    "tbox": Parameter("thickness of the buried oxide", "um", 0.003, 5),
    "rsd": Parameter("resistance of each contact", "ohm um", 0.01, 1e6, True),
    "mu_bulk": Parameter("factor on the mobility of the pure crystal", "", 0.2, 10),
    "mu_phonon": Parameter("the same for phonons at the surface", "", 0.1, 10),
    "mu_roughness": Parameter("the same for surface roughness", "", 0.1, 10),
    "mu_coulomb": Parameter("the same for dopants", "", 0.1, 10),
    "mu_exponent": Parameter("factor on the power by which dopants lower it", "", 0.3, 2),
    "velocity": Parameter("factor on the saturation velocity", "", 0.1, 10),
}
CHOICES = {"gate": ("poly", "metal"), "channel": ("n", "p")}
_HINTS = {"um": "; 180 nm is 0.18", "cm^-3": ", as in 1e17"}


class Values:
    """What the user has set, and what a template has taken for the rest, in the order asked for."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.given = {name.lower(): _checked(name.lower(), value) for name, value in given.items()}
        self.taken: dict[str, Any] = {}

    def take(self, name: str, default: Any, when_on: float | None = None) -> Any:
        """The value that was set, or the default. `when_on` is what `name=on` stands for."""
        value = self.given.get(name, default)
        self.taken[name] = (default or when_on) if value is True else value
        if self.taken[name] is None:
            raise InputError(f"{name} needs a number")
        return self.taken[name]

    def __getitem__(self, name: str) -> Any:
        return self.taken[name]

    def refuse_the_rest(self, device: str) -> None:
        """A value that nothing has asked for would be lost without a word."""
        for name in self.given.keys() - self.taken.keys():
            raise InputError(f"{device} has no {name}; it has {', '.join(self.taken)}")


def _checked(name: str, value: Any) -> Any:
    text = str(value).strip().lower()
    if name in CHOICES:
        if text not in CHOICES[name]:
            raise InputError(f"{name} is {' or '.join(CHOICES[name])}, not '{text[:60]}'")
        return text
    if name not in PARAMETERS:
        raise unknown("template parameter", name, [*PARAMETERS, *CHOICES], None)
    _, unit, low, high, may_be_off = PARAMETERS[name]
    if may_be_off and text in TRUTH:
        return TRUTH[text] or 0.0
    number = literal(text)
    if number is None or not math.isfinite(number):
        hint = " (write a decimal point)" if "," in text else ""
        raise InputError(f"{name} is set to '{text[:60]}', which is not a number{hint}")
    if unit == "um" and scale_of(text) in ("u", "n"):
        raise InputError(f"{name} is in um, with no suffix: for {text} write {number * 1e6:g}")
    if not (low <= number <= high or (may_be_off and number == 0)):
        span = f"{low:g} and {high:g} {unit}".strip() + (", or is on or off" if may_be_off else "")
        raise InputError(f"{name} lies between {span}, not {number:g}{_HINTS.get(unit, '')}")
    return number
