"""A deck's transistor on the prober: with its series resistors, and a source on each pad."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from dsim.deck.adjustable import with_values
from dsim.device.automesh import AutoMesh
from dsim.device.gating import NoChannel, find_channel
from dsim.device.terminals import labels
from dsim.measured import BIASES
from dsim.netlist import GROUND, Deck, Passive, Source

PADS = tuple(name[1] for name in BIASES)
#: The power to which a coarse mesh raises the numbers of spaces along the channel. It keeps all the
#: rows: with fewer, the threshold would move in steps as the depleted layer grows.
ALONG = 0.75
GATE = "gate voltage"  # among the values; no deck can have this name


@dataclass(frozen=True, eq=False)
class Fixture:
    """`sizing` holds the deck's values that make the transistor as long as the measured one."""

    deck: Deck
    transistor: str
    sizing: Mapping[str, float]
    temperature: float | None = None  # Celsius
    #: how to thin the lines of one mesh, whose numbers then hold for all values
    coarse: tuple[list[float], AutoMesh] | None = None

    def coarsened(self, values: Mapping[str, float]) -> "Fixture":
        """On a coarser mesh, if the transistor's is automatic."""
        device = self.built(values).transistors[0].device
        if not isinstance(device.mesh, AutoMesh):
            return self
        try:
            along = find_channel(device).main.axis
        except NoChannel:
            return self
        return replace(self, coarse=([ALONG if a == along else 1 for a in "xy"], device.mesh))

    def built(self, values: Mapping[str, float]) -> Deck:
        """With sources in the order of PADS. All are at zero but for what `values` adds at GATE."""
        own = {name: value for name, value in values.items() if name != GATE}
        deck = with_values(self.deck, {**own, **self.sizing}, self.temperature)
        transistor = deck.transistor(self.transistor)
        if self.coarse and isinstance(mesh := transistor.device.mesh, AutoMesh):
            device = replace(transistor.device, mesh=mesh.thinned(*self.coarse))
            transistor = replace(transistor, device=device)
        nodes, resistors = [], []
        for place, pad in enumerate(self.pads()):
            resistance = series_resistance(deck, transistor.nodes[place])
            nodes.append(f"{pad}{place}" if resistance or pad not in PADS else pad)
            if resistance and pad in PADS:
                resistors.append(Passive(f"r{place}", "r", (pad, nodes[-1]), resistance))
        gate = values.get(GATE, 0.0)
        return Deck(
            transistors=(replace(transistor, nodes=tuple(nodes)),),
            passives=tuple(resistors),
            sources=tuple(Source(f"v{p}", "v", (p, GROUND), gate * (p == "g")) for p in PADS),
            options=replace(deck.options, cv_frequency=None),
        )

    def pads(self) -> list[str]:
        """Of each terminal. One that the deck ties to the gate, or leaves floating, stays so."""
        transistor = self.deck.transistor(self.transistor)
        pads, uses = list(labels(transistor.device.terminals)), _uses(self.deck)
        gate = transistor.nodes[pads.index("g")]
        if "b" in pads and (bulk := transistor.nodes[pads.index("b")]) != GROUND:
            pads[pads.index("b")] = "g" if bulk == gate else "b" if uses[bulk] > 1 else "floating"
        return pads


def series_resistance(deck: Deck, node: str) -> float:
    """Of the resistors that lead on from a terminal's node with nothing else joined to them."""
    uses, passed = _uses(deck), []
    while node != GROUND and uses[node] == 2:
        ahead = [p for p in deck.passives if p.kind == "r" and node in p.nodes and p not in passed]
        if not ahead:
            break
        passed.append(ahead[0])
        node = ahead[0].nodes[ahead[0].nodes[0] == node]
    return math.fsum(resistor.value for resistor in passed)


def _uses(deck: Deck) -> Counter[str]:
    elements = deck.transistors + deck.passives + deck.sources + deck.controlled
    return Counter(node for element in elements for node in element.nodes)
