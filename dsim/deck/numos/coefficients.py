"""`n.NAME=` and `p.NAME=`: any coefficient of a carrier or of the surface law."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any, NamedTuple

from dsim.deck.text.vocabulary import unknown
from dsim.device.ranges import check_carrier_value
from dsim.errors import Origin, blaming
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


def _of_laws(laws: Iterable[str]) -> dict[str, str]:
    """The names of their coefficients, by the lower-case form that decks give."""
    return {name.lower(): name for law in laws if law in LAWS for name in LAWS[law].coefficients}
