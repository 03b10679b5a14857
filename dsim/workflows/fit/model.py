"""The simulations behind a set of measured points, gathered into a task for each fixture."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.measured import CAPACITANCES
from dsim.solver.options import SolverOptions
from dsim.workflows.fit.fixture import GATE, Fixture
from dsim.workflows.fit.parameters import Free, is_offset
from dsim.workflows.fit.samples import Sample
from dsim.workflows.fit.series import GATE_PAD, Series
from dsim.workflows.fit.solving import Solved, Task, differentiate, observe, solve

#: Calls a function on each task, perhaps in other processes, and gives the results in order.
Mapper = Callable[[Callable[[Task], Any], list[Task]], list[Any]]
Values = Mapping[str, float]


class _Point(NamedTuple):
    bias: tuple[float, ...]
    charges: bool
    offset: str | float


class Plan:
    """The points of some series. Those that several share, as cgg and cgc do, are solved once."""

    def __init__(self, wanted: Sequence[tuple[Series, Floats]], solver: SolverOptions) -> None:
        self._solver = solver
        self._points: dict[Fixture, dict[_Point, int]] = defaultdict(dict)
        self._places: list[tuple[Fixture, Ints]] = []
        for series, biases in wanted:
            known, charges = self._points[series.fixture], series.quantity in CAPACITANCES
            points = [_Point(tuple(bias), charges, series.offset) for bias in biases.tolist()]
            for k in _tour(biases):
                known.setdefault(points[k], len(known))
            self._places.append((series.fixture, np.array([known[point] for point in points])))

    def tasks(self, values: Values) -> list[Task]:
        """One for each fixture. `values` must hold every offset that is named."""
        own = {name: value for name, value in values.items() if not is_offset(name)}
        tasks = []
        for fixture, points in self._points.items():
            bias, charges, offsets = zip(*points, strict=True)
            shifted = np.array(bias)
            shifted[:, GATE_PAD] += [values[v] if isinstance(v, str) else v for v in offsets]
            tasks.append(
                Task(
                    fixture=fixture,
                    values=own,
                    solver=self._solver,
                    bias=shifted,
                    charges=np.array(charges),
                )
            )
        return tasks

    def for_each_series(self, of_tasks: Sequence[Floats]) -> list[Floats]:
        by_fixture = dict(zip(self._points, of_tasks, strict=True))
        return [by_fixture[fixture][places] for fixture, places in self._places]


def _tour(biases: Floats) -> list[int]:
    """An order that runs through every other curve backwards, so that none starts with a leap."""
    steps = np.diff(biases, axis=0)
    swept = np.count_nonzero(steps, axis=0).argmax()
    stepped = abs(np.delete(steps, swept, axis=1)).max(1, initial=0) > 2e-3
    curves = np.split(np.arange(len(biases)), np.flatnonzero(stepped) + 1)
    return [k for number, rows in enumerate(curves) for k in rows[:: -1 if number % 2 else 1]]


class Trial(NamedTuple):
    """The samples' `errors` at some values; NaN where a point has no solution."""

    values: Values
    errors: Floats
    solved: list[Solved]


class Model:
    """The samples' errors as a function of the parameters.

    With `coarse_at`, automatic meshes are coarse, and keep their numbers of lines at those values.
    """

    def __init__(
        self,
        samples: list[Sample],
        solver: SolverOptions,
        mapper: Mapper,
        coarse_at: Values | None = None,
    ) -> None:
        self._samples, self._map = samples, mapper
        self._plan = Plan([(sample.series, sample.bias) for sample in samples], solver)
        self._fixtures = (
            [task.fixture.coarsened(task.values) for task in self._plan.tasks(coarse_at)]
            if coarse_at
            else []
        )
        self.is_coarse = any(fixture.coarse for fixture in self._fixtures)

    def at(self, values: Values, near: Trial | None = None, persist: bool = False) -> Trial:
        """It starts from the solutions of a `near` trial, which may be another model's.

        Unless it is to `persist`, it gives up at a point that had a solution there and has none.
        """
        tasks = self._tasks(values, near, is_trial=bool(near) and not persist)
        solved = self._longest_first(solve, tasks)
        pairs = zip(self._samples, self._readings(solved), strict=True)
        return Trial(values, np.concatenate([sample.errors(own) for sample, own in pairs]), solved)

    def slopes(self, trial: Trial, free: Sequence[Free]) -> Floats:
        """Of the errors by the values."""
        scales = {
            p.name: 0.0 if p.is_logarithmic else p.high - p.low
            for p in free
            if not is_offset(p.name)
        }
        scales |= {GATE: 1.0} if len(scales) < len(free) else {}
        tasks = self._tasks(trial.values, trial, scales=scales)
        found = self._plan.for_each_series(self._longest_first(differentiate, tasks))
        readings, blocks = self._readings(trial.solved), []
        for sample, at_values, at_pads in zip(self._samples, readings, found, strict=True):
            columns = dict(zip(scales, sample.slopes(at_values, at_pads).T, strict=True))
            columns[str(sample.series.offset)] = columns.get(GATE, 0.0)
            nothing = np.zeros(len(sample.share))
            blocks.append(np.transpose([columns.get(p.name, nothing) for p in free]))
        return np.nan_to_num(np.vstack(blocks))

    def _readings(self, solved: list[Solved]) -> list[Floats]:
        return self._plan.for_each_series([one.readings for one in solved])

    def _longest_first(self, function: Callable[[Task], Any], tasks: list[Task]) -> list[Any]:
        """So that the cores end together. The results are in the given order."""
        order = np.argsort([-len(task.bias) for task in tasks], kind="stable")
        results = self._map(function, [tasks[k] for k in order])
        return [results[k] for k in np.argsort(order)]

    def _tasks(self, values: Values, near: Trial | None, **how: Any) -> list[Task]:
        tasks = [replace(task, **how) for task in self._plan.tasks(values)]
        for k, fixture in enumerate(self._fixtures):
            tasks[k] = replace(tasks[k], fixture=fixture)
        for k, solved in enumerate(near.solved if near else ()):
            tasks[k] = replace(tasks[k], states=solved.states)
        return tasks


_CHUNK = 700  # points; the parts of a long task can go to different cores


def simulated(
    series: Sequence[Series], values: Values, solver: SolverOptions, mapper: Mapper
) -> list[Floats]:
    """Each series at all its points, on the deck's own mesh."""
    plan = Plan([(one, one.data.bias) for one in series], solver)
    parts = [
        [
            replace(task, bias=task.bias[rows], charges=task.charges[rows])
            for rows in np.array_split(np.arange(len(task.bias)), -(-len(task.bias) // _CHUNK))
        ]
        for task in plan.tasks(values)
    ]
    done = iter(mapper(observe, [part for of_task in parts for part in of_task]))
    readings = plan.for_each_series([np.vstack([next(done) for _ in of]) for of in parts])
    return [one.reading(at_pads) for one, at_pads in zip(series, readings, strict=True)]
