"""Auger recombination. As in CIDER, it never generates."""

from dsim.jit import compilable
from dsim.physics.generation.law import Constants, Law, Number, Site
from dsim.physics.materials import Semiconductor


@compilable
def rate(site: Site, c: Constants) -> Number:
    if site.excess.real <= 0:
        return 0 * site.excess
    return -(c.electron_auger * site.n + c.hole_auger * site.p) * site.excess


def auger_coefficients(material: Semiconductor, warming: float) -> tuple[float, float]:
    """For electrons and holes, in cm^6/s, at `warming` = T / Tnom."""
    return material.electrons.auger * warming**0.14, material.holes.auger * warming**0.18


AUGER = Law(rate)
