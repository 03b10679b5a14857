"""Which nodes hang together."""

from collections.abc import Hashable

import numpy as np

from dsim.arrays import Ints, Mask
from dsim.device.layout import Layout


class Groups:
    """Things that have been joined, directly or through others (union-find)."""

    def __init__(self) -> None:
        self._parents: dict[Hashable, Hashable] = {}

    def leader(self, member: Hashable) -> Hashable:
        """The same for all members of a group."""
        parents = self._parents
        while (parent := parents.get(member, member)) != member:
            parents[member] = member = parents.get(parent, parent)
        return member

    def join(self, one: Hashable, other: Hashable) -> bool:
        """False if they were joined already."""
        one, other = self.leader(one), self.leader(other)
        self._parents[other] = one
        return one != other


def edges_of(cells: Mask) -> tuple[Mask, Mask]:
    """The edges along x, shape (nx - 1, ny), and along y, (nx, ny - 1), that border some cells."""
    padded = np.pad(cells, 1)
    return padded[1:-1, :-1] | padded[1:-1, 1:], padded[:-1, 1:-1] | padded[1:, 1:-1]


def pieces(along_x: Mask, along_y: Mask) -> Ints:
    """A number for each node, shared by those that the edges join.

    scipy has this too, but takes longer to import than a deck takes to read.
    """
    starts = np.pad(~along_y, ((0, 0), (1, 0)), constant_values=True)
    runs = np.cumsum(starts).reshape(starts.shape) - 1
    count, groups = int(runs[-1, -1]) + 1, Groups()
    for pair in np.unique(runs[:-1][along_x] * count + runs[1:][along_x]).tolist():
        groups.join(*divmod(pair, count))
    return np.array([groups.leader(run) for run in range(count)])[runs]


def conducting_terminals(layout: Layout) -> list[set[str]]:
    """For each piece of semiconductor, the terminals that have a contact on it."""
    ohmic = (layout.terminal >= 0) & layout.has_carriers
    piece, terminal = pieces(*edges_of(layout.semiconductor))[ohmic], layout.terminal[ohmic]
    names = layout.device.terminals
    linked = {"base"} if layout.device.base_link else set()
    return [{names[k] for k in terminal[piece == n]} | linked for n in set(piece.tolist())]


def capacitor_gate(layout: Layout) -> str | None:
    """If no direct current can flow between its terminals: the gate, or what stands for it."""
    paths, terminals = conducting_terminals(layout), layout.device.terminals
    connected = [name for name in terminals if name in layout.device.connected]
    if len(connected) < 2 or any(len(path) > 1 for path in paths):
        return None
    return "gate" if "gate" in connected else connected[0]


def gate_cells(layout: Layout) -> Mask:
    """The semiconductor that has no contact but the gate's: a polysilicon gate."""
    piece = pieces(*edges_of(layout.semiconductor))
    gate = layout.on_terminal("gate")
    gates = np.setdiff1d(piece[gate], piece[(layout.terminal >= 0) & ~gate])
    return layout.semiconductor & np.isin(piece[:-1, :-1], gates)
