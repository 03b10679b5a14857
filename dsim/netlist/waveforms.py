"""How sources vary in time."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Pulse:
    """SPICE's pulse. A zero rise or fall means the transient's step; a zero period, one pulse."""

    low: float
    high: float
    delay: float = 0.0
    rise: float = 0.0
    fall: float = 0.0
    width: float = float("inf")
    period: float = 0.0


@dataclass(frozen=True)
class PiecewiseLinear:
    """Straight lines between points whose times increase."""

    times: tuple[float, ...]
    values: tuple[float, ...]


@dataclass(frozen=True)
class Sine:
    """SPICE's sine; `phase` is in degrees. A zero frequency means one period in the transient."""

    offset: float
    amplitude: float
    frequency: float = 0.0
    delay: float = 0.0
    damping: float = 0.0
    phase: float = 0.0


Waveform = Pulse | PiecewiseLinear | Sine
