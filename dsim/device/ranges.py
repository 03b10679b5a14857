"""The values that a device's parts may have, whatever the mesh."""

import math
import re
from collections.abc import Collection
from dataclasses import fields
from itertools import pairwise
from numbers import Real

from dsim.device.doping import SHAPES, Doping
from dsim.device.mesh import Box
from dsim.device.models import MOST_TRAPS
from dsim.device.parts import SIDES, BaseLink, Channel, Contact, Interface, Region
from dsim.device.structure import Device
from dsim.errors import InputError, blaming
from dsim.physics.materials import Carrier, Insulator, Semiconductor

_HUGE = 1e30
_MAY_BE_ZERO = ("mumin", "auger", "narrowing", "ta")


def check_values(device: Device) -> None:
    """Raise an InputError at the first part with a name or number that makes no sense."""
    for parts, kind, check in (
        (device.regions, Region, _check_region),
        (device.dopings, Doping, _check_doping),
        (device.contacts, Contact, _check_contact),
        (device.interfaces, Interface, _check_interface),
        (device.channels, Channel, _check_channel),
    ):
        for part in parts:
            if not isinstance(part, kind) or not isinstance(part.box, Box):
                raise InputError(f"expected a {kind.__name__} with a Box, not {part!r}")
            with blaming(part.origin):
                check(part)  # type: ignore[arg-type]
    resistances: dict[str, float] = {}
    for contact in device.contacts:
        if resistances.setdefault(contact.terminal, contact.resistance) != contact.resistance:
            cause = f"the {contact.terminal} contacts share one resistance: give each the same"
            raise InputError(cause, contact.origin)
    if device.base_link is not None:
        _check_base_link(device.base_link)


def check_carrier_value(name: str, value: float) -> None:
    """Of one field of a Carrier, or one coefficient of equation (4.2)."""
    low = -_HUGE if name == "tb" else 0.0 if name in _MAY_BE_ZERO else 1 / _HUGE
    _between(name, value, low, {"ntexp": 20.0, "narrowing": 1.0}.get(name, _HUGE))


def _between(name: str, value: float, low: float = -_HUGE, high: float = _HUGE) -> None:
    if not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {value!r}")
    if not low <= value <= high:
        wanted = "be positive" if value <= 0 < low else f"lie between {low:g} and {high:g}"
        raise InputError(f"{name} must {wanted}, not {value:g}")


def _among(name: str, value: object, choices: Collection[str]) -> None:
    if value not in list(choices):
        raise InputError(f"{name} is {value!r}, not one of {', '.join(choices)}")


def _check_region(region: Region) -> None:
    material = region.material
    if not isinstance(material, Insulator | Semiconductor):
        raise InputError(f"a region's material is a Semiconductor or Insulator, not {material!r}")
    _between("the relative permittivity", material.permittivity, 0.1, 1e6)
    if isinstance(material, Semiconductor):
        _between("the band gap (eV)", material.gap, 0.01, 10)
        _between("the affinity (eV)", material.affinity, -10, 10)
        _between("the gap's slope (eV/K)", material.gap_slope, -0.01, 0.01)
        _between("the gap's reference temperature", material.gap_temperature, 0)
        _among("concmodel", material.concmodel, ("ct", "sg"))
        _among("fieldmodel", material.fieldmodel, ("ct", "sg"))
        _check_carrier(material.electrons)
        _check_carrier(material.holes)


def _check_carrier(carrier: Carrier) -> None:
    for field in fields(carrier):
        if field.name != "surface" and (value := getattr(carrier, field.name)) is not None:
            check_carrier_value(field.name, value)
    for name, value in carrier.surface.items():
        _between(name, value, 1 / _HUGE if name == "mus" else -1e300, 1e300)


def _check_doping(doping: Doping) -> None:
    _among("the doping's shape", doping.shape, SHAPES)
    _among("the doping's axis", doping.axis, ("x", "y"))
    if doping.lateral is not None:
        _among("the doping's lateral shape", doping.lateral, (*SHAPES, "rotate"))
    _between("the concentration", doping.concentration)
    _between("the doping's location", doping.location)
    _between("the doping's length", doping.length, 1 / _HUGE)
    _between("the doping's lateral ratio", doping.lateral_ratio, 1 / _HUGE)
    box = doping.box
    if max(box.x0, box.y0, -box.x1, -box.y1) > _HUGE:
        raise InputError("the doping's box is infinitely far away")
    if not all(
        math.isfinite(x) and abs(y * doping.concentration) <= _HUGE for x, y in doping.table
    ):
        raise InputError(f"a doping table must hold finite numbers, up to {_HUGE:g} cm^-3")
    if any(later[0] <= earlier[0] for earlier, later in pairwise(doping.table)):
        raise InputError("the positions in a doping table must increase")


def _check_contact(contact: Contact) -> None:
    name = contact.terminal
    if not (isinstance(name, str) and re.fullmatch("[a-z][a-z0-9_]*", name)):
        raise InputError(f"a terminal's name is a word in lower case, not {name!r}")
    _between("the work function (eV)", contact.workfunction, 0.1, 20)
    if contact.resistance != 0:
        _between("a contact's resistance (ohm um)", contact.resistance, 1e-6, 1e15)


def _check_base_link(link: BaseLink) -> None:
    if not isinstance(link, BaseLink):
        raise InputError(f"expected a BaseLink, not {link!r}")
    with blaming(link.origin):
        _between("the base link's area", link.area, 1 / _HUGE)
        if link.position is not None:
            _between("the base link's position", link.position)
        if link.length is not None:
            _between("the base link's length", link.length, 1 / _HUGE)


def _check_interface(interface: Interface) -> None:
    _between("the interface charge", interface.charge)
    _between("a recombination velocity", interface.electron_velocity, 0)
    _between("a recombination velocity", interface.hole_velocity, 0)
    _between("the density of traps (per cm^2 and eV)", interface.trap_density, 0, MOST_TRAPS)


def _check_channel(channel: Channel) -> None:
    _among("the channel's side", channel.side, SIDES)
    if channel.depth is not None:
        _between("the channel's depth", channel.depth, 0, math.inf)
