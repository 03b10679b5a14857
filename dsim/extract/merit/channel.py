"""What the figures need to know of a transistor's structure."""

from typing import NamedTuple

import numpy as np

from dsim.device import Mesh
from dsim.extract.gated_body import GatedBody
from dsim.netlist import Transistor

SQUARE_CURRENT = 1e-7  # A; times W/L, the current that defines vth_cc
_LINES_AT_JUNCTION = 100


class Channel(NamedTuple):
    """`polarity` is 1 for electrons and -1 for holes."""

    polarity: float
    threshold_current: float  # A


def channel_of(transistor: Transistor) -> Channel:
    """Raises InputError for a device without one."""
    device, mesh = transistor.device, transistor.device.mesh
    body = GatedBody(device)
    # The junctions are found on far finer lines, so that L is the doping's and not the mesh's.
    axes = [mesh.x, mesh.y]
    along = int(np.ptp(body.turn(np.indices(mesh.shape)[0])[:, 0]) == 0)
    lines, (first, last) = axes[along], body.lines[[0, -1]]
    shares = np.linspace(0, 1, _LINES_AT_JUNCTION)[1:-1]
    added = [lines[k] + shares * (lines[k + 1] - lines[k]) for k in (first - 1, last)]
    axes[along] = np.unique(np.concatenate([lines, *added]))
    length = GatedBody(device.remeshed(Mesh(*axes))).length
    return Channel(float(body.polarity), SQUARE_CURRENT * transistor.width * 100 / length)
