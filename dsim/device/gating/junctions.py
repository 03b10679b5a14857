"""Where the source and the drain end, and the channel between them begins."""

from collections.abc import Sequence

import numpy as np

from dsim.arrays import Floats, Mask
from dsim.device.doping import sample
from dsim.device.gating.surface import Body, Face, Index
from dsim.device.mesh import Mesh
from dsim.device.pieces import edges_of, pieces
from dsim.physics.constants import (
    CHARGE,
    MICRON,
    ROOM_TEMPERATURE,
    VACUUM_PERMITTIVITY,
    thermal_voltage,
)
from dsim.physics.materials import SILICON

HIGH_LOW = 10  # times the channel's doping: where a source of the channel's own type begins
_SAMPLES, _ZOOMS = 65, 4  # these place a junction to 1e-7 of a mesh space


class Reservoirs:
    """The source and the drain: where their dopant outnumbers the other type and a least level.

    That level makes the Debye length as long as the gate. Less doping cannot shape the potential
    under the gate, so an undoped film and a lightly doped one have the same junctions.

    `gated` are the nodes that face the gate. If all of them are above that level, the device is
    `junctionless`, and the level is HIGH_LOW times their least doping. `nodes` marks the
    reservoirs, to which their contacts always belong.
    """

    def __init__(
        self, body: Body, polarity: int, gated: Sequence[Index], gate_length: float
    ) -> None:
        self._body, self.polarity = body, polarity
        layout = body.layout
        doping = polarity * layout.net_doping
        lightest = min(doping[node] for node in gated)
        screening = SILICON.permittivity * VACUUM_PERMITTIVITY * thermal_voltage(ROOM_TEMPERATURE)
        negligible = screening / (CHARGE * (gate_length * MICRON) ** 2)
        self.junctionless = bool(lightest > negligible)
        self._level = max(negligible, HIGH_LOW * lightest)
        source, drain = (body.contacts[name] & (doping > 0) for name in ("source", "drain"))
        self.nodes: Mask = self._doped(layout.donors, layout.acceptors) | source | drain
        self.nodes &= body.nodes
        along_x, along_y = edges_of(body.cells)
        piece = pieces(
            along_x & self.nodes[:-1] & self.nodes[1:],
            along_y & self.nodes[:, :-1] & self.nodes[:, 1:],
        )
        self._source, self._drain = (np.isin(piece, piece[nodes]) for nodes in (source, drain))

    def lie_at(self, source: Index, drain: Index) -> bool:
        """Whether the first node is in the source and the second in the drain."""
        return bool(self._source[source] and self._drain[drain])

    def junction(self, face: Face, inner: float, outer: float) -> float | None:
        """The first coordinate in a reservoir, on the way along a face from `inner` to `outer`.

        The doping profiles are read between the nodes, so that the mesh does not matter.
        """
        for zoom in range(_ZOOMS):
            places = np.linspace(inner, outer, _SAMPLES)
            doped = self._doped_at(face, places)
            if zoom == 0 and (doped[0] or not doped.any()):
                return inner if doped[0] else None
            first = 1 + int(doped[1:].argmax())
            inner, outer = places[first - 1 : first + 1]
        return float(outer)

    def _doped_at(self, face: Face, places: Floats) -> Mask:
        layout, across = self._body.layout, 1 - face.axis
        order = 1 if places[0] < places[-1] else -1
        rows = self._body.lines[across][face.cell[across] :][:2]
        mesh = Mesh(rows, places[::order]) if face.axis else Mesh(places[::order], rows)
        row = face.nodes[0][across] - face.cell[across]
        profiles = np.array(
            [np.zeros(len(places))]
            + [
                sample(doping, mesh).take(row, across)[::order]
                for doping in layout.device.dopings
                if not doping.domains or layout.domain[face.cell] in doping.domains
            ]
        )
        return self._doped(profiles.clip(min=0).sum(0), -profiles.clip(max=0).sum(0))

    def _doped(self, donors: Floats, acceptors: Floats) -> Mask:
        ours, theirs = (donors, acceptors)[:: self.polarity]
        if self.junctionless:
            return ours - theirs > self._level
        return ours > np.maximum(theirs, self._level)
