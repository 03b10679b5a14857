"""Where the base terminal of a one-dimensional transistor enters it, by CIDER's rules."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.device.layout import Layout
from dsim.device.mesh import nearest_line
from dsim.device.parts import BaseLink
from dsim.device.structure import Device
from dsim.errors import InputError


class BaseNode(NamedTuple):
    """A base link on its mesh."""

    line: int  # the index along x
    is_npn: bool  # holes flow through the link; else electrons
    length: float  # um
    area: float  # as a share of the device's cross-section


def base_node(layout: Layout) -> BaseNode:
    """The link of a device that has one. The emitter is at the least x."""
    link, x = layout.device.base_link, layout.mesh.x
    assert link is not None
    if not layout.mesh.one_dimensional:
        raise InputError("a base link needs a one-dimensional mesh; use a contact", link.origin)
    doping = layout.net_doping[:, 0]
    is_npn = bool(doping[0] >= 0)
    if link.position is None:
        line = _automatic_line(-doping if is_npn else doping, link)
    else:
        line = nearest_line(x, link.position)
    if line == 0 or layout.terminal[line, 0] >= 0 or not layout.semiconductor[line - 1, 0]:
        cause = f"the base cannot be at x = {x[line]:g} um: that is not inside the semiconductor"
        raise InputError(cause, link.origin)
    return BaseNode(line, is_npn, link.length or float(x[line] - x[line - 1]), link.area)


def settled(device: Device) -> BaseLink:
    """The device's link without the defaults that depend on the mesh."""
    assert device.base_link is not None
    node = base_node(Layout(device))
    return replace(device.base_link, position=float(device.mesh.x[node.line]), length=node.length)


def _automatic_line(base_doping: Floats, link: BaseLink) -> int:
    """The middle of the base or, if its doping peaks elsewhere, the line before that peak."""
    junctions = np.flatnonzero(np.diff(base_doping > 0))
    if len(junctions) < 2:
        raise InputError(
            "the transistor has no base: its net doping must change sign twice along x", link.origin
        )
    first, second = junctions[:2].tolist()
    middle, peak = (first + second) // 2, first + int(base_doping[first : second + 1].argmax())
    return max(peak - 1, first) if base_doping[peak] > base_doping[middle] else middle
