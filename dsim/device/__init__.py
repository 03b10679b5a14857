"""A device's structure, as decks describe it and as users build it. Lengths are in um."""

from dsim.device.automesh import AutoMesh
from dsim.device.doping import Doping
from dsim.device.mesh import Box, Mesh
from dsim.device.models import Models
from dsim.device.parts import BaseLink, Channel, Contact, Interface, Region
from dsim.device.structure import Device
from dsim.device.terminals import MOSFET as TERMINALS

__all__ = [
    "TERMINALS",
    "AutoMesh",
    "BaseLink",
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
