"""Finding the channel, by a walk along the semiconductor's surface from source to drain."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

import numpy as np

from dsim.device.gating.channel import GatedChannel
from dsim.device.gating.junctions import Reservoirs
from dsim.device.gating.route import channel_along
from dsim.device.gating.surface import Body, Face
from dsim.device.layout import Layout
from dsim.device.structure import Device
from dsim.errors import InputError

_NEEDED = "source", "drain", "gate"


class NoChannel(InputError):
    """The device has no channel that could be found. The message says why."""


def channel_polarity(device: Device) -> int:
    """1 if source and drain are n-type, and -1 if they are p-type. Raises NoChannel."""
    return _polarity(_body(device))


def find_channel(device: Device) -> GatedChannel:
    """Of several channels, the one under the thinnest oxide. Raises NoChannel."""
    body = _body(device)
    polarity, outlines = _polarity(body), list(body.outlines())
    beyond = {face: body.gate_beyond(face) for outline in outlines for face in outline}
    gates = {face: gate for face, gate in beyond.items() if gate and gate.terminal == "gate"}
    if not gates:
        cause = "no part of the gate faces the semiconductor across an insulator"
        raise _refusal(device, "the gate touches the body" if body.touches("gate") else cause)
    longest = max(
        sum(map(body.width, faces))
        for outline in outlines
        for (gated, _), faces in groupby(outline, lambda face: (face in gates, face.turns))
        if gated
    )
    reservoirs = Reservoirs(body, polarity, [n for face in gates for n in face.nodes], longest)
    channels = [
        channel
        for outline in outlines
        for faces in _between_reservoirs(outline, reservoirs)
        if (channel := channel_along(faces, body, reservoirs, gates))
    ]
    if not channels:
        raise _refusal(device, "no one surface under the gate leads from the source to the drain")
    channels.sort(key=lambda channel: (round(channel.gate.oxide, 9), round(channel.length, 6)))
    apart: list[GatedChannel] = []
    for channel in channels:
        if not any(_share_a_film(channel, other) for other in apart):
            apart.append(channel)
    return replace(apart[0], others=tuple(apart[1:]))


def _refusal(device: Device, cause: str) -> NoChannel:
    return NoChannel(f"{device.name} has no MOS channel: {cause}", device.origin)


def _body(device: Device) -> Body:
    if not device.is_mosfet:
        terminals = ", ".join(device.terminals)
        raise _refusal(device, f"it is no MOSFET, since its terminals are {terminals}")
    if missing := sorted(set(_NEEDED) - {contact.terminal for contact in device.contacts}):
        raise _refusal(device, f"it is no MOSFET, since it has no {' and no '.join(missing)}")
    body = Body(Layout(device))
    if not body.cells.any():
        raise _refusal(device, "no semiconductor joins its source to its drain")
    return body


def _polarity(body: Body) -> int:
    """The type that both contacts touch. One of them may touch the body too, as in a DMOS."""
    source, drain = (body.layout.net_doping[body.contacts[n] & body.nodes] for n in _NEEDED[:2])
    shared = {sign: min((sign * source).max(), (sign * drain).max()) for sign in (1, -1)}
    if max(shared.values()) <= 0:
        raise _refusal(body.layout.device, "its source and drain are not doped with one type")
    return max(shared, key=shared.__getitem__)


def _between_reservoirs(outline: Sequence[Face], reservoirs: Reservoirs) -> Iterator[list[Face]]:
    """Each run of faces that leaves a reservoir, up to where it enters one again."""
    for index, face in enumerate(outline):
        if reservoirs.nodes[face.nodes[0]] and not reservoirs.nodes[face.nodes[1]]:
            onwards = [*outline[index + 1 :], *outline[:index]]
            yield [face, *takewhile(lambda f: not reservoirs.nodes[f.nodes[0]], onwards)]


def _share_a_film(one: GatedChannel, other: GatedChannel) -> bool:
    """Whether they are the two sides of a double gate, so that a cut across one holds both."""
    ours, theirs = one.main, other.main
    return (
        ours.axis == theirs.axis
        and ours.inwards != theirs.inwards
        and bool(np.isclose(ours.surface + ours.inwards * one.thickness, theirs.surface, atol=1e-9))
        and min(theirs.start, theirs.end) <= ours.middle <= max(theirs.start, theirs.end)
    )
