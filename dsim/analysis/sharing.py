"""Initial values that contradict the circuit are shared out in the first instant.

A loop of capacitors and voltage sources shares charge; inductors in series with each other or with
current sources share flux. In that instant a capacitor is a conductance C beside its initial
charge, and an inductor a conductance 1/L beside its initial current: each is a DC problem.
"""

from dataclasses import replace

from dsim.analysis.holding import Hold, Row, anchored, holding, solve_variant
from dsim.analysis.workbench import Workbench
from dsim.arrays import Floats
from dsim.netlist import Deck, Passive, Source


def capacitor_voltages(bench: Workbench, sources: Floats) -> list[Hold]:
    """From each one's `ic`, or else from the `.ic` of its nodes, which is zero by default."""
    deck, given = bench.deck, bench.deck.initial
    capacitors = [p for p in deck.passives if p.kind == "c" and p.value]
    charges = []
    for c in capacitors:
        plus, minus = (given.get(node, 0.0) for node in c.nodes)
        voltage = plus - minus if c.initial is None else c.initial
        charges.append(Source(c.name, "i", c.nodes, -c.value * voltage))
    instant = Deck(
        sources=(*deck.sources, *charges),
        passives=tuple(replace(c, kind="r", value=1 / c.value) for c in capacitors),
    )
    voltages_alone = sources * [source.kind == "v" for source in deck.sources]
    _, row = solve_variant(bench, anchored(bench, instant), voltages_alone)
    return [(c.nodes, _across(row, c)) for c in capacitors]


def inductor_currents(bench: Workbench, sources: Floats) -> list[Source]:
    """A current source in the place of each inductor."""
    deck = bench.deck
    inductors = [p for p in deck.passives if p.kind == "l" and p.value]
    currents = [Source(p.name, "i", p.nodes, p.initial or 0.0) for p in inductors]
    instant = Deck(
        sources=(*deck.sources, *currents), passives=tuple(replace(p, kind="r") for p in inductors)
    )
    shorts = [p.nodes for p in deck.passives if not (p.kind == "l" and p.value)]
    shorts += [(t.nodes[0], node) for t in deck.transistors for node in t.nodes[1:]]
    instant = holding(instant, ((nodes, 0.0) for nodes in shorts), ties="v")
    currents_alone = sources * [source.kind == "i" for source in deck.sources]
    _, row = solve_variant(bench, anchored(bench, instant), currents_alone)
    return [
        replace(current, dc=current.dc + _across(row, inductor) / inductor.value)
        for current, inductor in zip(currents, inductors, strict=True)
    ]


def _across(row: Row, element: Passive) -> float:
    plus, minus = (row[f"v({node})"].real for node in element.nodes)
    return plus - minus
