"""The linear part of Poisson's equation, and the contacts' boundary values."""

import numpy as np

from dsim.arrays import Floats
from dsim.discrete.branches import uniform_terms
from dsim.discrete.medium import Medium
from dsim.physics.constants import CHARGE, VACUUM_PERMITTIVITY
from dsim.physics.fermi import neutral_potential


class Electrostatics:
    """A Poisson row is the displacement flux out of a node's box less the charge in it (C/cm).

    Over unknowns: `terminal` (-1 off the contacts) and `neutral`, the values at zero bias that
    hold on the contacts and would hold elsewhere if there were no space charge.
    """

    def __init__(self, medium: Medium) -> None:
        boxes, layout = medium.boxes, medium.boxes.layout
        potential = boxes.unknowns.potential
        width = (boxes.half_width * boxes.at_sides(layout.permittivity)).sum(1)
        edges = np.flatnonzero(width)
        self.tail, self.head = potential[boxes.tail[edges]], potential[boxes.head[edges]]
        self.capacitance = (
            (width / boxes.length)[edges] * VACUUM_PERMITTIVITY * medium.thermal_voltage
        )
        self.flux_terms = uniform_terms(self.tail, self.head, [self.tail, self.head])

        nodes = np.flatnonzero(boxes.solved)
        self.potentials = potential[nodes]
        doping = layout.net_doping.ravel()
        self.fixed_charge = CHARGE * (doping * boxes.area + boxes.along_borders("charge"))[nodes]
        self.fixed_terms = uniform_terms(self.potentials, boxes.unknowns.size, [])

        self.terminal = layout.terminal.ravel()[boxes.unknowns.node]
        ohmic = _neutral_level(medium, doping) - medium.at_nodes["shift"]
        if layout.device.base_link:
            self.terminal[boxes.unknowns.base_voltage] = layout.device.terminals.index("base")
        metal = (medium.reference_level - layout.workfunction.ravel()) / medium.thermal_voltage
        metal *= layout.terminal.ravel() >= 0
        self.neutral = np.zeros(boxes.unknowns.size)
        self.neutral[self.potentials] = np.where(layout.has_carriers.ravel(), ohmic, metal)[nodes]

    def evaluate(self, u: Floats, flux: Floats) -> None:
        """Fill in the displacement flux along each edge."""
        np.multiply(self.capacitance, u.take(self.tail) - u.take(self.head), out=flux)

    def flux_gradient(self) -> Floats:
        """Its constant derivatives, in the order of `flux_terms`."""
        return np.outer(self.capacitance, [1, -1]).ravel()


def _neutral_level(medium: Medium, doping: Floats) -> Floats:
    """Over nodes: the height of the Fermi level above the intrinsic one, in kT."""
    if not medium.models.fermi:
        return np.arcsinh(doping / (2 * medium.at_nodes["intrinsic"]))
    bands = "log_intrinsic", "log_conduction_states", "log_valence_states"
    return neutral_potential(doping, *(medium.at_nodes[name] for name in bands))
