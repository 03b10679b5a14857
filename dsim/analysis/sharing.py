"""Initial values that contradict the circuit are shared out in the first instant.

A loop of capacitors and voltage sources shares charge; inductors in series with each other or with
current sources share flux. In that instant a capacitor is a conductance C beside its initial
charge, and an inductor a conductance 1/L beside its initial current: each is a DC problem.
What controls a controlled source from outside that problem is taken from a `known` row of results.
"""

from dataclasses import replace

from dsim.analysis.holding import Hold, Row, across, anchored, holding, solve_variant
from dsim.analysis.workbench import Workbench
from dsim.arrays import Floats
from dsim.netlist import Controlled, Deck, Source


def capacitor_voltages(bench: Workbench, sources: Floats, known: Row) -> list[Hold]:
    """From each one's `ic`, or else from the `.ic` or `.nodeset` of its nodes, or else zero."""
    deck, given = bench.deck, {**bench.deck.nodeset, **bench.deck.initial}
    capacitors = [p for p in deck.passives if p.kind == "c" and p.value]
    charges = []
    for c in capacitors:
        plus, minus = (given.get(node, 0.0) for node in c.nodes)
        voltage = plus - minus if c.initial is None else c.initial
        charges.append(Source(c.name, "i", c.nodes, -c.value * voltage))
    instant = Deck(
        sources=(*deck.sources, *charges, *(_fixed(e, known) for e in _controlled(deck, "h"))),
        controlled=_controlled(deck, "e"),
        passives=tuple(replace(c, kind="r", value=1 / c.value) for c in capacitors),
    )
    voltages_alone = sources * [source.kind == "v" for source in deck.sources]
    _, row = solve_variant(bench, anchored(bench, instant, known), voltages_alone)
    return [(c.nodes, across(row, c.nodes)) for c in capacitors]


def inductor_currents(bench: Workbench, sources: Floats, known: Row) -> list[Source]:
    """A current source in the place of each inductor."""
    deck = bench.deck
    inductors = [p for p in deck.passives if p.kind == "l" and p.value]
    currents = [Source(p.name, "i", p.nodes, p.initial or 0.0) for p in inductors]
    instant = Deck(
        sources=(*deck.sources, *currents, *(_fixed(e, known) for e in _controlled(deck, "fg"))),
        passives=tuple(replace(p, kind="r") for p in inductors),
    )
    shorts = [p.nodes for p in deck.passives if not (p.kind == "l" and p.value)]
    shorts += [(t.nodes[0], node) for t in deck.transistors for node in t.nodes[1:]]
    shorts += [element.nodes for element in _controlled(deck, "eh")]
    instant = holding(instant, ((nodes, 0.0) for nodes in shorts), ties="v")
    currents_alone = sources * [source.kind == "i" for source in deck.sources]
    _, row = solve_variant(bench, anchored(bench, instant, {}), currents_alone)
    return [
        replace(current, dc=current.dc + across(row, inductor.nodes) / inductor.value)
        for current, inductor in zip(currents, inductors, strict=True)
    ]


def _controlled(deck: Deck, kinds: str) -> tuple[Controlled, ...]:
    return tuple(element for element in deck.controlled if element.kind in kinds)


def _fixed(element: Controlled, known: Row) -> Source:
    """An independent source with the value that a controlled one has in a row of results."""
    control = element.control
    sensed = known.get(f"i({control})", 0.0) if isinstance(control, str) else across(known, control)
    value = element.gain * sensed.real
    return Source(element.name, "v" if element.kind in "eh" else "i", element.nodes, value)
