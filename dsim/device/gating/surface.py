"""The surface of the semiconductor that joins source and drain, and the electrodes that face it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsim.arrays import Mask
from dsim.device.layout import Layout, around_nodes
from dsim.device.mesh import nodes_in
from dsim.device.parts import SIDES
from dsim.device.pieces import edges_of, pieces
from dsim.physics.materials import OXIDE

Index = tuple[int, int]  # (ix, iy) of a cell or a node

#: For each of a cell's SIDES: the step to the neighbour there, and the corner where it begins.
_OUTWARDS = (0, -1), (1, 0), (0, 1), (-1, 0)
_CORNERS = (0, 0), (1, 0), (1, 1), (0, 1)


class Gate(NamedTuple):
    """An electrode behind an insulator."""

    terminal: str
    oxide: float  # um of SiO2 that have the same capacitance
    workfunction: float | None  # eV; None if it is a semiconductor, such as polysilicon or a wafer


class Face(NamedTuple):
    """One side of a cell. A walk round the cell follows it from its first node to its second."""

    cell: Index
    turns: int  # an index into SIDES

    @property
    def side(self) -> str:
        return SIDES[self.turns]

    @property
    def axis(self) -> int:
        """0 if it runs along x, and 1 if along y."""
        return self.turns % 2

    @property
    def nodes(self) -> tuple[Index, Index]:
        first, second = _CORNERS[self.turns], _CORNERS[(self.turns + 1) % 4]
        return _moved(self.cell, first), _moved(self.cell, second)

    def next_out(self) -> "Face":
        """The same side of the cell that lies beyond it."""
        return Face(_moved(self.cell, _OUTWARDS[self.turns]), self.turns)

    def beside(self, sense: int) -> "Face":
        """The next face in a straight line: ahead if `sense` is 1, and behind if it is -1."""
        return Face(_moved(self.cell, _OUTWARDS[(self.turns + sense) % 4]), self.turns)


class Body:
    """The semiconductor on which both the source and the drain have a contact.

    `cells` and `nodes` mark it, and `contacts` has the nodes of each terminal.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.lines = layout.mesh.x, layout.mesh.y
        self.contacts: dict[str, Mask] = {}
        for contact in layout.device.contacts:
            nodes = self.contacts.setdefault(contact.terminal, np.zeros(layout.mesh.shape, bool))
            nodes[nodes_in(layout.mesh, contact.box)] = True
        piece = pieces(*edges_of(layout.semiconductor))
        self._wired = {
            terminal: layout.semiconductor & np.isin(piece[:-1, :-1], piece[nodes])
            for terminal, nodes in self.contacts.items()
        }
        self.cells: Mask = self._wired["source"] & self._wired["drain"]
        self.nodes: Mask = around_nodes(self.cells)

    def touches(self, terminal: str) -> bool:
        """Whether a terminal has an ohmic contact on it."""
        return terminal in self.contacts and bool((self.contacts[terminal] & self.nodes).any())

    def outlines(self) -> Iterator[list[Face]]:
        """Its faces in the order of a walk round it, and round each hole in it."""
        padded, left = np.pad(self.cells, 1), set()
        for turns, step in enumerate(_OUTWARDS):
            beyond = np.roll(padded, (-step[0], -step[1]), (0, 1))[1:-1, 1:-1]
            left |= {Face((i, j), turns) for i, j in np.argwhere(self.cells & ~beyond).tolist()}
        while left:
            outline = [min(left)]
            while (face := self._following(outline[-1])) != outline[0]:
                outline.append(face)
            left -= set(outline)
            yield outline

    def span(self, face: Face) -> tuple[float, float]:
        """The coordinates of a face's two nodes, along it."""
        first, second = (float(self.lines[face.axis][node[face.axis]]) for node in face.nodes)
        return first, second

    def width(self, face: Face) -> float:
        first, second = self.span(face)
        return abs(second - first)

    def opposite(self, face: Face) -> Face:
        """The face on the body's far side."""
        face = Face(face.cell, (face.turns + 2) % 4)
        while _holds(self.cells, face.next_out().cell):
            face = face.next_out()
        return face

    def gate_beyond(self, face: Face) -> Gate | None:
        """The first electrode on the straight line from a face out through the insulators."""
        layout, oxide = self.layout, 0.0
        while _holds(layout.insulator, (face := face.next_out()).cell):
            thickness = self.width(Face(face.cell, 1 - face.axis))
            oxide += float(thickness * OXIDE.permittivity / layout.permittivity[face.cell])
            for terminal, nodes in self.contacts.items():
                if all(nodes[node] and not layout.has_carriers[node] for node in face.nodes):
                    return Gate(terminal, oxide, float(layout.workfunction[face.nodes[0]]))
        if _holds(self.cells, face.cell):
            return None
        wired = (terminal for terminal, cells in self._wired.items() if _holds(cells, face.cell))
        return next((Gate(terminal, oxide, None) for terminal in wired), None)

    def _following(self, face: Face) -> Face:
        """Round this cell's corner, round the corner of a step ahead, or straight on."""
        ahead = face.beside(1)
        if not _holds(self.cells, ahead.cell):
            return Face(face.cell, (face.turns + 1) % 4)
        step = ahead.next_out().cell
        return Face(step, (face.turns - 1) % 4) if _holds(self.cells, step) else ahead


def _moved(index: Index, step: Index) -> Index:
    return index[0] + step[0], index[1] + step[1]


def _holds(cells: Mask, cell: Index) -> bool:
    """False off the mesh."""
    return 0 <= cell[0] < cells.shape[0] and 0 <= cell[1] < cells.shape[1] and bool(cells[cell])
