"""`material` and `mobility` cards."""

import math
from dataclasses import replace
from typing import Any

from dsim.deck.numos.cider.cards import Card
from dsim.deck.text.vocabulary import unknown
from dsim.errors import warn
from dsim.physics.constants import VACUUM_PERMITTIVITY
from dsim.physics.materials import (
    MOBILITY_SETS,
    NITRIDE,
    OXIDE,
    SILICON,
    Material,
    Semiconductor,
    as_polysilicon,
)
from dsim.physics.mobility.hybrid import HYBRID

#: CIDER moves electrons by their majority set and holes by their minority set, in any doping.
_SET_IN_USE = {"electron": "majority", "hole": "minority"}
_LOW_FIELD = ("mumax", "mumin", "ntref", "ntexp")
_SILICON = replace(
    SILICON,
    electrons=replace(SILICON.electrons, **MOBILITY_SETS["ar"][0]),  # type: ignore[arg-type]
    holes=replace(SILICON.holes, **MOBILITY_SETS["uf"][1]),  # type: ignore[arg-type]
)
_MUS = HYBRID.coefficients["mus"]
_POLYSILICON = as_polysilicon(_SILICON)
_TYPES: dict[str, Material] = {
    "silicon": _SILICON,
    "semiconductor": replace(_SILICON, name="semiconductor"),
    "polysilicon": replace(  # its surface mobility is scaled as its bulk mobility is
        _POLYSILICON,
        electrons=replace(_POLYSILICON.electrons, surface={"mus": 0.07 * _MUS[0]}),
        holes=replace(_POLYSILICON.holes, surface={"mus": 0.07 * _MUS[1]}),
    ),
    "oxide": OXIDE,
    "insulator": replace(OXIDE, name="insulator"),
    "nitride": NITRIDE,
}
_BANDS = {"affinity": "affinity", "eg": "gap", "deg.dt": "gap_slope", "eg.tref": "gap_temperature"}
#: A carrier's field and its parameters for (electrons, holes).
_CARRIERS = (
    ("states", ("nc", "nv")),
    ("lifetime", ("tn", "tp")),
    ("lifetime_doping", ("srh.nref", "srh.pref")),
    ("auger", ("cn", "cp")),
    ("narrowing", ("deg.dc", "deg.dc")),
    ("narrowing", ("deg.dn", "deg.dp")),
    ("narrowing_doping", ("eg.cref", "eg.cref")),
    ("narrowing_doping", ("eg.nref", "eg.pref")),
)


def read_materials(cards: list[Card], mobilities: list[Card]) -> dict[int, Material]:
    """By their numbers."""
    materials: dict[int, Material] = {}
    for card in cards:
        if card["number"] in materials:
            raise card.error("number", f"material {card['number']} is defined twice")
        materials[card["number"]] = _material(card)
    for card in mobilities:
        if card["material"] not in materials:
            raise card.error("material", f"no material card has number={card['material']}")
    for number, material in materials.items():
        if isinstance(material, Semiconductor):
            own = [card for card in mobilities if card["material"] == number]
            materials[number] = _with_mobility(material, own)
            _warn_of_idle_sets(own)
    return materials


def _material(card: Card) -> Material:
    kind = card.chosen(*_TYPES, "gaas")
    if kind == "gaas":
        raise card.error(kind, "gaas is not supported: its velocity-field law is missing")
    if not kind:
        warn("this material has no type, and is taken as silicon", card.origin)
    material = _TYPES[kind or "silicon"]
    if value := card.get("permittivity"):  # in F/cm, unless it can only be relative
        material = replace(
            material, permittivity=value / (1 if value > 0.1 else VACUUM_PERMITTIVITY)
        )
    bands = {field: card[key] for key, field in _BANDS.items() if key in card}
    if not isinstance(material, Semiconductor):
        return replace(material, **{name: bands[name] for name in bands.keys() & vars(material)})
    electrons, holes = (
        replace(carrier, **_carrier_values(card, k))
        for k, carrier in enumerate((material.electrons, material.holes))
    )
    return replace(material, electrons=electrons, holes=holes, **bands)


def _carrier_values(card: Card, index: int) -> dict[str, Any]:
    """Of electrons (0) or holes (1). As in CIDER, the later of two parameters counts."""
    fields = {keys[index]: field for field, keys in _CARRIERS}
    given: dict[str, str] = {}
    for key in (key for key in card if key in fields):
        if (earlier := given.get(fields[key])) and key in ("deg.dc", "eg.cref"):
            warn(f"{key} sets both carriers, and so overrules {earlier} before it", card.place(key))
        given[fields[key]] = key
    return {field: card[key] for field, key in given.items()}


def _with_mobility(material: Semiconductor, cards: list[Card]) -> Semiconductor:
    carriers = {"electron": material.electrons, "hole": material.holes}
    models = {"concmodel": "ct", "fieldmodel": "ct"}
    for card in cards:
        models |= {key: _model_name(card, key) for key in models if key in card}
        name, kind = _carrier_and_set(card)
        values: dict[str, Any] = {}
        if card.get("initialize"):
            low, high = (MOBILITY_SETS[model][name == "hole"] for model in models.values())
            values = {key: low[key] for key in _LOW_FIELD}
            if kind == "majority":
                values["vsat"] = high["vsat"]
                values |= {"vwarm": high["vwarm"]} if models["fieldmodel"] == "sg" else {}
        values |= {key: card[key] for key in (*_LOW_FIELD, "vsat", "vwarm") if key in card}
        if kind != _SET_IN_USE[name]:
            values = {key: value for key, value in values.items() if key not in _LOW_FIELD}
        surface = {**carriers[name].surface, **_surface(card)}
        carriers[name] = replace(carriers[name], surface=surface, **values)
    formulas: dict[str, Any] = {key: "sg" if name == "sg" else "ct" for key, name in models.items()}
    return replace(material, electrons=carriers["electron"], holes=carriers["hole"], **formulas)


def _carrier_and_set(card: Card) -> tuple[str, str]:
    name = card.chosen("electron", "hole", default="electron")
    return name, card.chosen("majority", "minority", default="majority")


def _model_name(card: Card, key: str) -> str:
    name = card[key].text.strip("\"'")
    if name == "ga":
        raise card.error(key, f"{key}=ga (gallium arsenide) is not supported")
    if name not in MOBILITY_SETS:
        raise unknown(key, name, MOBILITY_SETS, card.place(key))
    return "ct" if (key, name) == ("fieldmodel", "uf") else name  # uf has no velocities of its own


def _surface(card: Card) -> dict[str, float]:
    """The coefficients of (4.2), from CIDER's critical fields."""
    for key in ("ec.a", "ec.b"):
        if abs(card.get(key, 1)) < 1:
            raise card.error(key, f"the critical field {key} is in V/cm, and cannot be below 1")
    surface = {"mus": card["mus"]} if "mus" in card else {}
    if "ec.a" in card:
        surface["ta"] = 1 / card["ec.a"]
    if "ec.b" in card:
        surface["tb"] = math.copysign((1 / card["ec.b"]) ** 2, card["ec.b"])
    return surface


def _warn_of_idle_sets(cards: list[Card]) -> None:
    setting = {_carrier_and_set(card): card for card in cards if any(k in card for k in _LOW_FIELD)}
    for (name, kind), card in setting.items():
        if (name, used := _SET_IN_USE[name]) not in setting:
            warn(
                f"{kind} mobilities have no effect: as in CIDER, {name}s use their {used} set",
                card.origin,
            )
