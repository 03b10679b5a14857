"""How sources vary in time.

Each waveform has a `value` at a time, and the `next_corner` after a time, where its slope jumps.
`within` fills in what SPICE takes from the transient's step and length.
"""

import bisect
import math
from dataclasses import dataclass, replace

import numpy as np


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

    def within(self, step: float, stop: float) -> "Pulse":
        return replace(
            self,
            rise=self.rise or step,
            fall=self.fall or step,
            width=min(self.width, stop - min(self.delay, 0)),
        )

    def value(self, time: float) -> float:
        levels = self.low, self.high, self.high, self.low
        return float(np.interp(time - self._start(time), self._corners(), levels))

    def next_corner(self, time: float) -> float:
        start = self._start(time)
        corners = [start + corner for corner in (*self._corners(), self.period)]
        return min((corner for corner in corners if corner > time), default=math.inf)

    def _corners(self) -> tuple[float, ...]:
        return 0.0, self.rise, self.rise + self.width, self.rise + self.width + self.fall

    def _start(self, time: float) -> float:
        """Of the cycle that a time is in."""
        cycles = max(0, math.floor((time - self.delay) / self.period)) if self.period else 0
        return self.delay + cycles * self.period


@dataclass(frozen=True)
class PiecewiseLinear:
    """Straight lines between points whose times increase."""

    times: tuple[float, ...]
    values: tuple[float, ...]

    def within(self, step: float, stop: float) -> "PiecewiseLinear":
        return self

    def value(self, time: float) -> float:
        near = slice(max(0, (k := bisect.bisect(self.times, time)) - 1), k + 1)
        return float(np.interp(time, self.times[near], self.values[near]))

    def next_corner(self, time: float) -> float:
        k = bisect.bisect(self.times, time)
        return self.times[k] if k < len(self.times) else math.inf


@dataclass(frozen=True)
class Sine:
    """SPICE's sine; `phase` is in degrees. A zero frequency means one period in the transient."""

    offset: float
    amplitude: float
    frequency: float = 0.0
    delay: float = 0.0
    damping: float = 0.0
    phase: float = 0.0

    def within(self, step: float, stop: float) -> "Sine":
        return replace(self, frequency=self.frequency or 1 / stop)

    def value(self, time: float) -> float:
        age = max(time - self.delay, 0.0)
        angle = 2 * math.pi * self.frequency * age + math.radians(self.phase)
        envelope = self.amplitude * math.exp(min(-self.damping * age, 700))
        return self.offset + envelope * math.sin(angle)

    def next_corner(self, time: float) -> float:
        return self.delay if time < self.delay else math.inf


Waveform = Pulse | PiecewiseLinear | Sine
