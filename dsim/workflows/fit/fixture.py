"""A deck's transistor on the prober: with its series resistors, and a source on each pad."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from dsim.deck.adjustable import with_values
from dsim.device.automesh import AutoMesh
from dsim.device.gating import NoChannel, find_channel
from dsim.device.terminals import labels
from dsim.extract.merit.wiring import Lead, leads
from dsim.measured import BIASES
from dsim.netlist import DC, GROUND, Deck, Passive, Source, Transistor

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
        wiring = _leads(deck, transistor)
        if self.coarse and isinstance(mesh := transistor.device.mesh, AutoMesh):
            device = replace(transistor.device, mesh=mesh.thinned(*self.coarse))
            transistor = replace(transistor, device=device)
        nodes, resistors = [], []
        for place, (pad, (_, resistance)) in enumerate(zip(self.pads, wiring, strict=True)):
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

    @cached_property
    def pads(self) -> list[str]:
        """Of each terminal. One that the deck ties to the gate, or leaves floating, stays so."""
        transistor = self.deck.transistor(self.transistor)
        pads = list(labels(transistor.device.terminals))
        gate, bulk = pads.index("g"), pads.index("b")
        if transistor.nodes[bulk] == transistor.nodes[gate] != GROUND:
            pads[bulk] = "g"
        elif _leads(self.deck, transistor)[bulk].node is None:
            pads[bulk] = "floating"
        return pads


def _leads(deck: Deck, transistor: Transistor) -> list[Lead]:
    sweeps = [sweep for one in deck.analyses if isinstance(one, DC) for sweep in one.sweeps]
    return leads(deck, transistor, [sweep.source for sweep in sweeps])
