"""The sums of rows that give a device's terminal currents and the balances of its pockets."""

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.device import TERMINALS
from dsim.discrete.boxes import Boxes
from dsim.discrete.transport import ELECTRONS, HOLES
from dsim.discrete.wells import Graph, find_wells

PORTS = len(TERMINALS)
DRIFT = 2.0  # kT by which the landscape may move before it is surveyed again


class RowGroups:
    """Follows the wells of one device as its state changes.

    `terminals` gives each row's group: a terminal's carriers, then (from `ports`) its Poisson rows.
    A node's Poisson row goes with its more numerous carrier, so that their charges cancel and what
    is left is the displacement current through the basin's rim.
    Each of the `pockets` marks its rows with 0; its balance replaces the row in `anchors`.
    """

    def __init__(self, boxes: Boxes, nodes: Floats, terminal: Ints) -> None:
        self.ports = ports = len(boxes.layout.device.terminals)
        self._rows = nodes["unknown"].copy()
        self._offsets = nodes["electron_offset"].copy(), nodes["hole_offset"].copy()
        number, edges = np.cumsum(boxes.area > 0) - 1, np.flatnonzero(boxes.face.any(1))
        aspect = boxes.face[edges].sum(1) / boxes.length[edges]
        ends = number[boxes.tail[edges]], number[boxes.head[edges]]
        self._graph = Graph(*ends, np.log(aspect), terminal[self._rows])
        self._surveyed = np.full(len(nodes), np.inf)
        self.terminals = np.append(np.where(terminal < 0, ports, terminal), ports) + ports
        self.anchors: Ints = np.zeros(0, int)
        self.pockets: list[Ints] = []

    def follow(self, u: Floats) -> None:
        """Survey the wells again if the potential has moved."""
        rows, potential = self._rows, u[self._rows]
        if not abs(potential - self._surveyed).max() > DRIFT:
            return
        self._surveyed, earlier = potential, set(self.anchors)
        self.anchors, self.pockets = np.zeros(0, int), []
        electrons, holes = self._offsets[0] + potential, self._offsets[1] - potential
        self._survey(rows + ELECTRONS, electrons, earlier)
        self._survey(rows + HOLES, holes, earlier)
        denser = np.where(
            electrons - u[rows + ELECTRONS] > holes + u[rows + HOLES], ELECTRONS, HOLES
        )
        self.terminals[rows] = self.terminals[rows + denser] + self.ports

    def _survey(self, rows: Ints, depth: Floats, earlier: set[int]) -> None:
        """An earlier anchor that is still near the bottom stays, to keep old factors useful."""
        self.terminals[rows], pockets = find_wells(depth, self._graph)
        for members in pockets:
            bottom = rows[members[depth[members] >= depth[members[0]] - DRIFT]]
            steady = earlier.intersection(bottom).difference(self.anchors)
            self.anchors = np.append(self.anchors, min(steady, default=bottom[0]))
            self.pockets.append(np.ones_like(self.terminals))
            self.pockets[-1][rows[members]] = 0
