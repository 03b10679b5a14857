"""The keywords that choose physical models. Both dialects and `--model` share them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dsim.deck.numos.coefficients import (
    Coefficient,
    coefficient_names,
    is_of_surface_law,
    with_coefficients,
)
from dsim.deck.syntax.parameters import Scope
from dsim.deck.syntax.statements import Line
from dsim.deck.syntax.words import TRUTH, Words
from dsim.deck.text.vocabulary import aliases, unknown
from dsim.device import Models, Region
from dsim.device.models import CARRIERS, SURFACE_CARRIERS, check_coefficient, default_coefficients
from dsim.errors import InputError, Origin, blaming, warn
from dsim.physics import generation
from dsim.physics.materials import Semiconductor
from dsim.physics.mobility import LAWS

_SWITCHES = (
    "concmob|conmob fieldmob|fldmob tempmob|tmpmob matchmob srh conctau|consrh auger bgn|bgnw"
    " totalbgn"
)
FLAGS = aliases([*_SWITCHES.split(), "surfmob|srfmob", "transmob|trfmob", "avalanche"])
_OWN_FLAGS = ("fermi", "quantum")  # CIDER has none such, so they cannot be cut short
_MESH = ("automesh", "avgdoping")
_FORMULAS = ("concmodel", "fieldmodel")
_SHORTHANDS = {"muns": "n.mus", "mups": "p.mus"}


def _choices() -> dict[str, tuple[str, ...]]:
    """Made anew for each deck, since users register laws."""
    return {
        "surfmodel": ("bulk", *LAWS),
        "surfcarriers": SURFACE_CARRIERS,
        "reference": ("interface", "current"),
        "sampling": ("edge", "cell"),
        **dict.fromkeys(_FORMULAS, ("ct", "sg")),
    }


def keywords() -> list[str]:
    """All of them, to suggest from."""
    numbers = "nfz", "devtol", "dit", *default_coefficients(), *coefficient_names()
    return [*FLAGS, *_OWN_FLAGS, *generation.LAWS, *_choices(), *_MESH, *_SHORTHANDS, *numbers]


def is_keyword(name: str) -> bool:
    return name in keywords() or (name.startswith(("n.", "p.")) and len(name) > 2)


def _names_carriers(words: Words) -> bool:
    """Whether the `quantum` just taken is followed by a choice, and so is no plain flag."""
    plain = not words.last.assigned or words.last.text.startswith("^")
    return not (plain or words.at_number or words.next in TRUTH or words.next in words.scope)


class Settings:
    """The `values` of the keywords read so far, over a dialect's defaults, and their `places`."""

    def __init__(self, **defaults: Any) -> None:
        self.values: dict[str, Any] = defaults
        self.places: dict[str, Origin | None] = {}
        self._coefficients: list[Coefficient] = []
        self._own_law = "bulk"

    @property
    def law(self) -> str:
        return self.values.get("surfmodel", "hybrid" if self.values.get("surfmob") else "bulk")

    def read(self, name: str, words: Words, *, from_deck: bool = True) -> None:
        """Take the value of the keyword that was just taken."""
        name = FLAGS.get(name) or _SHORTHANDS.get(name, name)
        place = self.places[name] = words.last.origin if from_deck else None
        if name == "quantum" and _names_carriers(words):
            self.values[name] = words.choice(name, list(CARRIERS))
        elif name in (*FLAGS, *_OWN_FLAGS, *generation.LAWS):
            self.values[name] = words.flag()
            if name == "surfmob" and (not self.values[name] or self.law == "bulk"):
                self.values.pop("surfmodel", None)
        elif name == "avgdoping":
            self.values[name] = words.flag()
        elif name == "automesh":  # a flag, or the mesh's density
            is_number = words.last.assigned and words.next not in TRUTH
            self.values[name] = words.not_negative(name) if is_number else float(words.flag())
        elif words.last.text.startswith("^"):
            raise words.error(f"{name} is not a flag, so ^ cannot turn it off")
        elif name in (choices := _choices()):
            self.values[name] = words.choice(name, choices[name])
        elif name in ("nfz", "devtol"):
            self.values[name] = words.positive(name)
        elif name == "dit":
            self.values[name] = words.not_negative(name)
        elif name in default_coefficients():
            self.values[name] = words.number(name)
            with blaming(words.last.origin):
                check_coefficient(name, self.values[name])
        else:
            self._coefficients.append(Coefficient(name[0], name[2:], words.number(name), place))

    def override(self, models: Mapping[str, str], scope: Scope, is_mosfet: bool) -> None:
        """Apply `--model`, after all that the deck says.

        A surface law's coefficients pass by the diodes and bipolars that have no such law.
        """
        self._own_law = self.law
        for name, text in models.items():
            try:
                if not is_keyword(name):
                    raise unknown("model keyword", name, keywords(), None)
                words = Words(Line(Origin("", 0), f"{name}={text}").words(), scope, 1)
                self.read(name, words, from_deck=False)
                words.finish()
            except InputError as error:
                raise InputError(f"the override {name[:60]}={text[:60]}: {error.cause}") from None
        if not is_mosfet and self.law == "bulk":
            self._coefficients = [
                one
                for one in self._coefficients
                if one.origin or not is_of_surface_law(f"{one.carrier}.{one.name}")
            ]

    def models(self) -> Models:
        names = [*aliases(_SWITCHES.split()).values(), *_OWN_FLAGS]
        names += ["surfcarriers", "reference", "sampling", "nfz"]
        given = {name: self.values[name] for name in names if name in self.values}
        with blaming(self.places.get("reference")):
            models = Models(surfmodel=self.law, **given)
        with blaming(self.places.get("dit")):
            return replace(models, dit=self.values.get("dit", 0.0), **self._generation())

    def _generation(self) -> dict[str, Any]:
        """The fields of Models that choose generation laws and set their coefficients."""
        chosen = [name for name in generation.LAWS if self.values.get(name)]
        switches = {name: True for name in chosen if hasattr(Models, name)}
        given = {name: self.values[name] for name in self.values if "." in name}
        for name in given:
            if (law := name.partition(".")[0]) not in self.values:
                warn(f"{name} has no effect without {law}", self.places[name])
        further = tuple(name for name in chosen if name not in switches)
        return switches | {"generation": further, "coefficients": given}

    def applied(self, regions: list[Region]) -> tuple[Region, ...]:
        """The regions, with the formulas and coefficients set in every semiconductor."""
        coefficients = self._coefficients + self._without_normal_field()
        formulas = {name: self.values[name] for name in _FORMULAS if name in self.values}

        def changed(region: Region) -> Region:
            if not isinstance(region.material, Semiconductor):
                return region
            material = with_coefficients(region.material, coefficients, self._own_law, self.law)
            return replace(region, material=replace(material, **formulas))

        return tuple(map(changed, regions))

    def _without_normal_field(self) -> list[Coefficient]:
        """A law that is asked for by name needs no `transmob`."""
        if self.law == "bulk" or self.values.get("transmob", "surfmodel" in self.values):
            return []
        if "transmob" not in self.values:
            warn(
                "surfmob without transmob leaves the normal field out of the surface mobility, "
                "as in CIDER; add transmob for the full model",
                self.places["surfmob"],
            )
        if not {"ta", "tb"} <= set(LAWS[self.law].coefficients):
            raise InputError(f"transmob cannot be off in {self.law}", self.places.get("transmob"))
        return [Coefficient(carrier, name, 0.0, None) for carrier in "np" for name in ("ta", "tb")]
