"""Circuits whose equations have no unique solution: floating nodes, and loops of sources."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from dsim.device.checks import validated_layout
from dsim.device.pieces import Groups, conducting_terminals
from dsim.errors import InputError
from dsim.netlist.analyses import Transient
from dsim.netlist.deck import Deck
from dsim.netlist.elements import GROUND, Controlled, Passive, Source, Transistor

TwoTerminal = Passive | Source | Controlled


def nodes_of(deck: Deck) -> dict[str, TwoTerminal | Transistor]:
    """Every node but ground, with an element that is connected to it."""
    elements = deck.controlled + deck.sources + deck.passives + deck.transistors
    sensed = {node: element for element in deck.controlled for node in element.sensed_nodes}
    nodes = sensed | {node: element for element in elements for node in element.nodes}
    return {node: element for node, element in nodes.items() if node != GROUND}


def check_circuit(deck: Deck) -> None:
    """Raise an InputError that names a floating node, or a loop of sources and inductors."""
    steady = not deck.analyses or not all(isinstance(a, Transient) and a.uic for a in deck.analyses)
    shorts: list[TwoTerminal] = [source for source in deck.sources if source.kind == "v"]
    shorts += [passive for passive in deck.passives if passive.kind == "l" and steady]
    _refuse_loops(shorts)
    shorts += [element for element in deck.controlled if element.kind in "eh"]
    # A loop may close through a controlled voltage if something depends on the loop's current.
    sensed = {element.control for element in deck.controlled}
    _refuse_loops([element for element in shorts if element.name not in sensed])
    paths = [element.nodes for element in shorts] + list(_conducting(deck, steady))
    # A node needs a way for its current to leave, and something that depends on its voltage.
    currents = [element.nodes for element in deck.controlled if element.kind in "fg"]
    _check_grounded(deck, paths + currents, steady)
    inputs = [e.control for e in deck.controlled if not isinstance(e.control, str)]
    inputs += [pair for t in deck.transistors for pair in pairwise(t.nodes)]
    _check_grounded(deck, paths + inputs, steady)


def _refuse_loops(shorts: list[TwoTerminal]) -> None:
    groups = Groups()
    for index, element in enumerate(shorts):
        if not groups.join(*element.nodes):
            names = ", ".join([*_path(shorts[:index], *element.nodes), element.name])
            raise InputError(f"a loop of voltage sources or inductors: {names}", element.origin)


def _conducting(deck: Deck, steady: bool) -> Iterator[tuple[str, str]]:
    """The pairs of nodes that passives, devices and initial conditions join."""
    for passive in deck.passives:
        if passive.kind != "c" or (passive.value and not steady):
            yield passive.nodes
    if deck.analyses and all(isinstance(a, Transient) for a in deck.analyses):
        yield from ((held, GROUND) for held in deck.initial)
    conducting: dict[int, list[set[str]]] = {}
    for transistor in deck.transistors:
        device = transistor.device
        node = dict(zip(device.terminals, transistor.nodes, strict=True))
        if id(device) not in conducting:
            paths = conducting_terminals(validated_layout(device))
            conducting[id(device)] = paths if steady else [set(device.connected)]
        for first, *others in conducting[id(device)]:
            yield from ((node[first], node[other]) for other in others)


def _check_grounded(deck: Deck, joined: list[tuple[str, str]], steady: bool) -> None:
    groups = Groups()
    for pair in joined:
        groups.join(*pair)
    for node, element in nodes_of(deck).items():
        if groups.leader(node) != groups.leader(GROUND):
            why = "gates, capacitors and current sources give" if steady else "current sources give"
            raise InputError(
                f"node '{node}' is floating: it has no {'DC ' * steady}path to ground "
                f"(node 0), and {why} none",
                element.origin,
            )


def _path(elements: list[TwoTerminal], start: str, end: str) -> list[str]:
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
