"""Backward differentiation formulas (BDF) of variable step and order, between two corners."""

from collections.abc import Iterator
from typing import NamedTuple

from dsim.analysis.step_error import StepError
from dsim.analysis.stimulus import Stimulus
from dsim.analysis.workbench import Workbench, solving
from dsim.arrays import Floats
from dsim.solver.extrapolation import Trail
from dsim.solver.newton import Diverged

FIRST_STEP = 0.01  # after a corner, as a share of the step that would be taken without one
SAFETY = 0.8  # of the step that would just meet the tolerance
MAX_GROWTH = {1: 2.4, 2: 2.4, 3: 1.6}  # from step to step, by order: the limits of stability
RESTART, MAX_REJECTIONS = 3, 40  # in a row
#: Newton's method stops when it may have left the error that a step is allowed, since its bound is
#: some ten times too high. Yet that is never more thermal voltages than these multiples of `reltol`
#: and of its tolerance for steady states.
BY_RELTOL, BY_TOLERANCE = 3, 3000


class Instant(NamedTuple):
    """A solution in time."""

    time: float
    u: Floats
    row: dict[str, complex]
    charges: Floats


class _Past:
    """The instants since a corner, whose earlier slopes no longer hold."""

    def __init__(self, corner: Instant, highest_order: int) -> None:
        self.corner = self.latest = corner
        self.order, self.steps, self._highest_order = 1, 0, highest_order
        self.states = Trail(4, corner.time, corner.u)
        self._charges = Trail(highest_order, corner.time, corner.charges)
        #: without the corner itself, where an inductor's voltage may jump
        self.watched: Trail | None = None

    def add(self, instant: Instant, watched: Floats) -> None:
        self.latest, self.steps = instant, self.steps + 1
        self.states.add(instant.time, instant.u)
        self._charges.add(instant.time, instant.charges)
        if self.watched:
            self.watched.add(instant.time, watched)
        else:
            self.watched = Trail(self._highest_order + 1, instant.time, watched)

    def formula(self, time: float) -> tuple[float, Floats]:
        """dQ/dt as `rate` * (Q - `start`): the slope of the polynomial through the last charges."""
        inverses = [1 / (time - earlier) for earlier in self._charges.positions[: self.order]]
        rate, start = sum(inverses), self._charges.latest
        for degree, term in zip(range(1, self.order), self._charges.terms(time), strict=False):
            start = start + sum(inverses[degree:]) / rate * term
        return rate, start


class Integrator:
    """Takes the longest steps that the tolerances and the stimulus allow."""

    def __init__(self, bench: Workbench, stimulus: Stimulus) -> None:
        self._bench, self._stimulus, self._step = bench, stimulus, stimulus.max_step
        deck = bench.deck
        may_resonate = deck.controlled or any(passive.kind == "l" for passive in deck.passives)
        self._highest_order = 2 if may_resonate else 3  # the third would feed a resonance
        self._error = StepError(bench.circuit, self._highest_order)

    def stretch(self, start: Instant, corner: float) -> Iterator[Instant]:
        """The steps up to a corner. The first two wait until the third shows their error.

        An error that shorter steps do not cure is a kink, or one in the last instant itself. So
        after a few rejections the formula starts anew, as at a corner.
        """
        self._step = FIRST_STEP * min(self._step, corner - start.time)
        past, waiting, rejections = _Past(start, self._highest_order), [], 0
        while (now := past.latest.time) < corner:
            step, left = self._step, corner - now
            time = corner if left <= step * (1 + 1e-9) else now + min(step, left / 2)
            if rejections > MAX_REJECTIONS or time == now:
                with solving(f"after time {now:g} s"):
                    raise Diverged("the time step became too small")
            if instant := self._attempt(past, time):
                waiting.append(instant)
                if past.steps > 2 or time == corner:
                    yield from waiting
                    waiting, rejections = [], 0
                continue
            self._bench.statistics.cut_steps += 1
            rejections += 1
            if waiting or rejections == RESTART:
                past = _Past(past.corner if waiting else past.latest, self._highest_order)
                waiting = []

    def _attempt(self, past: _Past, time: float) -> Instant | None:
        """Take a step if it meets the tolerances, and choose the next try's length and order."""
        bench, step = self._bench, time - past.latest.time
        system = bench.system(bench.circuit, self._stimulus.at(time))
        tolerance = self._newton_tolerance()
        rest_within = 0.0 if bench.newton.confirms else tolerance
        system = system.stepping(*past.formula(time), past.latest.charges, rest_within)
        guess = past.latest.u
        if past.steps and bench.options.predictor != "none":
            guess = system.extrapolate(guess, past.states.change(time))
        try:
            u = bench.newton.solve(system, guess, tolerance)
        except Diverged:
            self._step = step / 4
            return None
        instant = Instant(time, u, *system.read(u))
        watched = self._error.watched(u, system.sources, instant.charges)
        if past.watched and (growths := self._error.growths(past.watched, time, watched)):
            accepted = growths[past.order - 1] >= 1
            past.order, self._step = self._choose(growths[: past.order + accepted], step)
            if not accepted:
                return None
        past.add(instant, watched)
        return instant

    def _newton_tolerance(self) -> float:
        steady, reltol = self._bench.options.tolerance, self._bench.deck.options.reltol
        loosest = min(BY_RELTOL * reltol, BY_TOLERANCE * steady, 0.01)
        return max(min(self._error.finest, loosest), steady)

    def _choose(self, growths: list[float], step: float) -> tuple[int, float]:
        """The order that allows the longest step, and that step. Among equals, the most exact."""

        def length(order: int) -> float:
            growth = min(max(SAFETY * growths[order - 1], 0.1), MAX_GROWTH[order])
            return min(step * growth, self._stimulus.max_step)

        orders = range(min(len(growths), 2), len(growths) + 1)
        order = max(orders, key=lambda order: (length(order), growths[order - 1] ** (order + 1)))
        return order, length(order)
