"""Which unknowns each node has, and their numbers. An equation has the number of its unknown."""

from typing import NamedTuple

import numpy as np

from dsim.arrays import Ints, Mask
from dsim.device.base_link import base_node
from dsim.device.layout import Layout

NONE = -1  # the number of an unknown that a node does not have


class Species(NamedTuple):
    """Electrons or holes, and the numbers of their unknowns over all nodes.

    Their density at a node is a function of `sign * (u[level] - u[potential])` alone.
    """

    name: str
    sign: float  # of the charge
    potential: Ints  # the potential that it feels: the electrostatic one, unless it is confined
    level: Ints  # its quasi-Fermi potential, whose equation is the carrier's continuity


class Unknowns:
    """The unknowns are numbered node by node.

    Over nodes: `potential`, the number of the electrostatic potential.
    Over unknowns: `node`, and `kind`, which is an index into the names of the `kinds`.
    `base_voltage` holds the number of that unknown if the device has a base link, else nothing.
    """

    def __init__(self, layout: Layout, solved: Mask, confined: Mask) -> None:
        """Of the `solved` nodes. Where `confined`, `quantum` gives a carrier its own potential."""
        present: dict[str, Mask] = {
            "potential": solved,
            **{f"{name}_potential": confined for name in layout.device.models.confined},
            "electron_level": layout.has_carriers,
            "hole_level": layout.has_carriers,
        }
        if layout.device.base_link:  # the base's voltage is an unknown, as a contact's is
            present["base_voltage"] = np.zeros(layout.mesh.shape, bool)
            present["base_voltage"][base_node(layout).line, 0] = True
        table = np.stack([where.ravel() & solved for where in present.values()], 1)
        numbers = np.where(table, np.cumsum(table).reshape(table.shape) - 1, NONE)
        number = dict(zip(present, numbers.T, strict=True))
        self.node, self.kind = np.nonzero(table)
        self.kinds = tuple(present)
        self.size = len(self.node)
        self.potential: Ints = number["potential"]

        def species(name: str, sign: float) -> Species:
            felt = np.where(
                confined, number.get(f"{name}_potential", self.potential), self.potential
            )
            return Species(name, sign, felt, number[f"{name}_level"])

        self.electrons, self.holes = species("electron", -1.0), species("hole", 1.0)
        self.species = self.electrons, self.holes
        self.base_voltage: Ints = np.flatnonzero(np.take(self.kinds, self.kind) == "base_voltage")
