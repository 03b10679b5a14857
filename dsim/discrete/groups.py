"""The sums of rows that give a transistor's terminal currents and the balances of its pockets."""

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.device import TERMINALS
from dsim.discrete.boxes import Boxes
from dsim.discrete.wells import find_wells

PORTS = len(TERMINALS)
DRIFT = 2.0  # kT by which the landscape may move before it is surveyed again


class RowGroups:
    """Follows the wells of one transistor as its state changes.

    `terminals` gives each row's group: a terminal's carriers, then (from PORTS) its Poisson rows.
    Each of the `pockets` marks its rows with 0; its balance replaces the row in `anchors`.
    """

    def __init__(self, boxes: Boxes, nodes: Floats, terminal: Ints) -> None:
        self._rows = nodes["unknown"].copy()
        self._offsets = nodes["electron_offset"].copy(), nodes["hole_offset"].copy()
        self._terminal = terminal[self._rows]
        self._neighbors = _neighbors(boxes)
        self._surveyed = np.full(len(nodes), np.inf)
        self.terminals = np.append(
            np.where(terminal < 0, 2, 1) * PORTS + terminal.clip(0), 2 * PORTS
        )
        self.anchors: Ints = np.zeros(0, int)
        self.pockets: list[Ints] = []

    def follow(self, u: Floats) -> None:
        """Survey the wells again if the potential has moved."""
        potential = u[self._rows]
        if not abs(potential - self._surveyed).max() > DRIFT:
            return
        self._surveyed = potential
        anchors: list[int] = []
        self.pockets = []
        for carrier, offset, sign in zip((1, 2), self._offsets, (1, -1), strict=True):
            rows, depth = self._rows + carrier, offset + sign * potential
            wells = find_wells(depth, self._neighbors, self._terminal)
            self.terminals[rows] = wells.basin
            for members in wells.pockets:
                # an anchor that is still near the bottom stays, so that old factors stay useful
                bottom = rows[members[depth[members] > depth[members[0]] - DRIFT]]
                steady = set(self.anchors).intersection(bottom).difference(anchors)
                anchors.append(min(steady, default=bottom[0]))
                self.pockets.append(np.ones_like(self.terminals))
                self.pockets[-1][rows[members]] = 0
        self.anchors = np.array(anchors, int)


def _neighbors(boxes: Boxes) -> Ints:
    """The nodes that each node with carriers exchanges them with."""
    number = np.cumsum(boxes.area > 0) - 1
    edges = np.flatnonzero(boxes.face.any(1))
    tail, head, axis = number[boxes.tail[edges]], number[boxes.head[edges]], boxes.axis[edges]
    neighbors = np.full((number[-1] + 1, 4), -1)
    neighbors[tail, axis], neighbors[head, 2 + axis] = head, tail
    return neighbors
