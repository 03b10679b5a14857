"""Modified nodal analysis of the linear elements, with the voltage sources eliminated.

Nodes that voltage sources join share one unknown, and those joined to ground have none. So a
transistor between grounded sources brings no further equation, and a source's current is a plain
sum of the currents that it feeds, as exact as they are. Only a voltage source whose current
controls another source is kept, as a branch.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from dsim.netlist import GROUND, Controlled, Deck, Passive, Source, Transistor

DENSE = 100  # levels, up to which the matrices are dense: SciPy's overhead outweighs the zeros

Entries = list[tuple[int, int, float]]
Combination = list[tuple[int, float]]  # of levels or of flows, each with its sign


class Network:
    """The `levels` are the voltages of the `nodes` (ground first), then the `branches`' currents.

    Branches are the elements whose current is an unknown: inductors, controlled voltages, and the
    voltage sources that control others. With x the unknowns and s the values of the deck's sources,

        levels = free @ x + driven @ s
        flows = conductance @ levels + d/dt (capacitance @ levels) + injected @ s + transistors

    where `flows` are the currents that leave each node, then the branches' equations. The
    equations to solve are free.T @ flows = 0; the other voltage sources carry -driven.T @ flows.
    """

    def __init__(self, deck: Deck) -> None:
        #: by the inner node that each leads to, which no result names
        self.contact_resistors = {
            r.name: r for t in deck.transistors for r in _contact_resistors(t)
        }
        deck = replace(deck, passives=(*deck.passives, *self.contact_resistors.values()))
        elements = deck.sources + deck.transistors + deck.passives + deck.controlled
        self.nodes = list(dict.fromkeys([GROUND, *(node for e in elements for node in e.nodes)]))
        self.index = {node: k for k, node in enumerate(self.nodes)}
        sensed = {element.control for element in deck.controlled}
        self.branches: list[Passive | Controlled | Source] = [
            *(passive for passive in deck.passives if passive.kind == "l"),
            *(element for element in deck.controlled if element.kind in "eh"),
            *(source for source in deck.sources if source.name in sensed),
        ]
        self._branch = {e.name: k for k, e in enumerate(self.branches, len(self.nodes))}
        self.size = size = len(self.nodes) + len(self.branches)
        conductance, capacitance = self._stamp(deck)
        self.conductance = _matrix(conductance, size, size)
        self.capacitance = _matrix(capacitance, size, size)
        injected = [
            (row, k, sign * source.copies)
            for k, source in enumerate(deck.sources)
            if source.kind == "i" or source.name in sensed
            for row, sign in self._output(source)
        ]
        self.injected = _matrix(injected, size, len(deck.sources))
        #: the level that each unknown stands for, and each level's unknown (-1 for none)
        self.roots: list[int] = []
        self.unknown = np.full(size, -1)
        self.driven = _matrix(self._join_by_sources(deck), size, len(deck.sources))
        free = [(level, k, 1.0) for level, k in enumerate(self.unknown) if k >= 0]
        self.free = _matrix(free, size, len(self.roots))

    def contact_levels(self, transistor: Transistor) -> list[int]:
        """For each terminal: its node's level, or the one behind its contact's resistance."""
        pairs = zip(_inner_nodes(transistor), transistor.nodes, strict=True)
        return [self.index.get(inner, self.index[outer]) for inner, outer in pairs]

    def _stamp(self, deck: Deck) -> tuple[Entries, Entries]:
        conductance: Entries = []
        capacitance: Entries = []
        for element in self.branches:
            ends, current = self._across(element.nodes), self._through(element.name)
            conductance += _product(ends, current, 1.0) + _product(current, ends, -1.0)
        for passive in deck.passives:
            own = self._output(passive)
            if passive.kind == "r":
                conductance += _product(own, own, 1 / passive.value)
            else:
                capacitance += _product(own, own, passive.value)
        for source in deck.controlled:
            control = source.control
            sensed = self._through(control) if isinstance(control, str) else self._across(control)
            conductance += _product(self._output(source), sensed, source.gain)
        return conductance, capacitance

    def _across(self, nodes: tuple[str, str]) -> Combination:
        return [(self.index[nodes[0]], 1.0), (self.index[nodes[1]], -1.0)]

    def _through(self, branch: str) -> Combination:
        return [(self._branch[branch], 1.0)]

    def _output(self, element: Passive | Controlled | Source) -> Combination:
        """Where an element acts: a branch sets its own voltage, any other its nodes' currents."""
        is_branch = element.name in self._branch
        return self._through(element.name) if is_branch else self._across(element.nodes)

    def _join_by_sources(self, deck: Deck) -> Entries:
        """Walk each tree of voltage sources, noting those on the way from its root to each node."""
        links = defaultdict(list)
        for k, source in enumerate(deck.sources):
            if source.kind == "v" and source.name not in self._branch:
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


def _inner_nodes(transistor: Transistor) -> list[str]:
    return [f"{transistor.name} {terminal}" for terminal in transistor.device.terminals]


def _contact_resistors(transistor: Transistor) -> list[Passive]:
    parts = zip(_inner_nodes(transistor), transistor.nodes, transistor.resistances, strict=True)
    return [Passive(inner, "r", (outer, inner), ohms) for inner, outer, ohms in parts if ohms]


def _product(rows: Combination, columns: Combination, value: float) -> Entries:
    return [(i, j, one * other * value) for i, one in rows for j, other in columns]


def _matrix(entries: Entries, rows: int, columns: int) -> Any:
    i, j, values = np.array(entries).reshape(-1, 3).T
    matrix = coo_array((values, (i.astype(int), j.astype(int))), (rows, columns))
    return matrix.toarray() if rows <= DENSE else matrix.tocsr()
