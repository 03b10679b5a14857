"""A transistor's structure, as decks describe it and as users build it. Lengths are in um."""

from dsim.device.doping import Doping
from dsim.device.mesh import Box, Mesh
from dsim.device.models import Models
from dsim.device.parts import TERMINALS, Channel, Contact, Interface, Region
from dsim.device.structure import Device

__all__ = [
    "TERMINALS",
    "Box",
    "Channel",
    "Contact",
    "Device",
    "Doping",
    "Interface",
    "Mesh",
    "Models",
    "Region",
]
