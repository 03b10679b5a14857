"""`.tran`: variable-step BDF2, restarted by backward Euler at each corner of a source."""

from collections.abc import Iterator
from typing import NamedTuple

from dsim.analysis.initial import given_state, held_at, operating_point
from dsim.analysis.point import Point
from dsim.analysis.step_error import StepError
from dsim.analysis.stimulus import RESOLUTION, Stimulus
from dsim.analysis.workbench import Workbench, solving
from dsim.arrays import Floats
from dsim.circuit import CircuitSystem
from dsim.discrete import Rates
from dsim.netlist import Transient
from dsim.solver.extrapolation import Trail
from dsim.solver.newton import Diverged

FIRST_STEP = 1e-2  # after a corner, as a share of the step that would be taken without one
MAX_GROWTH = 2.0  # BDF2 is stable up to 1 + sqrt(2)
MAX_REJECTIONS = 40  # in a row


class _Instant(NamedTuple):
    time: float
    u: Floats
    row: dict[str, complex]
    charges: Floats


def transient_points(bench: Workbench, analysis: Transient) -> Iterator[Point]:
    """A point for every accepted step from the start time on."""
    for instant in _instants(bench, analysis):
        if instant.time * (1 + RESOLUTION) >= analysis.start:
            row = {"time": instant.time} | instant.row
            yield Point(row, instant.time / analysis.stop, bench.circuit, instant.u)


def _instants(bench: Workbench, analysis: Transient) -> Iterator[_Instant]:
    stimulus = Stimulus(bench.deck, analysis)
    with solving("at the start of the transient"):
        latest = _start(bench, analysis, stimulus.at(0.0))
    yield latest
    integrator = _Integrator(bench, stimulus)
    while latest.time < analysis.stop:
        for instant in integrator.stretch(latest, stimulus.next_corner(latest.time)):
            yield instant
        latest = instant


def _start(bench: Workbench, analysis: Transient, sources: Floats) -> _Instant:
    """A held circuit's columns show the currents that hold it."""
    held = None
    if analysis.uic:
        u, held = given_state(bench, sources)
    elif bench.deck.initial:
        u, held = held_at(bench, sources, bench.deck.initial)
    else:
        u = operating_point(bench, sources).u
    row, charges = bench.system(bench.circuit, sources).read(u)
    return _Instant(0.0, u, held or row, charges)


class _Past:
    """The instants since a corner, whose earlier slopes no longer hold."""

    def __init__(self, corner: _Instant) -> None:
        self.time = corner.time
        self.states = Trail(4, corner.time, corner.u)
        self._charges = Trail(2, corner.time, corner.charges)
        #: without the corner itself, where an inductor's voltage may jump
        self.watched: Trail | None = None

    def add(self, instant: _Instant, watched: Floats) -> None:
        self.time = instant.time
        self.states.add(instant.time, instant.u)
        self._charges.add(instant.time, instant.charges)
        if self.watched:
            self.watched.add(instant.time, watched)
        else:
            self.watched = Trail(3, instant.time, watched)

    def rates(self, time: float) -> Rates:
        """dQ/dt is the slope of the polynomial through the new charges and the last one or two."""
        charges, rate = self._charges, 1 / (time - self.time)
        if len(self.watched or ()) < 3:  # the error of BDF2 would not be known
            return Rates(rate, -rate * charges.latest)
        older = 1 / (time - charges.positions[1])
        line = charges.latest + charges.change(time)
        return Rates(rate + older, -rate * charges.latest - older * line)


class _Integrator:
    def __init__(self, bench: Workbench, stimulus: Stimulus) -> None:
        self._bench, self._stimulus = bench, stimulus
        self._error, self._step = StepError(bench.circuit), stimulus.max_step

    def stretch(self, start: _Instant, corner: float) -> Iterator[_Instant]:
        """The steps up to a corner. The first two wait until the third shows their error."""
        self._step = FIRST_STEP * min(self._step, self._stimulus.max_step, corner - start.time)
        past, waiting, rejections = _Past(start), [], 0
        while past.time < corner:
            step, left = min(self._step, self._stimulus.max_step), corner - past.time
            time = corner if left <= step * (1 + 1e-9) else past.time + min(step, left / 2)
            with solving(f"after time {past.time:g} s"):
                if rejections > MAX_REJECTIONS or time == past.time:
                    raise Diverged("the time step became too small")
            if instant := self._attempt(past, time):
                waiting.append(instant)
                if len(past.states) > 3 or time == corner:
                    yield from waiting
                    waiting, rejections = [], 0
                continue
            self._bench.statistics.cut_steps += 1
            rejections += 1
            if waiting:
                past, waiting, self._step = _Past(start), [], self._step / MAX_GROWTH**2

    def _attempt(self, past: _Past, time: float) -> _Instant | None:
        """Take a step if it meets the tolerances, and choose the length of the next try."""
        bench, step, rates = self._bench, time - past.time, past.rates(time)
        system = CircuitSystem(bench.circuit, bench.options, self._stimulus.at(time), rates)
        guess = past.states.latest
        if len(past.states) > 1 and bench.options.predictor != "none":
            guess = system.extrapolate(guess, past.states.change(time))
        try:
            u = bench.newton.solve(system, guess)
        except Diverged:
            self._step = step / 4
            return None
        instant = _Instant(time, u, *system.read(u))
        watched = self._error.watched(u, system.sources, instant.charges)
        growth = self._error.growth(past.watched, time, watched, rates.rate.real)
        self._step = step * min(max(0.8 * growth, 0.1), MAX_GROWTH)
        if growth < 1:
            return None
        past.add(instant, watched)
        return instant
