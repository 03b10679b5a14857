"""What makes a device impossible to simulate."""

import numpy as np

from dsim.arrays import Mask
from dsim.device.base_link import base_node
from dsim.device.layout import Layout
from dsim.device.mesh import Mesh, cells_in, nodes_in
from dsim.device.pieces import edges_of, pieces
from dsim.device.ranges import check_values
from dsim.device.structure import Device
from dsim.device.surfaces import first_row
from dsim.errors import InputError


def validated_layout(device: Device) -> Layout:
    """The device's layout, or an InputError that names the part at fault."""
    if not isinstance(device.mesh, Mesh):
        raise InputError(f"a device's mesh is a Mesh, not {type(device.mesh).__name__}")
    check_values(device)
    layout = Layout(device)
    _check_regions(layout)
    _check_contacts(layout)
    _check_anchored(layout, layout.semiconductor, "semiconductor has no ohmic contact")
    _check_anchored(layout, layout.region >= 0, "insulator touches neither a contact nor the rest")
    _check_channels(layout)
    if device.base_link:
        base_node(layout)
    return layout


def _check_regions(layout: Layout) -> None:
    for region in layout.device.regions:
        if not layout.region[cells_in(layout.mesh, region.box)].size:
            raise InputError(
                f"the {region.material.name} region holds no cell: two of its sides fall on the "
                "same mesh line",
                region.origin,
            )
    if not layout.semiconductor.any():
        raise InputError("the device has no semiconductor", layout.device.origin)


def _check_contacts(layout: Layout) -> None:
    terminals = layout.device.terminals
    for contact in layout.device.contacts:
        owners = layout.terminal[nodes_in(layout.mesh, contact.box)]
        owners, name = owners[owners >= 0], contact.terminal
        if not owners.size:
            raise InputError(f"the {name} contact touches no region", contact.origin)
        if (others := owners[owners != terminals.index(name)]).size:
            cause = f"the {name} and {terminals[others[0]]} contacts overlap: a short circuit"
            raise InputError(cause, contact.origin)


def _check_anchored(layout: Layout, cells: Mask, complaint: str) -> None:
    """Every connected piece of these cells needs a contact, or its potential is undefined."""
    piece = pieces(*edges_of(cells))
    adrift = cells & ~np.isin(piece[:-1, :-1], piece[layout.terminal >= 0])
    if adrift.any():
        ix, iy = np.argwhere(adrift)[0]
        raise InputError(
            f"at x = {layout.mesh.x[ix]:g}, y = {layout.mesh.y[iy]:g} um, a piece of {complaint}",
            layout.device.regions[layout.region[ix, iy]].origin,
        )


def _check_channels(layout: Layout) -> None:
    device = layout.device
    for channel in device.channels:
        if not first_row(layout, channel).any():
            raise InputError(
                f"the channel has no interface: its {channel.side} side must run between "
                "semiconductor (inside the box) and insulator, clear of contacts",
                channel.origin,
            )
    if device.models.surfmodel != "bulk" and not device.channels:
        raise InputError(f"surfmodel={device.models.surfmodel} needs a channel", device.origin)
