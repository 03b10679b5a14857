"""Where the circuit applies the voltage of each of a transistor's terminals."""

from collections import defaultdict
from collections.abc import Collection

from dsim.netlist import Deck, Transistor
from dsim.netlist.elements import GROUND


def outer_nodes(deck: Deck, transistor: Transistor, swept: Collection[str]) -> list[str | None]:
    """For each terminal, the one driven node that series resistors lead to, or else its own.

    Inductors and ammeters (sources of 0 V) lead on too. A bulk that nothing drives gives None.
    """
    voltages = [source for source in deck.sources if source.kind == "v"]
    ammeters = [v for v in voltages if not (v.dc or v.name in swept or GROUND in v.nodes)]
    drivers = [v.nodes for v in voltages if v not in ammeters]
    drivers += [element.nodes for element in deck.controlled if element.kind in "eh"]
    driven = {GROUND}.union(*drivers)
    links = [p.nodes for p in deck.passives if p.kind != "c"] + [a.nodes for a in ammeters]
    neighbours: dict[str, set[str]] = defaultdict(set)
    for one, other in links:
        neighbours[one].add(other)
        neighbours[other].add(one)
    # A resistor that also carries another current is not in series.
    shared = {node for source in deck.sources if source.kind == "i" for node in source.nodes}
    shared |= {node for source in deck.controlled if source.kind in "fg" for node in source.nodes}
    for each in deck.transistors:
        terminals = zip(each.device.terminals, each.nodes, strict=True)
        shared |= {node for name, node in terminals if each is not transistor and name != "gate"}

    outer: list[str | None] = []
    for terminal, node in zip(transistor.device.terminals, transistor.nodes, strict=True):
        reached = {node}
        while further := {n for each in reached - driven for n in neighbours[each]} - reached:
            reached |= further
        ends = reached & driven
        if len(ends) == 1 and not (reached - driven) & shared:
            outer.append(ends.pop())
        else:
            floats = terminal == "bulk" and not ends and transistor.nodes.count(node) == 1
            outer.append(None if floats else node)
    return outer
