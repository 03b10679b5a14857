"""What a device has turned out to be, in a few lines: its sizes, oxide, doping and mesh."""

from collections.abc import Iterator

import numpy as np

from dsim.device import Device
from dsim.device.automesh.outline import gated_surfaces
from dsim.device.base_link import base_node
from dsim.device.gating import GatedChannel, NoChannel, find_channel
from dsim.device.layout import Layout, doping_along
from dsim.device.mesh import nearest_line, snapped
from dsim.device.pieces import gate_cells

_SAMPLES = 4000  # of the doping, on the way down from the surface


def describe(device: Device) -> list[str]:
    """One line for each topic that applies to the device."""
    lines: list[str] = []
    if device.is_mosfet and "gate" in device.connected:
        layout = Layout(device)
        if {"source", "drain"} <= set(device.connected):
            lines += _transistor(layout)
        else:
            lines += _capacitor(layout)
    elif not device.is_mosfet:
        lines += _junction_device(Layout(device))
    nodes = len(device.mesh.x) * (1 if device.one_dimensional else len(device.mesh.y))
    automatic = " (automatic)" * device.mesh.automatic
    averaged = ", doping averaged over their boxes" * bool(device.average_doping)
    return [*lines, f"{device.mesh.size_text} mesh lines{automatic}, {nodes:,} nodes{averaged}"]


def _transistor(layout: Layout) -> Iterator[str]:
    try:
        channel = find_channel(layout.device)
    except NoChannel as error:
        yield error.cause
        return
    carriers = "n" if channel.polarity > 0 else "p"
    yield (
        f"{carriers}-channel; gate length {_size(channel.gate_length)}, "
        f"channel length {_size(channel.length)} {channel.ends}"
    )
    back = f"; {_size(channel.back_gate.oxide)} behind the body" if channel.back_gate else ""
    yield f"equivalent oxide {_size(channel.gate.oxide)}, {_gate(channel.gate.workfunction)}{back}"
    film = f"; body {_size(channel.thickness)} thick" if channel.back_gate else ""
    yield f"surface doping {_doping(channel.surface_doping)} at mid-channel{film}"
    if depths := [
        f"{terminal} {depth}"
        for terminal in ("source", "drain")
        if (depth := _junction(layout, channel, terminal))
    ]:
        yield f"junction depth: {'; '.join(depths)}"


def _capacitor(layout: Layout) -> Iterator[str]:
    surfaces = [s for s in gated_surfaces(layout, gate_cells(layout)) if not s.of_gate]
    if not surfaces:
        return
    surface = min(surfaces, key=lambda surface: surface.oxide)
    place = ((surface.low + surface.high) / 2, surface.position)[:: 1 if surface.axis else -1]
    node = tuple(map(nearest_line, (layout.mesh.x, layout.mesh.y), place))
    metal = next(c for c in layout.device.contacts if c.terminal == "gate").workfunction
    is_metal = not (layout.on_terminal("gate") & layout.has_carriers).any()
    yield f"capacitor; gate length {_size(surface.high - surface.low)}"
    yield f"equivalent oxide {_size(surface.oxide)}, {_gate(metal if is_metal else None)}"
    yield f"surface doping {_doping(layout.net_doping[node])}"


def _junction_device(layout: Layout) -> Iterator[str]:
    """The doping under each contact and, in one dimension, the junctions and the base link."""
    device, x = layout.device, layout.mesh.x
    for terminal in dict.fromkeys(contact.terminal for contact in device.contacts):
        under = layout.net_doping[layout.on_terminal(terminal) & layout.has_carriers]
        yield f"{terminal} on {_doping(under[abs(under).argmax()]) if under.size else 'insulator'}"
    if not device.one_dimensional:
        return
    net = layout.net_doping[:, 0]
    if (before := np.flatnonzero(net[:-1] * net[1:] < 0)).size:
        places = x[before] - net[before] * np.diff(x)[before] / np.diff(net)[before]
        yield f"junctions at x = {', '.join(f'{place:.4g}' for place in places)} um"
    if device.base_link:
        link = base_node(layout)
        yield (
            f"base enters at x = {x[link.line]:.4g} um, in {_doping(net[link.line])}, through "
            f"{_size(link.length)} at {link.area:g} times the area"
        )


def _junction(layout: Layout, channel: GatedChannel, terminal: str) -> str | None:
    """Its depth under the contact, and at the gate's edge if that differs; in a straight device."""
    if len(channel.stretches) > 1:
        return None
    main, axis = channel.main, "xy".index(channel.main.axis)
    contact = next(c for c in layout.device.contacts if c.terminal == terminal)
    end = main.start if terminal == "source" else main.end
    sense = np.sign(end - main.middle)
    farthest = snapped(layout.mesh, contact.box).sides(axis)[int(sense > 0)]
    overlap = (channel.gate_length - channel.length) / 2
    deep, shallow = (_depth(layout, channel, at) for at in (farthest, end + sense * overlap))
    if not deep:
        return None
    text = _size(deep) if deep < channel.thickness else "through the body"
    if shallow and shallow < 0.9 * deep:
        text += f" ({_size(shallow)} at the gate's edge)"
    return text


def _depth(layout: Layout, channel: GatedChannel, position: float) -> float:
    """How far the source's type of doping reaches from the surface, whatever the mesh."""
    main, depths = channel.main, channel.thickness * np.linspace(1e-6, 1 - 1e-6, _SAMPLES)
    way, axis = main.surface + main.inwards * depths, "yx".index(main.axis)
    ours = channel.polarity * doping_along(layout, layout.device.dopings, axis, way, position)
    if (ours > 0).all():
        return channel.thickness
    if not (first := int((ours <= 0).argmax())):
        return 0.0
    return float(np.interp(0, ours[[first, first - 1]], depths[[first, first - 1]]))


def _size(microns: float) -> str:
    return f"{microns:.4g} um" if microns >= 0.99995 else f"{1e3 * microns:.4g} nm"


def _gate(workfunction: float | None) -> str:
    return "semiconductor gate" if workfunction is None else f"metal gate of {workfunction:.3g} eV"


def _doping(net: float) -> str:
    kind = "n-type" if net > 0 else "p-type"
    return f"{abs(net):.3g} cm^-3 {kind}".replace("e+", "e") if net else "none"
