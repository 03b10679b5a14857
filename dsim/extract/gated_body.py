"""Where a transistor's channel is, and what lies across it. Lengths are in cm."""

from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints, Mask
from dsim.device import TERMINALS, Device
from dsim.device.layout import Layout
from dsim.device.pieces import edges_of, pieces
from dsim.errors import InputError
from dsim.physics.constants import MICRON
from dsim.physics.materials import OXIDE, Semiconductor

DRAIN, GATE, SOURCE, BULK = range(len(TERMINALS))


class Gate(NamedTuple):
    """A metal contact behind an insulator."""

    terminal: str
    oxide: float  # the thickness of SiO2 that has the same capacitance
    workfunction: float  # eV


class GatedBody:
    """The semiconductor between the source's and the drain's junctions.

    `turn` brings an array over nodes or cells into the order [along the channel, away from the
    gate]. Of such arrays, `lines` are the mesh lines that cross the body, at `positions`, and
    `rows` marks their nodes in it. `gates` has the metal gates that face it at mid-channel.
    """

    def __init__(self, device: Device) -> None:
        self._layout = layout = Layout(device)
        x, y = np.meshgrid(device.mesh.x * MICRON, device.mesh.y * MICRON, indexing="ij")
        drain, gate, source = (layout.terminal == terminal for terminal in (DRAIN, GATE, SOURCE))
        if not (gate.any() and (drain & layout.has_carriers).any() and source.any()):
            raise InputError("a channel needs a source, a drain and a gate", device.origin)
        piece = pieces(*edges_of(layout.semiconductor))
        body = piece == piece[drain & layout.has_carriers].max()
        apart = [abs(axis[drain].mean() - axis[source].mean()) for axis in (x, y)]
        self._swap = apart[1] > apart[0]
        along, across = (y, x) if self._swap else (x, y)
        self._sense = 1 if across[gate].min() < across[body].min() else -1
        self.depth: Floats = self._sense * self.turn(across)[0]
        self.polarity = np.sign(layout.net_doping[source].sum())

        position = self.turn(along)[:, 0]
        ends = sorted(along[contact].mean() for contact in (source, drain))
        self.lines = self._between_junctions(body, (ends[0] < position) & (position < ends[1]))
        self.rows: Mask = self.turn(body)[self.lines]
        self.positions: Floats = position[self.lines]
        first, last = self.lines[[0, -1]]
        self.length = (position[last : last + 2].sum() - position[first - 1 : first + 1].sum()) / 2

        middle = int(abs(self.positions - position[[first, last]].mean()).argmin())
        line, (top, bottom) = self.lines[middle], np.flatnonzero(self.rows[middle])[[0, -1]]
        self.thickness = float(self.depth[bottom] - self.depth[top])
        self.net_doping = float(self.turn(layout.net_doping)[line, top : bottom + 1].mean())
        material = device.regions[self.turn(layout.region)[line - 1 : line + 1, top].max()].material
        if not isinstance(material, Semiconductor):
            raise InputError("there is no channel between source and drain", device.origin)
        self.material = material
        facing = self._gate_beyond(line, top, -1), self._gate_beyond(line, bottom, 1)
        self.gates = tuple(gate for gate in facing if gate)

    def turn(self, values: Floats) -> Floats:
        return (values.T if self._swap else values)[:, :: self._sense]

    def _between_junctions(self, body: Mask, between: Mask) -> Ints:
        """Where the surface has the other type or, failing that, is most lightly doped."""
        layout, body = self._layout, self.turn(body)
        lines = np.flatnonzero(between & (body.sum(1) > 1))
        if not len(lines):
            raise InputError("there is no channel between source and drain", layout.device.origin)
        doping = self.polarity * self.turn(layout.net_doping)[lines, body[lines].argmax(1)]
        light = np.flatnonzero(doping <= max(10 * doping.min(), 0))
        lines = lines[light[0] : light[-1] + 1]
        if len(light) == len(doping):  # no junctions at all: the gate marks the channel
            gated = (self.turn(layout.terminal)[lines] == GATE).any(1)
            return lines[gated] if gated.any() else lines
        return lines

    def _gate_beyond(self, line: int, row: int, sense: int) -> Gate | None:
        layout, oxide = self._layout, 0.0
        insulator, permittivity = (
            self.turn(a)[line] for a in (layout.insulator, layout.permittivity)
        )
        while 0 <= (cell := row + min(sense, 0)) < len(insulator) and insulator[cell]:
            oxide += (self.depth[cell + 1] - self.depth[cell]) / permittivity[cell]
            row += sense
            node = line, row
            terminal = self.turn(layout.terminal)[node]
            if terminal in (GATE, BULK) and not self.turn(layout.has_carriers)[node]:
                work = self.turn(layout.workfunction)[node]
                return Gate(TERMINALS[terminal], oxide * OXIDE.permittivity, float(work))
        return None
