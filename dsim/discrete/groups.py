"""The sums of rows that give a device's terminal currents and the balances of its pockets."""

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.discrete.boxes import Boxes
from dsim.discrete.carriers import Carriers
from dsim.discrete.wells import Graph, find_wells

DRIFT = 2.0  # kT by which the landscape may move before it is surveyed again


class RowGroups:
    """Follows the wells of one device as its state changes.

    `terminals` gives each row's group: a terminal's carriers, then (from `ports`) its Poisson rows.
    A node's Poisson row goes with its more numerous carrier, so that their charges cancel and what
    is left is the displacement current through the basin's rim.
    Each of the `pockets` marks its rows with 0; its balance replaces the row in `anchors`.
    """

    def __init__(self, boxes: Boxes, carriers: Carriers, terminal: Ints) -> None:
        self.ports = ports = len(boxes.layout.device.terminals)
        self._poisson_rows = boxes.unknowns.potential[carriers.nodes]
        #: each field of the populations, indexed [species, node]
        self._of = {
            name: carriers.by_species[name].copy()
            for name in ("potential", "level", "offset", "sign")
        }
        number, edges = np.cumsum(boxes.area > 0) - 1, np.flatnonzero(boxes.face.any(1))
        aspect = boxes.face[edges].sum(1) / boxes.length[edges]
        ends = number[boxes.tail[edges]], number[boxes.head[edges]]
        self._graphs = [Graph(*ends, np.log(aspect), terminal[rows]) for rows in self._of["level"]]
        self._surveyed = np.full(carriers.by_species.shape, np.inf)
        self.terminals = np.append(np.where(terminal < 0, ports, terminal), ports) + ports
        self.in_time, self._link = self.terminals, boxes.unknowns.base_voltage
        self.terminals[self._link] -= ports  # its row holds a current, no charge
        # Insulators' rows go with a gate, so the currents sum to zero even for a rough solution.
        insulating = boxes.unknowns.potential[boxes.solved & (boxes.area == 0)]
        gate = terminal[insulating].max(initial=0)
        self.terminals[insulating[terminal[insulating] < 0]] = ports + gate
        self.anchors: tuple[int, ...] = ()
        self.pockets: list[Ints] = []

    def follow(self, u: Floats) -> None:
        """Survey the wells again if the potential has moved."""
        potentials = u.take(self._of["potential"])
        if not abs(potentials - self._surveyed).max() > DRIFT:
            return
        levels, sign = self._of["level"], self._of["sign"]
        self._surveyed, earlier = potentials, set(self.anchors)
        self.anchors, self.pockets = (), []
        depths = self._of["offset"] - sign * potentials
        for rows, depth, graph in zip(levels, depths, self._graphs, strict=True):
            self._survey(rows, depth, graph, earlier)
        electrons, holes = depths + sign * u[levels]
        denser = np.where(electrons > holes, *levels)
        self.terminals[self._poisson_rows] = self.terminals[denser] + self.ports
        self.in_time = self._without_base_basin() if self._link.size else self.terminals

    def _without_base_basin(self) -> Ints:
        """For time steps: the base's current is its link's, and its basin joins another.

        A link has no capacitance. Summed over a basin, what Newton's method leaves of the charges
        would drive a current through its resistance, the larger the shorter the step.
        """
        base, ports = self.terminals[self._link], self.ports
        other = ports - 1 if base < ports - 1 else 0  # the emitter
        in_base = (self.terminals == base) | (self.terminals == ports + base)
        groups = self.terminals + (other - base) * in_base
        groups[self._link] = base
        return groups

    def _survey(self, rows: Ints, depth: Floats, graph: Graph, earlier: set[int]) -> None:
        """An earlier anchor that is still near the bottom stays, to keep old factors useful."""
        self.terminals[rows], pockets = find_wells(depth, graph)
        for members in pockets:
            bottom = rows[members[depth[members] >= depth[members[0]] - DRIFT]]
            steady = earlier.intersection(bottom).difference(self.anchors)
            self.anchors += (int(min(steady, default=bottom[0])),)
            self.pockets.append(np.ones_like(self.terminals))
            self.pockets[-1][rows[members]] = 0
