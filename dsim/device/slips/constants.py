"""Constants far outside what materials have. Most are in the wrong unit."""

import math
from collections.abc import Iterator, Mapping

from dsim.device.layout import Layout
from dsim.device.models import default_coefficients
from dsim.device.slips.slip import Slips
from dsim.errors import Origin
from dsim.physics.materials import Carrier, Material, Semiconductor
from dsim.physics.mobility import LAWS

#: What a constant is, the least and the most that materials have, and its unit.
Usual = tuple[str, float, float, str]
Given = Iterator[tuple[Usual, float]]

_MOBILITY = 1.0, 1e5, "cm^2/Vs"
_CARRIER: dict[str, Usual] = {
    "mumax": ("mumax", *_MOBILITY),
    "mumin": ("mumin", 0.1, 1e5, "cm^2/Vs"),
    "ntref": ("ntref", 1e13, 1e21, "cm^-3"),
    "ntexp": ("ntexp", 0.05, 5.0, ""),
    "vsat": ("vsat", 5e5, 1e9, "cm/s"),
    "vwarm": ("vwarm", 1e5, 1e9, "cm/s"),
    "lifetime": ("the lifetime", 1e-14, 0.5, "s"),
    "lifetime_doping": ("the doping that halves the lifetime", 1e12, 1e21, "cm^-3"),
    "auger": ("the Auger coefficient", 1e-35, 1e-25, "cm^6/s"),
    "narrowing": ("the band-gap narrowing", 1e-5, 0.3, "eV"),
    "narrowing_doping": ("the doping at which the gap narrows", 1e14, 1e21, "cm^-3"),
    "states": ("the density of states", 1e16, 1e22, "cm^-3"),
}
_SEMICONDUCTOR: dict[str, Usual] = {
    "permittivity": ("the relative permittivity", 2.0, 100.0, ""),
    "gap": ("the band gap", 0.1, 7.0, "eV"),
    "affinity": ("the affinity", 0.5, 6.0, "eV"),
}
_INSULATOR: Usual = ("the relative permittivity", 0.99, 330.0, "")
_SURFACE: dict[str, Usual] = {
    "mus": ("mus", *_MOBILITY),
    "ta": ("the inverse critical field", 1e-7, 1e-4, "cm/V"),
}
_WORK_FUNCTION: Usual = ("the work function", 2.0, 7.0, "eV")
_CHARGE: Usual = ("the fixed charge", 1e5, 9e13, "charges per cm^2")
_TRAPS: Usual = ("the trap density", 1e6, 2e14, "per cm^2 and eV")
_VELOCITY: Usual = ("a recombination velocity", 1e-3, 1e9, "cm/s")
#: The factors by which any other coefficient of a law may lie below and above its default.
_ANY_OTHER = 1e3, 1e3
_FROM_DEFAULT = {
    "tb": (math.inf, 1e3),  # a tiny one turns its term off: CIDER's dialect has no other way
    "btbt.a": (1e10, 1e10),  # its unit depends on the power of the field
    "btbt.b": (30, 30),
    **{f"avalanche.{name}": (30, 30) for name in ("bn", "bp", "bp_high")},
    **{f"avalanche.{name}": (1e3, 50) for name in ("an", "ap", "ap_high")},
}
_OFF = 1e-9  # ta below this is a way to turn the normal field off


def odd_constants(layout: Layout) -> Slips:
    """Zero is never odd: it turns a term off."""
    found: dict[str, Origin | None] = {}
    for owner, given, origin in _owners(layout):
        for (name, low, high, unit), value in given:
            if value and not low <= abs(value) <= high:
                message = f"{name} of {owner} is {value:.3g}, but {low:.3g} to {high:.3g} {unit}"
                found.setdefault(f"{message.rstrip()} is usual: check its unit", origin)
    yield from found.items()


def _owners(layout: Layout) -> Iterator[tuple[str, Given, Origin | None]]:
    device = layout.device
    law = LAWS.get(device.models.surfmodel)
    for region in device.regions:
        material = region.material
        yield material.name, _of_material(material), region.origin
        if isinstance(material, Semiconductor):
            for k, name in enumerate(("electrons", "holes")):
                defaults = {key: pair[k] for key, pair in law.coefficients.items()} if law else {}
                given = _of_carrier(getattr(material, name), defaults)
                yield f"{name} in {material.name}", given, region.origin
    for contact in device.contacts:
        given = iter([(_WORK_FUNCTION, contact.workfunction)])
        yield f"the {contact.terminal}", given, contact.origin
    for part in device.interfaces:
        values = part.charge, part.trap_density, part.electron_velocity, part.hole_velocity
        given = zip((_CHARGE, _TRAPS, _VELOCITY, _VELOCITY), values, strict=True)
        yield "this interface", given, part.origin
    yield "the model", iter([(_TRAPS, device.models.dit)]), None
    yield "the model", _near(device.models.coefficients, default_coefficients()), None


def _of_material(material: Material) -> Given:
    usual = _SEMICONDUCTOR if isinstance(material, Semiconductor) else {"permittivity": _INSULATOR}
    return ((limits, getattr(material, field)) for field, limits in usual.items())


def _of_carrier(carrier: Carrier, law: Mapping[str, float]) -> Given:
    yield from ((limits, getattr(carrier, field)) for field, limits in _CARRIER.items())
    if carrier.mumax >= _MOBILITY[0]:
        yield ("mumin", 0.0, carrier.mumax, "cm^2/Vs, its mumax,"), carrier.mumin
    for name, value in carrier.surface.items():
        if name in _SURFACE and name in law and not (name == "ta" and value < _OFF):
            yield _SURFACE[name], value
    yield from _near({k: v for k, v in carrier.surface.items() if k not in _SURFACE}, law)


def _near(given: Mapping[str, float], defaults: Mapping[str, float]) -> Given:
    for name, value in given.items():
        if default := abs(defaults.get(name, 0.0)):
            below, above = _FROM_DEFAULT.get(name, _ANY_OTHER)
            yield (name, default / below, default * above, ""), value
