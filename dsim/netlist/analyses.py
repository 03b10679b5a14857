"""The analyses that a deck asks for."""

from dataclasses import dataclass
from typing import ClassVar

from dsim.device.parts import Part


@dataclass(frozen=True)
class OperatingPoint(Part):
    """The steady state at the sources' DC values."""

    kind: ClassVar[str] = "op"


@dataclass(frozen=True)
class Sweep:
    """The values that a source takes in turn."""

    source: str
    values: tuple[float, ...]


@dataclass(frozen=True)
class DC(Part):
    """Steady states over one sweep or two, the inner one first."""

    kind: ClassVar[str] = "dc"
    sweeps: tuple[Sweep, ...]


@dataclass(frozen=True)
class AC(Part):
    """The small-signal response about the operating point, at frequencies in Hz."""

    kind: ClassVar[str] = "ac"
    frequencies: tuple[float, ...]


@dataclass(frozen=True)
class Transient(Part):
    """SPICE's `.tran tstep tstop tstart tmax uic`, in s."""

    kind: ClassVar[str] = "tran"
    step: float
    stop: float
    start: float = 0.0
    max_step: float | None = None
    uic: bool = False


Analysis = OperatingPoint | DC | AC | Transient
