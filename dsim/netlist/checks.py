"""Circuits whose equations have no unique solution: floating nodes, and loops of sources."""

from collections import defaultdict

from dsim.device.checks import validated_layout
from dsim.device.pieces import Groups, conducting_terminals
from dsim.errors import InputError
from dsim.netlist.analyses import Transient
from dsim.netlist.deck import Deck
from dsim.netlist.elements import GROUND, Passive, Source, Transistor


def nodes_of(deck: Deck) -> dict[str, Passive | Source | Transistor]:
    """Every node but ground, with an element that is connected to it."""
    elements: list[Passive | Source | Transistor] = [
        *deck.sources,
        *deck.passives,
        *deck.transistors,
    ]
    return {node: element for element in elements for node in element.nodes if node != GROUND}


def check_circuit(deck: Deck) -> None:
    """Raise an InputError that names a floating node, or a loop of sources and inductors."""
    steady = not deck.analyses or not all(isinstance(a, Transient) and a.uic for a in deck.analyses)
    shorts: list[Passive | Source] = [source for source in deck.sources if source.kind == "v"]
    shorts += [passive for passive in deck.passives if passive.kind == "l" and steady]
    groups = Groups()
    for index, element in enumerate(shorts):
        if not groups.join(*element.nodes):
            names = ", ".join([*_path(shorts[:index], *element.nodes), element.name])
            raise InputError(f"a loop of voltage sources or inductors: {names}", element.origin)
    for passive in deck.passives:
        if passive.kind != "c" or (passive.value and not steady):
            groups.join(*passive.nodes)
    if deck.analyses and all(isinstance(a, Transient) for a in deck.analyses):
        for held in deck.initial:
            groups.join(held, GROUND)
    conducting: dict[int, list[set[str]]] = {}
    for transistor in deck.transistors:
        device = transistor.device
        node = dict(zip(device.terminals, transistor.nodes, strict=True))
        if id(device) not in conducting:
            paths = conducting_terminals(validated_layout(device))
            conducting[id(device)] = paths if steady else [{c.terminal for c in device.contacts}]
        for first, *others in conducting[id(device)]:
            for other in others:
                groups.join(node[first], node[other])
    _check_grounded(deck, groups, steady)


def _check_grounded(deck: Deck, groups: Groups, steady: bool) -> None:
    for node, element in nodes_of(deck).items():
        if groups.leader(node) != groups.leader(GROUND):
            why = "gates, capacitors and current sources give" if steady else "current sources give"
            raise InputError(
                f"node '{node}' is floating: it has no {'DC ' * steady}path to ground "
                f"(node 0), and {why} none",
                element.origin,
            )


def _path(elements: list[Passive | Source], start: str, end: str) -> list[str]:
    """The names of the elements between two nodes of a forest."""
    links = defaultdict(list)
    for element in elements:
        for here, there in (element.nodes, element.nodes[::-1]):
            links[here].append((there, element.name))
    came_by, waiting = {start: (start, "")}, [start]
    while end not in came_by:
        here = waiting.pop()
        for there, name in links[here]:
            if there not in came_by:
                came_by[there] = here, name
                waiting.append(there)
    names = []
    while end != start:
        end, name = came_by[end]
        names.append(name)
    return names[::-1]
