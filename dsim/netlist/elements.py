"""Circuit elements. Within a subcircuit, names and inner nodes are prefixed: `x1.mp`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from dsim.device import Device
from dsim.device.parts import Part
from dsim.device.terminals import common_terminal, labels
from dsim.netlist.waveforms import Waveform

GROUND = "0"


@dataclass(frozen=True)
class Transistor(Part):
    """A numerical device, with a node for each of its terminals; `width` is in m."""

    name: str
    nodes: tuple[str, ...]
    device: Device
    width: float
    length: float | None = None  # m; None unless its model takes the gate length from it

    @property
    def resistances(self) -> list[float]:
        """Those of its contacts, in ohms, for each terminal."""
        given = {contact.terminal: contact.resistance for contact in self.device.contacts}
        return [given.get(name, 0.0) / (self.width * 1e6) for name in self.device.terminals]

    @property
    def current_columns(self) -> list[str]:
        """The result columns of its terminals' currents, such as id(m1)."""
        return [f"i{label}({self.name})" for label in labels(self.device.terminals)]

    def bias(self, values: Mapping[str, float]) -> list[float]:
        """Its voltages against the common terminal, from a row of results (which omits ground)."""
        volts = [values.get(f"v({node})", 0.0) for node in self.nodes]
        terminals = self.device.terminals
        common = volts[terminals.index(common_terminal(terminals))]
        return [voltage - common for voltage in volts]


@dataclass(frozen=True)
class Passive(Part):
    """A resistor, capacitor or inductor. `initial` is the voltage or current under `uic`.

    `value` includes `factor`, by which copies in parallel and temperature change the written one.
    """

    name: str
    kind: Literal["r", "c", "l"]
    nodes: tuple[str, str]
    value: float
    initial: float | None = None
    factor: float = 1.0

    def rewritten(self, value: float) -> "Passive":
        """As if its line gave this value."""
        return replace(self, value=value * self.factor)


@dataclass(frozen=True)
class Source(Part):
    """A voltage or current source. Its current flows through it from the first node."""

    name: str
    kind: Literal["v", "i"]
    nodes: tuple[str, str]
    dc: float = 0.0  # in a deck that gives only a waveform: its value at time zero
    ac: complex = 0j
    waveform: Waveform | None = None
    copies: float = 1.0  # of a current source, in parallel


@dataclass(frozen=True)
class Controlled(Part):
    """A voltage (`e`, `h`) or a current (`f`, `g`) in proportion to another.

    `e` and `g` follow the voltage between the two nodes of `control`; `f` and `h` the current
    through the voltage source that it names. A current flows through it from its first node.
    """

    name: str
    kind: Literal["e", "f", "g", "h"]
    nodes: tuple[str, str]
    control: tuple[str, str] | str
    gain: float

    @property
    def sensed_nodes(self) -> tuple[str, ...]:
        """Those whose voltages it follows."""
        return () if isinstance(self.control, str) else self.control
