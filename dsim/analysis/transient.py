"""`.tran`: variable-step BDF2, restarted by backward Euler at each corner of a source."""

import math
from collections.abc import Iterator


from dsim.analysis.initial import given_state, held_at, operating_point
from dsim.analysis.point import Point
from dsim.analysis.step_error import StepError
from dsim.analysis.workbench import Workbench, solving
from dsim.arrays import Floats
from dsim.circuit import CircuitSystem
from dsim.discrete import Rates
from dsim.netlist import Transient
from dsim.netlist.waveforms import Sine
from dsim.solver.extrapolation import Trail
from dsim.solver.newton import Diverged

RESOLUTION = 1e-13  # of a time, relative to itself: corners closer than this are one
FIRST_STEP = 1e-2  # of the step that would be taken if there were no corner
MAX_GROWTH = 2.0  # BDF2 is stable up to 1 + sqrt(2)
MAX_REJECTIONS = 40  # in a row
STEPS_IN_A_PERIOD = 16  # at least, of a sine: fewer could miss it altogether


class Stimulus:
    """The sources against time."""

    def __init__(self, bench: Workbench, analysis: Transient) -> None:
        self._constant, self._stop = bench.circuit.dc_values, analysis.stop
        self._start = analysis.start
        self._waveforms = {
            k: source.waveform.within(analysis.step, analysis.stop)
            for k, source in enumerate(bench.deck.sources)
            if source.waveform
        }
        usual = min(analysis.step, (analysis.stop - analysis.start) / 50)
        sines = [w for w in self._waveforms.values() if isinstance(w, Sine)]
        limits = [1 / (STEPS_IN_A_PERIOD * abs(sine.frequency)) for sine in sines]
        self.max_step = min([analysis.max_step or usual, *limits])

    def at(self, time: float) -> Floats:
        values = self._constant.copy()
        for k, waveform in self._waveforms.items():
            values[k] = waveform.value(time)
        return values

    def next_corner(self, time: float) -> float:
        after = time * (1 + RESOLUTION)
        corners = [waveform.next_corner(after) for waveform in self._waveforms.values()]
        corner = min([*corners, self._start if self._start > after else math.inf])
        return corner if corner * (1 + RESOLUTION) < self._stop else self._stop


def transient_points(bench: Workbench, analysis: Transient) -> Iterator[Point]:
    """A point for every accepted step from the start time on."""
    stimulus = Stimulus(bench, analysis)
    with solving("at the start of the transient"):
        u, row = _start(bench, analysis, stimulus.at(0.0))
    if analysis.start == 0:
        yield Point({"time": 0.0} | row, 0.0, bench.circuit, u)
    integrator = _Integrator(bench, stimulus, u)
    while integrator.time < analysis.stop:
        corner = stimulus.next_corner(integrator.time)
        integrator.restart(corner)
        while integrator.time < corner:
            with solving(f"after time {integrator.time:g} s"):
                row = integrator.step_towards(corner)
            if (time := integrator.time) * (1 + RESOLUTION) >= analysis.start:
                yield Point({"time": time} | row, time / analysis.stop, bench.circuit, integrator.u)


def _start(
    bench: Workbench, analysis: Transient, sources: Floats
) -> tuple[Floats, dict[str, complex]]:
    if analysis.uic:
        return given_state(bench, sources)
    if bench.deck.initial:
        return held_at(bench, sources, bench.deck.initial)
    u = operating_point(bench, sources).u
    return u, bench.system(bench.circuit, sources).read(u).row


class _Integrator:
    def __init__(self, bench: Workbench, stimulus: Stimulus, u: Floats) -> None:
        self._bench, self._stimulus = bench, stimulus
        self.time, self.u, self._step = 0.0, u, stimulus.max_step
        sources = stimulus.at(0.0)
        self._charges = bench.system(bench.circuit, sources).read(u).charges
        self._error = StepError(bench.circuit)
        self._watched = self._error.watched(u, sources, self._charges)
        bench.newton.linear.forget()

    def restart(self, corner: float) -> None:
        """Forget the past, whose slopes no longer hold."""
        self._step = FIRST_STEP * min(self._step, corner - self.time)
        self._states = Trail(4, self.time, self.u)
        self._past_charges = Trail(2, self.time, self._charges)
        self._past_watched = Trail(3, self.time, self._watched)

    def step_towards(self, corner: float) -> dict[str, complex]:
        """Take one step that meets the tolerances, and return its result columns."""
        for _ in range(MAX_REJECTIONS):
            step, left = min(self._step, self._stimulus.max_step), corner - self.time
            time = corner if left <= step * (1 + 1e-9) else self.time + min(step, left / 2)
            step = time - self.time
            if step <= RESOLUTION * time:
                break
            system = self._system(time)
            try:
                u = self._bench.newton.solve(system, self._guess(system, time))
            except Diverged:
                self._bench.statistics.cut_steps += 1
                self._step = step / 4
                continue
            row, charges = system.read(u)
            watched = self._error.watched(u, system.sources, charges)
            growth = self._error.growth(self._past_watched, time, watched, system.rates.rate.real)
            self._step = step * min(max(0.8 * growth, 0.1), MAX_GROWTH)
            if growth < 1:
                self._bench.statistics.cut_steps += 1
                continue
            self.time, self.u, self._charges, self._watched = time, u, charges, watched
            self._states.add(time, u)
            self._past_charges.add(time, charges)
            self._past_watched.add(time, watched)
            return row
        raise Diverged("the time step became too small")

    def _system(self, time: float) -> CircuitSystem:
        """dQ/dt is the slope of the polynomial through the new charges and the last one or two."""
        past = self._past_charges
        rate, history = 1 / (time - self.time), -self._charges / (time - self.time)
        if len(self._past_watched) > 2:  # with fewer points the error of BDF2 is not known
            (change,) = past.terms(time)
            older = 1 / (time - past.positions[1])
            rate, history = rate + older, history - older * (self._charges + change)
        bench = self._bench
        return CircuitSystem(
            bench.circuit, bench.options, self._stimulus.at(time), Rates(rate, history)
        )

    def _guess(self, system: CircuitSystem, time: float) -> Floats:
        if len(self._states) < 2 or self._bench.options.predictor == "none":
            return self.u
        return system.extrapolate(self.u, self._states.change(time))
