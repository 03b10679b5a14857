"""Where the circuit applies the voltage of each of a transistor's terminals."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from dsim.netlist import Deck, Transistor
from dsim.netlist.elements import GROUND


class Lead(NamedTuple):
    """From a terminal to the `node` where its voltage is applied; None for a floating bulk."""

    node: str | None
    resistance: float = 0.0  # ohm


_Link = tuple[tuple[str, ...], float]  # two nodes, and the resistance between them


def leads(deck: Deck, transistor: Transistor, swept: Collection[str]) -> list[Lead]:
    """Each terminal's, to the one driven node that series resistors lead to, or else to its own.

    Inductors and ammeters (sources of 0 V) lead on too.
    """
    voltages = [source for source in deck.sources if source.kind == "v"]
    ammeters = [v for v in voltages if not (v.dc or v.name in swept or GROUND in v.nodes)]
    drivers = [v.nodes for v in voltages if v not in ammeters]
    drivers += [element.nodes for element in deck.controlled if element.kind in "eh"]
    driven = {GROUND}.union(*drivers)
    links: list[_Link] = [(ammeter.nodes, 0.0) for ammeter in ammeters]
    links += [(p.nodes, p.value * (p.kind == "r")) for p in deck.passives if p.kind != "c"]
    neighbours: dict[str, set[str]] = defaultdict(set)
    for (one, other), _ in links:
        neighbours[one].add(other)
        neighbours[other].add(one)
    # A resistor that also carries another current is not in series.
    shared = {node for source in deck.sources if source.kind == "i" for node in source.nodes}
    shared |= {node for source in deck.controlled if source.kind in "fg" for node in source.nodes}
    for each in deck.transistors:
        terminals = zip(each.device.terminals, each.nodes, strict=True)
        shared |= {node for name, node in terminals if each is not transistor and name != "gate"}

    outer: list[Lead] = []
    for terminal, node in zip(transistor.device.terminals, transistor.nodes, strict=True):
        reached = {node}
        while further := {n for each in reached - driven for n in neighbours[each]} - reached:
            reached |= further
        ends = reached & driven
        if len(ends) == 1 and not (reached - driven) & shared:
            own, end = [link for link in links if set(link[0]) & (reached - driven)], ends.pop()
            outer.append(Lead(end, _resistance(own, node, end)))
        else:
            floats = terminal == "bulk" and not ends and transistor.nodes.count(node) == 1
            outer.append(Lead(None if floats else node))
    return outer


def _resistance(links: list[_Link], start: str, end: str) -> float:
    """Between two nodes of a connected network."""
    joined = {node: node for pair, _ in links for node in pair} | {start: start, end: end}
    for (one, other), resistance in links:
        if not resistance:
            joined = {k: joined[one] if to == joined[other] else to for k, to in joined.items()}
    nodes = np.array(sorted(set(joined.values()) - {joined[end]}), str)
    conductance = np.zeros((len(nodes), len(nodes)))
    for (one, other), resistance in links:
        across = 1.0 * (nodes == joined[one]) - (nodes == joined[other])
        conductance += np.outer(across, across) / (resistance or 1)
    fed = 1.0 * (nodes == joined[start])
    return float(fed @ np.linalg.pinv(conductance) @ fed)
