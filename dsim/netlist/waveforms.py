"""How sources vary in time.

`within` fits a waveform to a transient's step and length, as SPICE does. What it returns has a
`value` at a time, and the `next_corner` after a time, where its slope jumps.
"""

import bisect
import math
from dataclasses import dataclass, replace

import numpy as np

JUMP = 1e-3  # of the transient's step: the time that a source takes to jump


@dataclass(frozen=True)
class PiecewiseLinear:
    """Straight lines between points; a time given twice is a jump.

    The last `period` of it is repeated, until that has been run through `cycles` times.
    """

    times: tuple[float, ...]
    values: tuple[float, ...]
    period: float = 0.0
    cycles: float = math.inf

    def within(self, step: float, stop: float) -> "PiecewiseLinear":
        times, values = list(self.times), list(self.values)
        if self.period:  # each cycle has to end where the next begins
            start = float(np.interp(times[-1] - self.period, times, values))
            if not math.isclose(start, values[-1], abs_tol=1e-9 * max(map(abs, values))):
                times.append(times[-1])
                values.append(start)
        if len(times) > 1 and times[0] == times[1]:  # the first jump starts at its time
            room = times[2] - times[1] if len(times) > 2 else math.inf
            times[1] += min(JUMP * step, room / 2)
        for k in range(1, len(times) - 1):  # the others end at theirs
            if times[k] == times[k + 1]:
                times[k] -= min(JUMP * step, (times[k] - times[k - 1]) / 2)
        return replace(self, times=tuple(times), values=tuple(values))

    def value(self, time: float) -> float:
        time -= self._shift(time)
        k = bisect.bisect(self.times, time)
        if not 0 < k < len(self.times):
            return self.values[-1 if k else 0]
        (start, end), (before, after) = self.times[k - 1 : k + 1], self.values[k - 1 : k + 1]
        return before + (after - before) * ((time - start) / (end - start))

    def next_corner(self, time: float) -> float:
        # A corner that only the rounding of whole periods puts ahead has been passed.
        time += 8 * math.ulp(abs(time) + abs(self.times[-1])) if self.period else 0.0
        shift = self._shift(time)
        k = bisect.bisect(self.times, time - shift)
        return self.times[k] + shift if k < len(self.times) else math.inf

    def _shift(self, time: float) -> float:
        """By how much the cycle that a time is in comes after the first."""
        if not self.period or time < self.times[-1]:
            return 0.0
        return self.period * min((time - self.times[-1]) // self.period + 1, self.cycles - 1)


@dataclass(frozen=True)
class Pulse:
    """SPICE's pulse. A zero rise or fall means the transient's step; a zero period, one pulse;
    a zero count, no end of them. A period that is too short cuts the pulse off."""

    low: float
    high: float
    delay: float = 0.0
    rise: float = 0.0
    fall: float = 0.0
    width: float = math.inf
    period: float = 0.0
    count: float = 0.0

    def within(self, step: float, stop: float) -> PiecewiseLinear:
        width = min(self.width, stop - min(self.delay, 0))
        ages = np.cumsum([0, self.rise or step, width, self.fall or step])
        levels = np.array([self.low, self.high, self.high, self.low])
        if self.period:
            kept = np.append(ages[ages < self.period * (1 - 1e-9)], self.period)
            ages, levels = kept, np.interp(kept, ages, levels)
        points = tuple((self.delay + ages).tolist()), tuple(levels.tolist())
        return PiecewiseLinear(*points, self.period, self.count or math.inf).within(step, stop)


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


@dataclass(frozen=True)
class Exponential:
    """SPICE's exp. A zero `delay`, `rise` or `fall` means the transient's step, and a zero
    `fall_delay` one step after the delay."""

    low: float
    high: float
    delay: float = 0.0
    rise: float = 0.0
    fall_delay: float = 0.0
    fall: float = 0.0

    def within(self, step: float, stop: float) -> "Exponential":
        delay = self.delay or step
        times = delay, self.rise or step, self.fall_delay or delay + step, self.fall or step
        return Exponential(self.low, self.high, *times)

    def value(self, time: float) -> float:
        if time <= self.delay:
            return self.low
        risen = -math.expm1((self.delay - time) / self.rise)
        fallen = -math.expm1(min(self.fall_delay - time, 0.0) / self.fall)
        return self.low + (self.high - self.low) * (risen - fallen)

    def next_corner(self, time: float) -> float:
        return min((t for t in (self.delay, self.fall_delay) if t > time), default=math.inf)


Waveform = Pulse | PiecewiseLinear | Sine | Exponential
