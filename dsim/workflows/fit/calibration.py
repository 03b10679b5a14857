"""A deck with its measurements: finding the best values, and comparing at given ones."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from dsim.arrays import Floats
from dsim.errors import InputError, warn
from dsim.measured import BIASES, Measurement
from dsim.netlist import Deck
from dsim.solver.options import SolverOptions
from dsim.workflows.fit import POINTS, uncertainty
from dsim.workflows.fit.matching import matched
from dsim.workflows.fit.model import Mapper, Model, Values, simulated
from dsim.workflows.fit.objective import Objective
from dsim.workflows.fit.parameters import CV_OFFSET, free_parameters, is_file_offset
from dsim.workflows.fit.samples import sample_of
from dsim.workflows.fit.search import search, sketch
from dsim.workflows.fit.series import Series

#: In a long channel, a quasi-Fermi level falls by only 0.01 kT along an edge whose current is read.
SOLVER = SolverOptions(tolerance=5e-5)
SKETCH_POINTS = 54  # of all currents together, while a fit is far from its end
FEWEST = 16  # of each file
USUAL_TRIALS = 28  # of a fit, to tell how far it has come

Details = dict[str, Any]


class Calibration:
    """A deck with its measurements, checked and ready. `bounds` name what is free."""

    def __init__(
        self,
        deck: Deck,
        data: Sequence[Measurement],
        bounds: Mapping[str, Sequence[float]],
        transistor: str | None = None,
        solver: SolverOptions | None = None,
        points: int = POINTS,
    ) -> None:
        if points < 1:
            raise InputError(f"points must be a whole number from 1 up, not {points}")
        self._points = int(points)
        self.deck, self.solver = deck, solver or SOLVER
        self.free = free_parameters(deck, bounds, data)
        names = [p.name for p in self.free]
        self.series = matched(deck, deck.transistor(transistor), data, names)
        self._fixed = {CV_OFFSET: deck.parameter_values.get(CV_OFFSET, 0.0)}

    def optimised(
        self, mapper: Mapper, start: Values, report: Callable[[Details, float], None]
    ) -> Details:
        """From the deck's values or those in `start`. `report` gets the best after each trial."""
        begin, trials = np.array([p.position(start.get(p.name, p.start)) for p in self.free]), 0

        def told(positions: Floats, misfit: float) -> None:
            nonlocal trials
            trials += 1
            best = {"parameters": uncertainty.estimates(self.free, positions), "misfit": misfit}
            report(best, trials / max(USUAL_TRIALS, trials + 2))

        objective, exact, rough = self._sampled(min(SKETCH_POINTS, self._points), mapper, begin)
        if rough is not exact:
            begin = sketch(objective, exact, rough, begin, told)
        objective, exact, rough = self._sampled(self._points, mapper, begin)
        found = search(objective, exact, rough, begin, told)
        spread = uncertainty.covariance(found.jacobian, found.residuals)
        return {
            "parameters": uncertainty.estimates(self.free, found.positions, spread),
            "misfit": objective.misfit(found.residuals),
            "trade_offs": uncertainty.trade_offs(self.free, spread),
        }

    def _sampled(self, points: int, mapper: Mapper, at: Floats) -> tuple[Objective, Model, Model]:
        """With a model on the full mesh, and one on a coarse mesh if there is any."""
        usable = [one for one in self.series if one.used.any() and one.data.weight]
        if not usable:
            raise InputError("no measured point is left to fit")
        currents = sum(one.quantity == "id" for one in usable)
        samples = [sample_of(one, max(points // max(currents, 2), FEWEST)) for one in usable]
        objective, exact = (
            Objective(samples, self.free, self._fixed),
            Model(samples, self.solver, mapper),
        )
        rough = Model(samples, self.solver, mapper, coarse_at=objective.values(at))
        return objective, exact, rough if rough.is_coarse else exact

    def compared(self, mapper: Mapper, values: Values) -> tuple[dict[str, Any], list[Details]]:
        """The columns with a row for every measured point, and the errors of each series."""
        zero = {p.name: 0.0 for p in self.free if is_file_offset(p.name)}
        found = simulated(self.series, {**zero, **self._fixed, **values}, self.solver, mapper)
        parts, errors = [], []
        for one, simulation in zip(self.series, found, strict=True):
            if failed := np.isnan(simulation).sum():
                warn(f"{failed} point(s) of {one.data.name} have no solution", None)
            parts.append(_columns(one, simulation))
            errors.append(_errors(one, simulation))
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}, errors


def _columns(series: Series, simulation: Floats) -> dict[str, Any]:
    data, count = series.data, len(simulation)
    return {
        "file": np.full(count, data.name),
        "curve": data.curve,
        "quantity": np.full(count, series.quantity),
        "measured": series.measured,
        "simulated": simulation,
        **dict(zip(BIASES, data.bias.T, strict=True)),
        "left_out": series.left_out,
    }


def _errors(series: Series, simulation: Floats) -> Details:
    data = series.data
    reasons, counts = np.unique(series.left_out[~series.used], return_counts=True)
    return {
        "file": data.name,
        "quantity": series.quantity,
        "width": series.width,
        "length": data.length,
        "temperature": data.temperature,
        "points": len(simulation),
        "left_out": dict(zip(reasons.tolist(), counts.tolist(), strict=True)),
        "rms": series.scores(simulation),
    }
