"""Dopings, contacts, interfaces and channels that do not do what they seem meant for."""

import numpy as np

from dsim.device.base_link import base_node
from dsim.device.layout import Layout
from dsim.device.mesh import nodes_in
from dsim.device.parts import Contact
from dsim.device.pieces import edges_of, gate_cells, pieces
from dsim.device.slips.slip import Slips
from dsim.device.surfaces import first_row, gaps_and_rows
from dsim.errors import Origin

_SOLUBLE = 3e21  # cm^-3: more than silicon dissolves of any dopant
_COARSEST_ROW = 2e-3  # um; an inversion layer's density falls by e in kT/qE, 1 nm or less
_COARSEST_QUANTUM_ROW = 7e-4  # um; it moves the threshold of a 2e18 body by 5 mV


def odd_parts(layout: Layout) -> Slips:
    for find in (_dopings, _touching, _ohmic, _junctions, _base, _interfaces, _channels, _walls):
        yield from find(layout)


def _dopings(layout: Layout) -> Slips:
    for doping, values in zip(layout.device.dopings, layout.profiles, strict=True):
        peak = abs(values).max()
        if peak > _SOLUBLE:
            yield f"a doping of {peak:.3g} looks like m^-3, but the unit is cm^-3", doping.origin
        elif peak < 1e-6 * abs(doping.concentration):
            yield "this doping reaches no semiconductor node, so it has no effect", doping.origin
        elif 0 < peak < 1e6:
            yield f"a doping of {peak:.3g} cm^-3 is as good as none", doping.origin


def _origin(layout: Layout, terminal: str) -> Origin | None:
    return next((c.origin for c in layout.device.contacts if c.terminal == terminal), None)


def _touching(layout: Layout) -> Slips:
    """One cell of insulator between two electrodes is usual; one of semiconductor is not."""
    terminal, pairs = layout.terminal, set()
    neighbors = (terminal[:-1], terminal[1:]), (terminal[:, :-1], terminal[:, 1:])
    for (one, other), edges in zip(neighbors, edges_of(layout.semiconductor), strict=True):
        low, high = np.minimum(one, other), np.maximum(one, other)
        touch = edges & (low >= 0) & (low != high)
        pairs |= set(zip(low[touch].tolist(), high[touch].tolist(), strict=True))
    for pair in sorted(pairs):
        first, second = (layout.device.terminals[k] for k in pair)
        message = f"the {first} and {second} contacts touch: no node lies between them"
        yield message, _origin(layout, second)


def _ohmic(layout: Layout) -> Slips:
    """A work function that was set, on a terminal that touches only semiconductor."""
    for contact in {contact.terminal: contact for contact in layout.device.contacts}.values():
        nodes = layout.on_terminal(contact.terminal)
        if contact.workfunction != Contact.workfunction and layout.has_carriers[nodes].all():
            yield (
                f"the {contact.terminal}'s work function has no effect: a contact on a "
                "semiconductor is ohmic, and there are no Schottky contacts",
                contact.origin,
            )


def _junctions(layout: Layout) -> Slips:
    """A MOSFET's contacts that are missing, or that reach each other without a junction."""
    device = layout.device
    if not device.is_mosfet:
        return
    sign = np.sign(layout.net_doping)
    along_x, along_y = edges_of(layout.semiconductor)
    well = pieces(along_x & (sign[:-1] == sign[1:]), along_y & (sign[:, :-1] == sign[:, 1:]))
    ohmic = {name: layout.on_terminal(name) & layout.has_carriers for name in device.terminals}
    wells = {name: set(well[nodes].tolist()) for name, nodes in ohmic.items()}
    open_wells = layout.has_carriers & ~np.isin(well, well[layout.terminal >= 0])
    for name, other in ("drain", "source"), ("source", "drain"):
        origin = _origin(layout, name)
        if name not in device.connected:
            if np.isin(sign[open_wells], sign[ohmic[other]]).any():
                yield f"the model has a {other} contact but no {name} contact", None
        elif not wells[name]:
            yield f"the {name} contact is not on semiconductor, so it carries no DC current", origin
        elif wells[name] & wells["bulk"]:
            yield f"the {name} has no junction beneath it: it is shorted to the bulk", origin
    if wells["gate"] & (wells["drain"] | wells["source"] | wells["bulk"]):
        message = "the gate contact is on the transistor's semiconductor, not on an insulator"
        yield message, _origin(layout, "gate")
    elif "gate" not in device.connected and layout.insulator.any():
        yield "the model has an insulator but no gate contact", None


def _base(layout: Layout) -> Slips:
    if link := layout.device.base_link:
        node = base_node(layout)
        if (layout.net_doping[node.line, 0] < 0) != node.is_npn:
            where = f"at x = {layout.mesh.x[node.line]:g} um"
            yield f"the base terminal enters {where}, which is not in the base", link.origin


def _interfaces(layout: Layout) -> Slips:
    for interface in layout.device.interfaces:
        if not any(edges.any() for edges in layout.borders(interface)):
            yield "no such interface lies in this box, so it has no effect", interface.origin


def _channels(layout: Layout) -> Slips:
    if layout.device.models.surfmodel == "bulk":
        return
    messages = {}
    for channel in layout.device.channels:
        x, y = nodes_in(layout.mesh, channel.box)
        lines = layout.mesh.y[y] if channel.side in ("top", "bottom") else layout.mesh.x[x]
        row = np.diff(lines)[0 if channel.side in ("top", "left") else -1]
        if row > _COARSEST_ROW * (1 + 1e-9):
            messages[channel.origin] = (
                f"the mesh is too coarse for surface mobility: its first row under the interface "
                f"is {1e3 * row:.3g} nm deep, and should be 1 nm or less"
            )
        elif not first_row(layout, channel).all():
            messages[channel.origin] = (
                "part of the channel has no interface, and keeps bulk mobility"
            )
    yield from ((message, origin) for origin, message in messages.items())


def _walls(layout: Layout) -> Slips:
    """Confinement matters on both sides of the thinnest insulators, where the field is."""
    models, sides = layout.device.models, ("top", "right", "bottom", "left")
    if not models.confined:
        return
    cells = layout.semiconductor if models.coefficient("quantum.gate") else ~gate_cells(layout)
    gaps, rows = np.hstack([gaps_and_rows(layout, side, cells) for side in sides])
    thinnest = gaps.min(initial=np.inf)
    row = rows[gaps < 2 * thinnest].max(initial=0)
    if not len(gaps):
        yield "quantum has no effect: no semiconductor borders on an insulator", None
    elif row > max(_COARSEST_QUANTUM_ROW, thinnest / 10) * (1 + 1e-9):
        message = (
            f"the mesh is too coarse for quantum: a first row beside the gate insulator is "
            f"{1e3 * row:.3g} nm deep, and should be 0.5 nm or less"
        )
        yield message, None
