"""Modified nodal analysis of the linear elements, with the voltage sources eliminated.

Nodes that voltage sources join share one unknown, and those joined to ground have none. So a
transistor between grounded sources brings no further equation, and a source's current is a plain
sum of the currents that it feeds, as exact as they are.
"""

from collections import defaultdict
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from dsim.netlist import GROUND, Deck

Entries = list[tuple[int, int, float]]


class Network:
    """The `levels` are the voltages of the `nodes` (ground first), then the inductors' currents.

    With x the unknowns and s the values of the deck's sources,

        levels = free @ x + driven @ s
        flows = conductance @ levels + d/dt (capacitance @ levels) + injected @ s + transistors

    where `flows` are the currents that leave each node, then the inductors' equations. The
    equations to solve are free.T @ flows = 0; the voltage sources carry -driven.T @ flows.
    """

    def __init__(self, deck: Deck) -> None:
        elements = deck.sources + deck.transistors + deck.passives
        self.nodes = list(dict.fromkeys([GROUND, *(node for e in elements for node in e.nodes)]))
        self.inductors = [passive for passive in deck.passives if passive.kind == "l"]
        self.index = {node: k for k, node in enumerate(self.nodes)}
        self.size = size = len(self.nodes) + len(self.inductors)
        conductance, capacitance = self._stamp_passives(deck)
        self.conductance = _matrix(conductance, size, size)
        self.capacitance = _matrix(capacitance, size, size)
        injected = [
            (self.index[node], k, sign)
            for k, source in enumerate(deck.sources)
            for node, sign in zip(source.nodes, (1.0, -1.0), strict=True)
            if source.kind == "i"
        ]
        self.injected = _matrix(injected, size, len(deck.sources))
        #: the level that each unknown stands for, and each level's unknown (-1 for none)
        self.roots: list[int] = []
        self.unknown = np.full(size, -1)
        self.driven = _matrix(self._join_by_sources(deck), size, len(deck.sources))
        free = [(level, k, 1.0) for level, k in enumerate(self.unknown) if k >= 0]
        self.free = _matrix(free, size, len(self.roots))

    def _stamp_passives(self, deck: Deck) -> tuple[Entries, Entries]:
        conductance: Entries = []
        capacitance: Entries = []
        branch = len(self.nodes)
        for passive in deck.passives:
            ends = [(self.index[passive.nodes[0]], 1.0), (self.index[passive.nodes[1]], -1.0)]
            pairs = [(i, j, one * other) for i, one in ends for j, other in ends]
            if passive.kind == "r":
                conductance += [(i, j, sign / passive.value) for i, j, sign in pairs]
            elif passive.kind == "c":
                capacitance += [(i, j, sign * passive.value) for i, j, sign in pairs]
            else:
                conductance += [(node, branch, sign) for node, sign in ends]
                conductance += [(branch, node, -sign) for node, sign in ends]
                capacitance.append((branch, branch, passive.value))
                branch += 1
        return conductance, capacitance

    def _join_by_sources(self, deck: Deck) -> Entries:
        """Walk each tree of voltage sources, noting those on the way from its root to each node."""
        links = defaultdict(list)
        for k, source in enumerate(deck.sources):
            if source.kind == "v":
                plus, minus = (self.index[node] for node in source.nodes)
                links[minus].append((plus, k, 1.0))
                links[plus].append((minus, k, -1.0))
        paths: dict[int, list[tuple[int, float]]] = {}
        for root in range(self.size):
            if root in paths:
                continue
            if root:
                self.roots.append(root)
            paths[root], waiting = [], [root]
            while waiting:
                node = waiting.pop()
                self.unknown[node] = len(self.roots) - 1
                for other, k, sign in links[node]:
                    if other not in paths:
                        paths[other] = [*paths[node], (k, sign)]
                        waiting.append(other)
        return [(node, k, sign) for node, path in paths.items() for k, sign in path]


def _matrix(entries: Entries, rows: int, columns: int) -> Any:
    i, j, values = np.array(entries).reshape(-1, 3).T
    return coo_array((values, (i.astype(int), j.astype(int))), (rows, columns)).tocsr()
