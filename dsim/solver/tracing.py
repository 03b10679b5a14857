"""Following a curve of solutions where it is vertical or turns back.

There the sources cannot say which point is meant. The length of the curve in a plot of a few
gauges, such as a voltage and a current, takes their place (pseudo-arclength continuation). The
position of the sources on their line becomes one more unknown.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from dsim.arrays import Floats
from dsim.solver.continuation import DrivenSystem
from dsim.solver.linear import LinearSolver
from dsim.solver.newton import Diverged, Newton

FIRST_STRIDE, LONGEST_STRIDE, SHORTEST_STRIDE = 0.3, 2.0, 1e-3  # in the plot
SHARPEST_BEND = 0.5  # the cosine of the angle by which the curve may turn in one stride
MAX_ITERATIONS = 10
CLOSE = 1e-3  # a Newton step this small leaves an error of about its square

Gauges = Callable[[Floats], tuple[Floats, Floats]]  # their values and gradients in a state


class Place(NamedTuple):
    """A solution `u`, for the sources at a `position` on their line."""

    u: Floats
    position: float
    reading: Floats  # of the gauges
    heading: Floats  # the unit tangent in their plot
    forward: bool  # whether the position rises that way


class Tracer:
    """Goes along the curve from the solution `u` at position 0 until it `arrived` at position 1.

    Everything here raises Diverged if it fails.
    """

    def __init__(
        self, newton: Newton, system: Callable[[float], DrivenSystem], u: Floats, gauges: Gauges
    ) -> None:
        self._newton, self._system, self._gauges = newton, system, gauges
        self._linear = LinearSolver(newton.statistics, reuse=False)
        self._pull = system(0).linearize(u)[0] - system(1).linearize(u)[0]
        reading, gradients = gauges(u)
        tangent = gradients @ self._directions(system(0), u)[1]
        self.place = Place(u, 0.0, reading, tangent / np.linalg.norm(tangent), forward=True)
        self._stride, self._iterations, self.arrived = FIRST_STRIDE, 0, False

    def advance(self) -> None:
        """Move to the next `place`."""
        while self._stride > SHORTEST_STRIDE:
            try:
                place = self._solve(self.place, self._stride)
                if place.position >= 1:
                    place, self.arrived = self._land(place), True
            except Diverged:
                self._newton.statistics.cut_steps += 1
                self._stride /= 3
            else:
                growth = 2.0 if self._iterations <= 4 else 1.2
                self.place, self._stride = place, min(self._stride * growth, LONGEST_STRIDE)
                return
        raise Diverged("the curve cannot be followed")

    def turning_point(self, before: Place, after: Place) -> Place:
        """The last place that still leads forward, between two neighbours, by bisection."""
        with suppress(Diverged):  # which leaves it a little less exact
            for _ in range(5):
                middle = self._solve(before, before.heading @ (after.reading - before.reading) / 2)
                before, after = (middle, after) if middle.forward else (before, middle)
        return before

    def _land(self, beyond: Place) -> Place:
        """The solution at position 1, which lies between the present place and one beyond."""
        start, system = self.place, self._system(1)
        share = (1 - start.position) / (beyond.position - start.position)
        u = self._newton.solve(system, system.extrapolate(start.u, share * (beyond.u - start.u)))
        reading = self._gauges(u)[0]
        if not -CLOSE < start.heading @ (reading - start.reading) < self._stride + CLOSE:
            raise Diverged("the solution is on another part of the curve")
        return beyond._replace(u=u, position=1.0, reading=reading)

    def _solve(self, start: Place, stride: float) -> Place:
        """Newton's method for the state and the position that lie a stride ahead."""
        u, position = start.u, start.position
        for iteration in range(MAX_ITERATIONS):
            self._iterations = iteration + 1
            self._newton.statistics.newton_iterations += 1
            system = self._system(position)
            correction, response = self._directions(system, u)
            reading, gradients = self._gauges(u)
            tangent, corrected = gradients @ response, reading + gradients @ correction
            rate = start.heading @ tangent
            shift = (stride - start.heading @ (corrected - start.reading)) / rate
            step, position = correction + shift * response, position + shift
            if not np.isfinite(step).all():
                break
            u = system.advance(u, step) if iteration else system.extrapolate(u, step)
            if iteration and abs(step).max() < CLOSE:
                heading = np.sign(rate) * tangent / np.linalg.norm(tangent)
                if heading @ start.heading < SHARPEST_BEND:
                    break
                return Place(u, position, corrected + shift * tangent, heading, rate > 0)
        raise Diverged("the stride is too long")

    def _directions(self, system: DrivenSystem, u: Floats) -> list[Floats]:
        """Newton's step at a fixed position, and the state's derivative by the position."""
        residual, jacobian = system.linearize(u)
        if not np.isfinite(residual).all():
            raise Diverged("the residual is not finite")
        try:
            pushes = -residual, self._pull
            return [self._linear.solve(jacobian, push / jacobian.scale)[0] for push in pushes]
        except LinAlgError as error:
            raise Diverged(str(error)) from None
