"""Everything that a deck says."""

import textwrap
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from dsim.device import Device
from dsim.device.terminals import labels
from dsim.errors import InputError
from dsim.netlist.analyses import Analysis, Sweep
from dsim.netlist.elements import GROUND, Controlled, Passive, Source, Transistor
from dsim.physics.constants import ROOM_TEMPERATURE, ZERO_CELSIUS


@dataclass(frozen=True, kw_only=True)
class Options:
    """The `.options` that matter. Temperatures are in K."""

    temperature: float = ROOM_TEMPERATURE
    nominal_temperature: float = ROOM_TEMPERATURE
    reltol: float = 1e-3  # these three bound the error of a time step
    vntol: float = 1e-6
    abstol: float = 1e-12
    tolerance: float | None = None  # the tightest `devtol`; it can only tighten the solver's own
    cv_frequency: float | None = None  # Hz; adds small-signal columns to op and dc
    channel_length: float | None = None  # um; the L of figures and mobilities, if not the found one
    threshold_current: float | None = None  # A; defines vth_cc, in place of 100 nA W/L


class Rereadable(Protocol):
    """What a reader leaves with a deck, so that it can be read again with other values."""

    @property
    def result(self) -> "Deck":
        """The deck as it was read."""

    def again(self, deck: "Deck", **changes: Any) -> "Deck": ...


@dataclass(frozen=True, kw_only=True)
class Deck:
    """A flat circuit with its analyses."""

    title: str = ""
    transistors: tuple[Transistor, ...] = ()
    passives: tuple[Passive, ...] = ()
    sources: tuple[Source, ...] = ()
    controlled: tuple[Controlled, ...] = ()
    analyses: tuple[Analysis, ...] = ()
    options: Options = field(default_factory=Options)
    initial: Mapping[str, float] = field(default_factory=dict)  # `.ic`, by node
    nodeset: Mapping[str, float] = field(default_factory=dict)
    printed: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by kind of analysis
    wants_fields: bool = False  # a model has an `output` card
    parameters: tuple[str, ...] = field(default=(), compare=False)  # the `.param` names
    parameter_values: Mapping[str, float] = field(default_factory=dict, compare=False, repr=False)
    free: Mapping[str, tuple[float, float]] = field(default_factory=dict, compare=False)  # bounds
    reading: Rereadable | None = field(default=None, compare=False, repr=False)
    files: Mapping[str, bytes] = field(default_factory=dict, compare=False, repr=False)
    digest: str = field(default="", compare=False)  # of those files and of any overrides

    def __repr__(self) -> str:
        elements = self.transistors + self.sources + self.passives + self.controlled
        parts = {
            "elements": (element.name for element in elements),
            "parameters": self.parameters,
            "analyses": (analysis.kind for analysis in self.analyses),
        }
        lists = (f"{k}: {textwrap.shorten(', '.join(v), 160) or 'none'}" for k, v in parts.items())
        return f"<Deck {self.title[:80]!r}; {'; '.join(lists)}>"

    def transistor(self, name: str | None = None) -> Transistor:
        """The one of this name or, without a name, the only one."""
        found = [t for t in self.transistors if name is None or t.name == name.lower()]
        if not self.transistors:
            raise InputError("the deck has no transistor")
        if len(found) != 1:
            names = ", ".join(t.name for t in self.transistors)
            raise InputError(f"choose one transistor by name (--transistor); the deck has {names}")
        return found[0]

    def varied(
        self,
        *,
        params: Mapping[str, float | str] | None = None,
        models: Mapping[str, str | float | bool] | None = None,
        temperature: float | None = None,
        refine: int = 1,
    ) -> "Deck":
        """The deck read again with these arguments of `read_deck` on top of the earlier ones.

        No disk is touched. `refine` multiplies the earlier refinement. Whatever a program has
        replaced since, such as the analyses, is kept. Slips are warned of, as in any reading.
        """
        if self.reading:
            return self.reading.again(
                self, params=params, models=models, temperature=temperature, refine=refine
            )
        if params or models:
            raise InputError("only a deck that was read from text has values that can be varied")
        deck = self.with_devices(lambda device: device.refined(refine)) if refine != 1 else self
        if temperature is None:
            return deck
        return replace(deck, options=replace(deck.options, temperature=temperature + ZERO_CELSIUS))

    def swept_to(self, settings: Iterable[tuple[Sweep, float]]) -> "Deck":
        """The deck with a value of each of some sweeps over temperature, parameters, resistors."""
        values: dict[tuple[str, str], float] = {(s.over, s.source): value for s, value in settings}
        params = {name: value for (over, name), value in values.items() if over == "parameter"}
        celsius, deck = values.get(("temperature", "temp")), self
        if params or celsius is not None:
            deck = self.varied(params=params, temperature=celsius)
        passives = (
            p.rewritten(values[key]) if (key := ("resistor", p.name)) in values else p
            for p in deck.passives
        )
        return replace(deck, passives=tuple(passives))

    def with_devices(self, change: Callable[[Device], Device]) -> "Deck":
        """The deck with each device changed; transistors that shared one still do."""
        devices = {id(t.device): t.device for t in self.transistors}
        changed = {key: change(device) for key, device in devices.items()}
        transistors = (replace(t, device=changed[id(t.device)]) for t in self.transistors)
        return replace(self, transistors=tuple(transistors))


def between_sources(transistor: Transistor, voltages: Iterable[float], options: Options) -> Deck:
    """A device on its own, with a source from each terminal to ground: vd, vg and so on."""
    nodes = labels(transistor.device.terminals)
    pairs = zip(nodes, voltages, strict=True)
    return Deck(
        title=transistor.device.name,
        transistors=(replace(transistor, nodes=nodes),),
        sources=tuple(Source(f"v{node}", "v", (node, GROUND), float(v)) for node, v in pairs),
        options=options,
    )
