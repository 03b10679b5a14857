"""A deck in the making, and the parts that every kind of device shares."""

from string import Template
from textwrap import dedent
from typing import Any

from dsim.deck.templates.generations import GENERATIONS, generation
from dsim.deck.templates.parameters import PARAMETERS, Values
from dsim.errors import warn
from dsim.physics.mobility import LAWS

LAW = "darwish"
#: The coefficients of that law that each of a deck's factors multiplies.
_FACTORS = {
    "mu_bulk": ("mx",),
    "mu_phonon": ("b", "c"),
    "mu_roughness": ("delta",),
    "mu_coulomb": ("nr", "mn"),
    "mu_exponent": ("al",),
    "velocity": ("v0",),
}
_THINNEST_PLAIN_OXIDE = 0.00135  # um; a thinner one would leak, so a high-k layer replaces it
_THICKEST_QUANTUM_OXIDE = 0.0095  # um; beside a thicker one, the inversion layer's depth is small
_STRONGEST_FIELD = 2000.0  # V/um of equivalent oxide: about twice what SiO2 withstands


class Draft:
    """The parameters and the model's cards, as they are decided on.

    `oxide` is the generation that the oxide belongs to, and `process` the one that the lateral
    sizes come from: the same, or a smaller one if the gate is too short for it.
    """

    def __init__(self, values: Values, channel: str, length: float) -> None:
        self.values, self.channel = values, channel
        if "tox" in values.given and "length" not in values.given and length < 1:
            length = generation("tox", values.given["tox"]).length
        self.length = length = values.given.get("length", length)
        by_length = generation("length", length)
        self.oxide = generation("tox", values.given.get("tox", by_length.tox))
        self.process = min(by_length, self.oxide, key=GENERATIONS.index)
        self.parameters: list[str] = []
        self.derived: list[str] = []
        self.cards: list[str] = []
        self.free: list[str] = []

    def heading(self, text: str) -> None:
        self.parameters += ["", f"* {text}"]

    def parameter(self, name: str, default: float, when_on: float | None = None) -> float:
        """Add a `.param` line, with the value that was set or else the default."""
        value = self.values.take(name, float(f"{default:.6g}"), when_on)
        meaning, unit, *_ = PARAMETERS[name]
        assignment = f".param {name}={number(value)}"
        self.parameters.append(f"{assignment:<29} $ {meaning}{', ' * bool(unit)}{unit}")
        return value

    def formulas(self, text: str) -> None:
        """Add `.param` lines that follow from the others."""
        self.derived += dedent(text).strip().splitlines()

    def add(self, text: str, **fields: Any) -> None:
        """Add cards to the model. `$body` and `$ends` are the types of the two dopants."""
        body, ends = ("p.type", "n.type") if self.channel == "n" else ("n.type", "p.type")
        text = Template(dedent(text).strip()).substitute(fields, body=body, ends=ends)
        self.cards += text.splitlines()

    def set_free(self, name: str, low: float, high: float) -> None:
        """Let `dsim fit` move a parameter between two bounds, or as far as its own value."""
        value = self.values[name]
        bounds = min(float(f"{low:.2g}"), value), max(float(f"{high:.2g}"), value)
        self.free.append(f"{name}={number(bounds[0])}:{number(bounds[1])}")

    def free_within(self, factor: float, *names: str) -> None:
        """The same, by a factor either way. A parameter that is off stays so."""
        for name in names:
            if value := self.values.taken.get(name):
                self.set_free(name, value / factor, value * factor)

    def charge_for(self, volts: float) -> float:
        """The charges per cm^2 under the gate that move its threshold by so much."""
        return volts * 2.16e10 / self.values["tox"]

    def sizes(self) -> None:
        self.heading("Size and supply")
        self.parameter("length", self.length)
        self.parameter("etch", 0)
        self.parameter("width", 1)
        self.parameter("vdd", self.oxide.vdd)
        self.formulas(".param lgate={length-etch}")

    def gate_stack(self, gate: str | None, workfunction: float) -> None:
        """`gate` is the usual kind for this device, if it does not depend on the oxide.

        `workfunction` is that of an n-channel's metal; a p-channel's mirrors it about midgap.
        """
        self.heading("Gate")
        thin = self.parameter("tox", self.oxide.tox) < _THINNEST_PLAIN_OXIDE
        if (vdd := self.values["vdd"]) > _STRONGEST_FIELD * self.values["tox"]:
            warn(f"{vdd:g} V would destroy {1e3 * self.values['tox']:g} nm of real oxide", None)
        if self.values.take("highk", 22.0 * thin, 22.0):
            self.parameter("highk", self.values["highk"], 22.0)
        if "workfunction" in self.values.given or "npoly" in self.values.given:
            gate = "metal" if "workfunction" in self.values.given else "poly"
        if (
            self.values.take("gate", gate or ("metal" if self.values["highk"] else "poly"))
            == "poly"
        ):
            npoly = self.parameter("npoly", 2e20 if self.channel == "n" else 1e20)
            self.set_free("npoly", npoly / 2, 4 * npoly)  # less would only excuse a thinner oxide
        else:
            own = workfunction if self.channel == "n" else 9.22 - workfunction
            own = self.parameter("workfunction", own)
            self.set_free("workfunction", own - 0.4, own + 0.4)
        self.parameter("qf", 0)
        self.parameter("dit", 1e11 if self.values["highk"] else 2e10)
        self.free_within(1.3, "tox")
        if self.values["gate"] == "poly":
            self.set_free("qf", -self.charge_for(0.3), self.charge_for(0.3))
        self.set_free("dit", 0, 1e12)
        self.parameter("cv_offset", 0)
        self.set_free("cv_offset", -0.3, 0.3)

    def transport(self) -> None:
        """The contacts' resistance and the factors on the mobility."""
        self.parameter("rsd", self.process.rsd * (1 if self.channel == "n" else 2))
        if self.values["rsd"]:
            self.set_free("rsd", 1, 10 * self.values["rsd"] + 1000)
        self.heading("Mobility")
        for name in _FACTORS:
            self.parameter(name, 1)
        self.free_within(1.5, *_FACTORS)

    def physics(self, conducts: bool = True, film: bool = False) -> None:
        """The `models` cards. A film hardly accumulates, so only one carrier is confined in it."""
        carrier = {"n": "electrons", "p": "holes"}[self.channel]
        carriers = carrier if film else "both"
        quantum = f" quantum={carriers}" * (self.values["tox"] < _THICKEST_QUANTUM_OXIDE)
        quantum += " quantum.gate=0" * (bool(quantum) and self.values["gate"] == "poly")
        self.add(f"+ models automesh fermi totalbgn srh conctau concmob tempmob{quantum}")
        if conducts:
            defaults, own = LAWS[LAW].coefficients, "np".index(self.channel)
            scaled = [
                f"{self.channel}.{name}={{{number(defaults[name][own])}*{factor}}}"
                for factor, names in _FACTORS.items()
                for name in names
            ]
            self.add(f"+ models fieldmob sampling=edge surfmodel={LAW} surfcarriers={carrier}")
            self.add(f"+ + {' '.join(scaled[:4])}\n+ + {' '.join(scaled[4:])}")


def number(value: float) -> str:
    """As a person would write it, with all its digits: 0.18, 5e17."""
    if 1e-4 <= abs(value) < 1e5 or not value:
        return f"{value:.15g}"
    digits, power = f"{value:.14e}".split("e")
    return f"{digits.rstrip('0').rstrip('.')}e{int(power)}"
