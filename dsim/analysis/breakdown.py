"""Steady states with impact ionisation, whose curves can rise vertically and snap back."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError

from dsim.analysis.loading import Loading, ionising
from dsim.arrays import Floats
from dsim.circuit import Circuit
from dsim.errors import warn
from dsim.solver.continuation import Continuation, DrivenSystem
from dsim.solver.newton import Diverged, Newton, System
from dsim.solver.tracing import Place, Tracer

# A step may have left its branch if a current changed by more than this factor, and the guess was
# out by more than so many thermal voltages.
LEAP, SURPRISE = 3.0, 2.0
# A prediction is trusted up to this multiple of the contacts' change, and so many thermal voltages.
GAIN, SLACK = 3.0, 10.0
RIPPLE = 0.05  # a curve that takes back less than this share of the sources is merely steep
MAX_PLACES = 300  # along one traced piece of the curve
# After losing the curve so often, a sweep stops if ionisation multiplies the current by so much.
MAX_LOST, BROKEN_DOWN = 3, 10.0


class Breakdown(Exception):
    """The curve ends here for these sources. No shorter step would help."""


class Leap(Diverged):
    """Newton's method has found a root, but it may be on another branch."""


class AvalanchePath(Continuation):
    """Stays on one curve. Where that turns back, it says so and follows it, or it stops."""

    def __init__(
        self,
        newton: Newton,
        system: Callable[[Floats], DrivenSystem],
        u: Floats,
        sources: Floats,
        circuit: Circuit,
    ) -> None:
        super().__init__(newton, system, u, sources)
        self._devices = [Loading(circuit, instance) for instance in ionising(circuit)]
        # A lone device that is driven by a current is traced faster than it is stepped.
        self._eager = len(circuit.transistors) == 1 and not self._devices[0].held
        self._traced = False  # was the latest step
        self._lost = 0  # how often the curve could not be traced
        self._start = u, sources

    def _change(self, system: DrivenSystem, position: float) -> Floats:
        """Where ionisation sets in, a density may grow by 1e60 times itself, but not by e^1e60."""
        change = super()._change(system, position)
        usual = GAIN * max(abs(change[device.contacts]).max() for device in self._devices) + SLACK
        within = np.clip(change, -usual, usual)
        return within + np.copysign(np.log1p(abs(change - within)), change)

    def _solve(self, system: DrivenSystem, guess: Floats) -> Floats:
        u = super()._solve(system, guess)
        if self._leaps(guess, u):
            raise Leap("the solution leaps to another branch")
        self._traced = False
        return u

    def _leaps(self, guess: Floats, u: Floats) -> bool:
        for device in self._devices:
            if abs(u - guess)[device.unknowns].max() > SURPRISE:
                low, high = sorted([device.current(self.u), device.current(u)])
                if high > LEAP * low and (device.ionised(u) or device.ionised(self.u)):
                    return True
        return False

    def _rescue(self, sources: Floats, failure: Diverged) -> Floats:
        device = max(self._devices, key=lambda device: device.ionised(self.u))
        steep = self._traced or self._branch_ended or isinstance(failure, Leap)
        if not (self._eager or (steep and device.ionised(self.u))):
            return self._settle(sources, failure)
        u, snapback = self._trace(device, sources)
        self._traced = u is not None
        if snapback and device.held:
            cure = f"to follow it, drive {device.name} with a current source or through a resistor"
            raise Breakdown(f"{snapback}; {cure}")
        if u is None:
            self._eager, self._lost = False, self._lost + (not snapback)
            if self._lost == MAX_LOST:
                self._lost = 0
                self._stop_if_broken_down(device)
            try:
                u = self._settle(sources, failure)
            except Diverged:
                if snapback and self._branch_ended:
                    raise Breakdown(f"{snapback}, and the circuit does not settle") from None
                raise
        if snapback:
            cure = "a current source or a larger resistor would show the part in between"
            warn(f"{snapback}, so the sweep jumps; {cure}", None)
        return u

    def _settle(self, sources: Floats, failure: Diverged) -> Floats:
        """Time steps would only repeat a leap."""
        if isinstance(failure, Leap):
            raise failure
        return super()._rescue(sources, failure)

    def _stop_if_broken_down(self, device: Loading) -> None:
        """Far into breakdown, a dense plasma may have no smooth curve at all."""

        def without_ionisation(sources: Floats) -> Any:
            system: System = self._system(sources)
            while simpler := system.simpler():
                system = simpler
            return system

        u, sources = self._start
        with suppress(Diverged):
            u = self._newton.solve(without_ionisation(sources), u)
            plain = Continuation(self._newton, without_ionisation, u, sources)
            plain.move_to(self.sources)
            if device.current(self.u) > BROKEN_DOWN * device.current(plain.u):
                raise Breakdown(
                    f"{device.name} breaks down at {device.describe(self.u, self.sources)} or "
                    f"before: it would carry {device.current(plain.u):.2g} A without impact "
                    f"ionisation, and its curve cannot be followed further"
                )

    def _trace(self, device: Loading, target: Floats) -> tuple[Floats | None, str]:
        """Follow the device's curve until the sources reach the target.

        Returns the state there, if it was reached, and the words for a snapback on the way.
        A device that is held by voltage sources is followed no further than that.
        """
        change = target - self.sources

        def sources(position: float) -> Floats:
            return self.sources + position * change

        turn: Place | None = None  # the farthest at which the curve has turned back
        snapback = ""
        with suppress(Diverged, LinAlgError), np.errstate(all="ignore"):
            gauges = device.gauges(self.u)
            tracer = Tracer(self._newton, lambda at: self._system(sources(at)), self.u, gauges)
            for _ in range(MAX_PLACES):
                before = tracer.place
                tracer.advance()
                place = tracer.place
                if tracer.arrived:
                    return place.u, snapback
                if before.forward and not place.forward and not snapback:
                    if not (device.held or device.falls(place.u)):
                        break  # the circuit turns back, as a latch does, and not the device
                    latest = tracer.turning_point(before, place)
                    turn = turn if turn and turn.position > latest.position else latest
                if turn and not snapback:
                    lost = (turn.position - place.position) * abs(change)
                    if (lost > RIPPLE * abs(sources(turn.position))).any():
                        rising = device.current(place.u) > device.current(turn.u)
                        event = "breaks down" if rising else "drops out of breakdown"
                        where = device.describe(turn.u, sources(turn.position))
                        snapback = f"{device.name} {event} at {where}, where its curve turns back"
                if snapback and device.held:
                    break
        return None, snapback
