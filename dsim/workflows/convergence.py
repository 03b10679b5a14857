"""The experiments of section 4.6 of Gates's report: one sweep, solved in several ways."""

import logging
import math
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dsim.analysis.steady import steady_points
from dsim.analysis.workbench import Workbench
from dsim.deck import read_deck
from dsim.errors import ConvergenceError, InputError
from dsim.netlist import Deck, Sweep
from dsim.netlist.analyses import steady_by_name
from dsim.results import Result, Statistics
from dsim.results.steps import Progress, Step, as_part, collect, unwatched
from dsim.shipped import shipped_folder
from dsim.solver.options import SolverOptions

PLAIN = SolverOptions(plain_newton=True, predictor="euler", record_residuals=True)
#: By name: the changes to the solver's options, and to the device's models.
VARIANTS: dict[str, tuple[dict[str, Any], dict[str, str]]] = {
    "complete": ({}, {}),
    "no_mobility_derivatives": ({"mobility_derivatives": False}, {}),
    "euler_without_mobility": ({"predictor_mobility_terms": False}, {}),
    "no_prediction": ({"predictor": "none"}, {}),
    "hybrid": ({}, {"surfmodel": "hybrid", "reference": "interface"}),
    "local": ({}, {"surfmodel": "local", "reference": "interface"}),
    "local_current_reference": ({}, {"surfmodel": "local", "reference": "current"}),
}
COMPARED_WITH = {"local_current_reference": "local"}  # all others: with `complete`
BUDGET = 20  # times the iterations of `complete`, after which another variant is given up
DRAIN_VOLTAGES = {"linear": "0.05", "saturation": "5"}
ON_STATE = 0.01  # of the largest drain current


@dataclass
class Trial:
    """What one variant made of one sweep.

    The lists have an entry for each solved point, and `runs` has one for a failed point too.
    """

    variant: str
    points: int
    statistics: Statistics
    seconds: float = 0.0
    outcome: str = "converged"
    currents: list[list[float]] = field(default_factory=list)  # into each device's first terminal
    runs: list[list[list[float]]] = field(default_factory=list)  # residuals of each Newton run
    iterations: list[int] = field(default_factory=list)

    def row(self, others: Sequence["Trial"]) -> dict[str, Any]:
        """The counts, and the largest relative change from its counterpart's on-state currents."""
        counterpart = COMPARED_WITH.get(self.variant, "complete")
        reference = next(other for other in others if other.variant == counterpart)
        counts = self.statistics
        shared = min(len(self.currents), len(reference.currents))
        ours, theirs = np.array(self.currents[:shared]), np.array(reference.currents[:shared])
        on = abs(theirs) > ON_STATE * abs(theirs).max(initial=0)
        return {
            "variant": self.variant,
            "points": self.points,
            "iterations": counts.newton_iterations,
            "factorizations": counts.factorizations,
            "cut_steps": counts.cut_steps,
            "failures": self.points - len(self.currents),
            "seconds": self.seconds,
            "current_change": float(abs(ours[on] / theirs[on] - 1).max()) if on.any() else None,
            "outcome": self.outcome,
        }


def convergence(regions: Mapping[str, Deck], progress: Progress = unwatched) -> Result:
    """A row for each variant in each region, which is a deck with one steady analysis.

    The details hold, by region and variant, the residuals and iterations of each point.
    """
    histories: dict[str, dict[str, Any]] = {region: {} for region in regions}

    def steps() -> Iterator[Step]:
        for region, deck in regions.items():
            sweeps, done = getattr(deck.analyses[0], "sweeps", ()), []
            for trial in trials(deck, sweeps, as_part(progress, region, 0, 1)):
                done.append(trial)
                histories[region][trial.variant] = {
                    "residuals": trial.runs,
                    "iterations": trial.iterations,
                }
                row = {"region": region} | trial.row(done)
                yield Step(region, len(done) / len(variants_of(deck)), row)

    deck = next(iter(regions.values()))
    if len(variants_of(deck)) < len(VARIANTS):
        logging.getLogger("dsim").info("the deck has no channel, so no mobility laws are compared")
    return collect(steps(), Result("convergence", (), {}, deck.title, details=histories), progress)


def regions_of(deck: Deck) -> dict[str, Deck]:
    """Each steady analysis of a deck, by its usual name."""
    steady = {
        name: analysis
        for name, analysis in steady_by_name(deck.analyses).items()
        if not analysis.changes_circuit
    }
    if not (steady and deck.transistors):
        raise InputError("the deck needs a transistor, and an .op or a .dc of sources to try it on")
    return {name: replace(deck, analyses=(analysis,)) for name, analysis in steady.items()}


def shipped_regions(params: Mapping[str, str] | None = None, **changes: Any) -> dict[str, Deck]:
    """The report's 2 um NMOS, linear and saturated. The arguments are those of `read_deck`."""
    if "vd" in (params := dict(params or {})):
        raise InputError("the two regions set vd themselves; to choose it, name a deck")
    path = shipped_folder() / "decks" / "nmos_transfer.cir"
    return {
        region: regions_of(read_deck(path, params=params | {"vd": drain}, **changes))["dc"]
        for region, drain in DRAIN_VOLTAGES.items()
    }


def variants_of(deck: Deck) -> list[str]:
    """The names of those that apply: without a channel, there is no law to change."""
    has_channel = any(transistor.device.channels for transistor in deck.transistors)
    return [name for name, (_, models) in VARIANTS.items() if has_channel or not models]


def trials(
    deck: Deck, sweeps: tuple[Sweep, ...], progress: Progress = unwatched
) -> Iterator[Trial]:
    """Each variant in turn, `complete` first. One that fails says so in its `outcome`."""
    deck = replace(deck, options=replace(deck.options, cv_frequency=None))
    names, points = variants_of(deck), math.prod(len(sweep.values) for sweep in sweeps)
    tried: dict[object, Trial] = {}
    limit = math.inf
    for done, name in enumerate(names):
        options, changed = (
            replace(PLAIN, **VARIANTS[name][0]),
            _with_models(deck, VARIANTS[name][1]),
        )
        setup = options, *(transistor.device.models for transistor in changed.transistors)
        if setup not in tried:  # the deck's own law is usually one of the variants
            _warm_up(changed)
            tried[setup] = Trial(name, points, _Budget(limit=limit))
            for fraction in _attempt(tried[setup], changed, sweeps, options):
                progress(Step(name, (done + fraction) / len(names)))
        if not done:
            limit = BUDGET * max(tried[setup].statistics.newton_iterations, PLAIN.max_iterations)
        yield replace(tried[setup], variant=name)


def _with_models(deck: Deck, models: dict[str, Any]) -> Deck:
    """A device without a channel has no law to change."""
    return deck.with_devices(
        lambda one: replace(one, models=replace(one.models, **models)) if one.channels else one
    )


@dataclass
class _Budget(Statistics):
    """Counts that end the work once it has taken too many iterations, even within a point."""

    limit: float = math.inf

    def timing(self, task: str) -> AbstractContextManager[None]:  # type: ignore[override]
        if self.newton_iterations > self.limit:
            raise ConvergenceError(f"given up after {BUDGET} times the iterations of complete")
        return super().timing(task)


def _attempt(
    trial: Trial, deck: Deck, sweeps: tuple[Sweep, ...], options: SolverOptions
) -> Iterator[float]:
    """Fill in the trial, yielding the share of it that is done."""
    counts, start = trial.statistics, time.perf_counter()
    try:
        for point in steady_points(Workbench(deck, options, counts), sweeps):
            trial.currents.append([point.values[t.current_columns[0]] for t in deck.transistors])
            trial.iterations.append(counts.newton_iterations - sum(trial.iterations))
            trial.runs.append(counts.residuals)
            counts.residuals = []
            yield point.progress
    except ConvergenceError as error:
        trial.outcome = str(error)
        trial.runs.append(counts.residuals)
    trial.seconds = time.perf_counter() - start - counts.seconds.get("setup", 0.0)


def _warm_up(deck: Deck) -> None:
    """Load the compiled kernels, so that no variant's time includes that."""
    gentle = (replace(s, dc=1e-3 * (s.kind == "v")) for s in deck.sources)
    bench = Workbench(replace(deck, sources=tuple(gentle), nodeset={}), PLAIN, _Budget(limit=1))
    with suppress(ConvergenceError):
        next(steady_points(bench, ()))
