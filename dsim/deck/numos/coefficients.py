"""`n.NAME=` and `p.NAME=`: any coefficient of a carrier or of the surface law."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any, NamedTuple

from dsim.deck.text.vocabulary import unknown
from dsim.device import Device
from dsim.device.models import default_coefficients
from dsim.device.ranges import check_carrier_value
from dsim.errors import InputError, Origin, blaming
from dsim.physics.materials import Carrier, Semiconductor
from dsim.physics.mobility import LAWS

_CARRIER = [field.name for field in fields(Carrier) if field.name != "surface"]
#: Equation (4.2) is the same in every law that has it. Other names may mean something else.
_PORTABLE = ("mus", "ta", "tb")


class Coefficient(NamedTuple):
    carrier: str  # n or p
    name: str
    value: float
    origin: Origin | None  # None if it is not from the deck


def coefficient_names() -> list[str]:
    return [f"{carrier}.{name}" for carrier in "np" for name in (*_CARRIER, *_of_laws(LAWS))]


def is_of_surface_law(name: str) -> bool:
    """Whether a keyword such as `n.mus` is a coefficient that only a law in a channel has."""
    key, _, own = name.partition(".")
    return key in ("n", "p") and own in _of_laws(LAWS) and own not in _CARRIER


def with_coefficients(
    material: Semiconductor, coefficients: list[Coefficient], own_law: str, law: str
) -> Semiconductor:
    """The material under `law`, from a deck that was written for `own_law`."""
    wanted = _of_laws([law])
    written = _of_laws(LAWS if own_law == "bulk" else [own_law])
    carriers = {
        key: replace(carrier, surface={k: v for k, v in carrier.surface.items() if k in wanted})
        for key, carrier in (("n", material.electrons), ("p", material.holes))
    }
    for key, name, value, origin in coefficients:
        foreign = origin and own_law not in ("bulk", law) and name in written
        if foreign and name not in _PORTABLE:
            continue
        change: dict[str, Any] = {}
        if name in wanted:
            change["surface"] = {**carriers[key].surface, wanted[name]: value}
        elif name in _CARRIER:
            change[name] = value
        elif not (origin and name in (*written, *_PORTABLE)):
            known = (f"{key}.{known}" for known in (*wanted, *_CARRIER))
            raise unknown(f"coefficient with surfmodel={law}:", f"{key}.{name}", known, origin)
        if name not in wanted or name in _PORTABLE:
            with blaming(origin):
                check_carrier_value(name, value)
        carriers[key] = replace(carriers[key], **change)
    return replace(material, electrons=carriers["n"], holes=carriers["p"])


def coefficient_of(device: Device, name: str) -> float:
    """The value of a numeric model keyword. A gate's material counts only if there is no other."""
    models, (key, _, own) = device.models, name.partition(".")
    if key not in ("n", "p"):
        known = default_coefficients() | {"dit": models.dit, "nfz": models.nfz}
        known |= models.coefficients
        if name not in known:
            raise InputError(f"{name} is not a number of the model")
        return known[name]
    materials = [r.material for r in device.regions if isinstance(r.material, Semiconductor)]
    materials = [m for m in materials if m.name != "polysilicon"] or materials
    carriers = [material.electrons if key == "n" else material.holes for material in materials]
    if own in (of_law := _of_laws([models.surfmodel])):
        default = LAWS[models.surfmodel].coefficients[of_law[own]][key == "p"]
        values = {carrier.surface.get(of_law[own], default) for carrier in carriers}
    elif own in _CARRIER:
        values = {getattr(carrier, own) for carrier in carriers}
    else:
        names = (f"{key}.{known}" for known in (*of_law, *_CARRIER))
        raise unknown(f"coefficient with surfmodel={models.surfmodel}:", name, names, None)
    if len(values) != 1 or None in values:
        raise InputError(f"{name} has no single value in model {device.name}: give it one")
    return values.pop()


def _of_laws(laws: Iterable[str]) -> dict[str, str]:
    """The names of their coefficients, by the lower-case form that decks give."""
    return {name.lower(): name for law in laws if law in LAWS for name in LAWS[law].coefficients}
