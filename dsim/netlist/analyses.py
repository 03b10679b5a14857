"""The analyses that a deck asks for."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Literal

from dsim.device.parts import Part


@dataclass(frozen=True)
class OperatingPoint(Part):
    """The steady state at the sources' DC values."""

    kind: ClassVar[str] = "op"
    changes_circuit: ClassVar[bool] = False


@dataclass(frozen=True)
class Sweep:
    """The values that something takes in turn. `source` is its name; `temp` is in Celsius."""

    source: str
    values: tuple[float, ...]
    over: Literal["source", "resistor", "temperature", "parameter"] = "source"


@dataclass(frozen=True)
class DC(Part):
    """Steady states over one sweep or two, the inner one first."""

    kind: ClassVar[str] = "dc"
    sweeps: tuple[Sweep, ...]

    @property
    def changes_circuit(self) -> bool:
        """Whether anything but sources is swept, so that its points are not of one circuit."""
        return any(sweep.over != "source" for sweep in self.sweeps)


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


def by_name(analyses: Iterable[Analysis]) -> dict[str, Analysis]:
    """Under the names of their results: dc, ac, dc2."""
    seen: Counter[str] = Counter()
    named = {}
    for analysis in analyses:
        kind = analysis.kind
        seen[kind] += 1
        named[kind if seen[kind] == 1 else f"{kind}{seen[kind]}"] = analysis
    return named


def steady_by_name(analyses: Iterable[Analysis]) -> dict[str, DC | OperatingPoint]:
    """The same, of `.op` and `.dc` alone."""
    return {name: a for name, a in by_name(analyses).items() if isinstance(a, DC | OperatingPoint)}
