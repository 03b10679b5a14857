"""Circuit elements. Within a subcircuit, names and inner nodes are prefixed: `x1.mp`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from dsim.device import Device
from dsim.device.parts import Part
from dsim.netlist.waveforms import Waveform

GROUND = "0"


@dataclass(frozen=True)
class Transistor(Part):
    """A numerical MOSFET between its drain, gate, source and bulk nodes; `width` is in m."""

    name: str
    nodes: tuple[str, str, str, str]
    device: Device
    width: float

    def bias(self, values: Mapping[str, float]) -> list[float]:
        """Its four voltages against the source, from a row of results, which has no ground."""
        volts = [values.get(f"v({node})", 0.0) for node in self.nodes]
        return [voltage - volts[2] for voltage in volts]


@dataclass(frozen=True)
class Passive(Part):
    """A resistor, capacitor or inductor. `initial` is the voltage or current under `uic`."""

    name: str
    kind: Literal["r", "c", "l"]
    nodes: tuple[str, str]
    value: float
    initial: float | None = None


@dataclass(frozen=True)
class Source(Part):
    """A voltage or current source. Its current flows through it from the first node."""

    name: str
    kind: Literal["v", "i"]
    nodes: tuple[str, str]
    dc: float = 0.0  # in a deck that gives only a waveform: its value at time zero
    ac: complex = 0j
    waveform: Waveform | None = None
