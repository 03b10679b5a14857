"""Measuring one run of the surface that leads from source to drain."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from dsim.device.gating.channel import ENDS, GatedChannel, Stretch
from dsim.device.gating.junctions import Reservoirs
from dsim.device.gating.surface import Body, Face, Gate
from dsim.device.pieces import edges_of
from dsim.physics.materials import Semiconductor

FIELD_OXIDE = 3  # times the thinnest oxide: a gate that is further away is a field plate


class Step(NamedTuple):
    """A face, or a part of it, from the coordinate `start` to `end`."""

    face: Face
    start: float
    end: float


def channel_along(
    faces: Sequence[Face], body: Body, reservoirs: Reservoirs, gates: Mapping[Face, Gate]
) -> GatedChannel | None:
    """None unless the faces pass under the gate on a way between the source and the drain."""
    steps = [Step(face, *body.span(face)) for face in faces]
    first, last = faces[0].nodes[0], faces[-1].nodes[1]
    oxides = [gates[face].oxide for face in faces if face in gates]
    if not (oxides and (reservoirs.lie_at(first, last) or reservoirs.lie_at(last, first))):
        return None
    gates = {face: gate for face, gate in gates.items() if gate.oxide <= FIELD_OXIDE * min(oxides)}
    steps, at_last_junction = _trimmed(steps, reservoirs, gates)
    steps, at_first_junction = _trimmed(_backwards(steps), reservoirs, gates)
    if reservoirs.lie_at(first, last):
        steps = _backwards(steps)
    straight = [list(group) for _, group in groupby(steps, lambda step: step.face.turns)]
    stretches = {_stretch(part, body, reservoirs, gates): part for part in straight}
    if not (main := _main(list(stretches))):
        return None
    under_gate = (step for step in stretches[main] if step.face in gates)
    face = min(under_gate, key=lambda step: abs((step.start + step.end) / 2 - main.middle)).face
    line = int(abs(main.positions - main.middle).argmin())
    layout, rows = body.layout, main.rows[line]
    doping = main.turn(layout.net_doping)[main.lines[line], rows]
    material = layout.device.regions[layout.region[face.cell]].material
    assert isinstance(material, Semiconductor)
    return GatedChannel(
        polarity=reservoirs.polarity,
        stretches=tuple(stretches),
        main=main,
        ends=ENDS[at_first_junction + at_last_junction],
        gate_length=_gate_length(steps, body, gates),
        gate=gates[face],
        back_gate=body.gate_beyond(body.opposite(face)),
        material=material,
        thickness=float(main.depth[rows][-1]),
        surface_doping=float(doping[0]),
        mean_doping=float(np.average(doping, weights=main.widths[line, rows])),
        has_body_contact=body.touches("bulk"),
    )


def _backwards(steps: Sequence[Step]) -> list[Step]:
    return [Step(face, end, start) for face, start, end in reversed(steps)]


def _trimmed(
    steps: list[Step], reservoirs: Reservoirs, gates: Mapping[Face, Gate]
) -> tuple[list[Step], bool]:
    """The steps up to where the channel ends, and whether a junction ends it.

    Otherwise the gate's edge does: beyond it, a junctionless film conducts on its own, and a
    surface that turns a corner is out of the gate's reach.
    """
    edge = max((k for k, step in enumerate(steps) if step.face in gates), default=len(steps) - 1)
    turns = len({step.face.turns for step in steps[edge:]}) > 1
    if turns or (reservoirs.junctionless and edge < len(steps) - 1):
        return steps[: edge + 1], False
    # Where the nodes hold the mean doping of their boxes, the junction may lie one face earlier.
    for k in range(max(len(steps) - 2, 1), len(steps)):
        junction = reservoirs.junction(*steps[k])
        if junction is not None:
            return [*steps[:k], steps[k]._replace(end=junction)], True
    return steps, True


def _stretch(
    steps: Sequence[Step], body: Body, reservoirs: Reservoirs, gates: Mapping[Face, Gate]
) -> Stretch:
    face, start, end = steps[0].face, steps[0].start, steps[-1].end
    axis, across = face.axis, 1 - face.axis
    along, surface = body.lines[axis], face.nodes[0][across]
    bounds = body.layout.mesh, face.side, float(body.lines[across][surface]), start, end
    frame = Stretch(*bounds, np.zeros(0, int), np.zeros((0, 0), bool), np.zeros(0, bool))
    top = int(abs(frame.depth).argmin())
    # A cut ends with the semiconductor, or where it meets the drain, as beneath a DMOS's body.
    open_nodes = ~frame.turn(reservoirs.nodes)
    downwards = frame.turn(edges_of(body.cells)[across])
    onwards = (downwards & (open_nodes[:, 1:] | reservoirs.junctionless))[:, top:]
    rows = np.zeros(open_nodes.shape, bool)
    rows[:, top], rows[:, top + 1 :] = True, np.logical_and.accumulate(onwards, 1)
    crosses = (min(start, end) <= along) & (along <= max(start, end))
    if top:  # the wall of a step in the surface is no line across the channel
        crosses &= ~downwards[:, top - 1]
    lines = np.flatnonzero(crosses & open_nodes[:, top] & rows[:, top + 1])
    gated = [node[axis] for step in steps if step.face in gates for node in step.face.nodes]
    return Stretch(*bounds, lines, rows[lines], np.isin(lines, gated))


def _main(stretches: Sequence[Stretch]) -> Stretch | None:
    """Of those with a mesh line under the gate, the nearest to mid-channel."""
    ends = np.cumsum([stretch.length for stretch in stretches])
    away = {
        stretch: abs(end - stretch.length / 2 - ends[-1] / 2) - stretch.length / 2
        for stretch, end in zip(stretches, ends, strict=True)
        if stretch.gated.any()
    }
    return min(away, key=away.__getitem__, default=None)


def _gate_length(steps: Sequence[Step], body: Body, gates: Mapping[Face, Gate]) -> float:
    """From the first gated face to the last, and straight on from both as far as the gate goes."""
    gated = [k for k, step in enumerate(steps) if step.face in gates]
    faces = {step.face for step in steps[gated[0] : gated[-1] + 1]}
    for end in steps[gated[0]].face, steps[gated[-1]].face:
        for sense in 1, -1:
            face = end
            while (face := face.beside(sense)) in gates:
                faces.add(face)
    return sum(map(body.width, sorted(faces)))
