"""A device's anatomy, as its fields carry it."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from dsim.device.base_link import base_node
from dsim.device.gating import NoChannel, Stretch, find_channel
from dsim.device.layout import Layout
from dsim.physics.materials import Insulator, Material
from dsim.results.anatomy import Anatomy, Substance, Surface


def anatomy_of(layout: Layout, vacuum_level: float | None = None) -> Anatomy:
    """The link to the base of a one-dimensional bipolar counts as a contact."""
    device, terminal = layout.device, layout.terminal.copy()
    of_regions = [_substance(region.material) for region in device.regions]
    substances = tuple(dict.fromkeys(of_regions))
    material = layout.by_region([substances.index(each) for each in of_regions], -1)
    if device.base_link:
        terminal[base_node(layout).line] = device.terminals.index("base")
    workfunction = np.where(layout.has_carriers, 0.0, layout.workfunction)
    anatomy = Anatomy(material, substances, terminal, device.terminals, workfunction, vacuum_level)
    with suppress(NoChannel):
        channel = find_channel(device)
        middle = channel.main.point(channel.main.middle)
        return replace(anatomy, channel=tuple(map(_surface, channel.stretches)), middle=middle)
    return anatomy


def _substance(material: Material) -> Substance:
    if isinstance(material, Insulator):
        return Substance(material.name, True, material.affinity, material.gap)
    return Substance(material.name, False)


def _surface(stretch: Stretch) -> Surface:
    inwards = (0, stretch.inwards) if stretch.axis == "x" else (stretch.inwards, 0)
    return Surface(stretch.point(stretch.start), stretch.point(stretch.end), inwards)
