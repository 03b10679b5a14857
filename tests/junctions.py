"""Diodes, bipolar transistors and MOS capacitors in one dimension, built in Python."""

from dataclasses import replace

import numpy as np
from transistors import both_ends, graded

from dsim.device import BaseLink, Box, Contact, Device, Doping, Mesh, Models, Region
from dsim.physics.materials import OXIDE, SILICON


def stack(layers, terminals, lifetime=1e-6, spaces=20, **models):
    """Uniform layers of (thickness in um, doping), with each junction midway between two lines."""
    borders = np.cumsum([0, *(thickness for thickness, _ in layers)])
    x = [
        start + 1e-3 + both_ends(thickness - 2e-3, 2e-3, spaces)
        for start, (thickness, _) in zip(borders, layers, strict=False)
    ]
    x = [0, *np.concatenate(x)[1:-1], borders[-1]]
    electrons, holes = (replace(c, lifetime=lifetime) for c in (SILICON.electrons, SILICON.holes))
    return Device(
        Mesh(x),
        [Region(replace(SILICON, electrons=electrons, holes=holes))],
        [Doping(doping, Box(*borders[k : k + 2])) for k, (_, doping) in enumerate(layers)],
        [Contact(name, Box(end, end)) for name, end in zip(terminals, (0, x[-1]), strict=True)],
        models=Models(**models),
    )


def diode(p_side=(2, 1e17), n_side=(3, 2e16), **options):
    return stack([(p_side[0], -p_side[1]), n_side], ("anode", "cathode"), **options)


def bipolar(polarity=1, link=None, **options):
    """An npn (`polarity` 1) or a pnp (-1), whose base runs from x = 2 to 4 um."""
    layers = [(2, polarity * 5e18), (2, -polarity * 1e17), (2, polarity * 2e16)]
    device = stack(layers, ("emitter", "collector"), **options)
    return replace(device, base_link=link or BaseLink(position=3, length=0.01))


def capacitor(oxide=0.02, doping=1e16, **models):
    """On p-type silicon."""
    return Device(
        Mesh([-oxide, *graded(2, 1e-4, 70)]),
        [Region(OXIDE), Region(SILICON, Box(x0=0))],
        [Doping(-doping)],
        [Contact("gate", Box(x1=-oxide)), Contact("bulk", Box(x0=2))],
        models=Models(**models),
    )
