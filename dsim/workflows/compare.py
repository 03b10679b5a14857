"""A sweep beside the ballistic limit and the double-gate compact model."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from dsim.analysis import Simulation, axes
from dsim.compact.double_gate import MobilityFit
from dsim.errors import InputError, warn
from dsim.extract.comparison import Comparison
from dsim.netlist import DC, Deck, OperatingPoint
from dsim.netlist.analyses import steady_by_name
from dsim.results import Result
from dsim.results.steps import Progress, Step, collect, unwatched
from dsim.solver.options import SolverOptions

FIT_KEYS = ("mu0", "a", "b", "c")


def comparable(deck: Deck) -> dict[str, DC | OperatingPoint]:
    """The deck's sweeps by name or, if it has none, its operating point."""
    steady = steady_by_name(deck.analyses)
    if not steady:
        raise InputError("the deck has nothing to compare: add .dc or .op")
    return {name: a for name, a in steady.items() if isinstance(a, DC)} or {"op": steady["op"]}


def compare(
    deck: Deck,
    *,
    analysis: str | None = None,
    transistor: str | None = None,
    ballistic: str = "closed",
    valleys: float | None = None,
    fit: Mapping[str, float | Sequence[float]] | None = None,
    vsat: float | None = None,
    solver: SolverOptions | None = None,
    progress: Progress = unwatched,
) -> Result:
    """A row of currents (A) for each point of one of the `comparable` analyses, or of the first."""
    analyses = comparable(deck)
    if analysis is not None and analysis not in analyses:
        raise InputError(f"analysis is {analysis!r}, not one of {', '.join(analyses)}")
    if any(one.changes_circuit for one in analyses.values()):
        raise InputError("only sweeps of sources can be compared; this one changes the circuit")
    if valleys and ballistic == "subbands":
        raise InputError("a number of valleys has no meaning in the sum over subbands")
    if any(value is not None and not value > 0 for value in (valleys, vsat)):
        raise InputError("valleys and vsat must be above 0")
    chosen, own = analyses[analysis or next(iter(analyses))], deck.transistor(transistor)
    comparison = Comparison(own, deck.options, ballistic, valleys, **_compact_settings(fit, vsat))
    if comparison.compact:
        logging.getLogger("dsim").info("the compact model has %s", comparison.length)
    simulation, swept = Simulation(deck, solver), axes(chosen)

    def steps() -> Iterator[Step]:
        for point in simulation.points(chosen):
            row = comparison.row(point.values, point.fields()[own.name])
            yield Step("compare", point.progress, {s: point.values[s] for s in swept} | row)

    blank = Result("compare", swept, {}, deck.title, statistics=simulation.statistics)
    _warn_above_limit(result := collect(steps(), blank, progress))
    return result


def _compact_settings(
    fit: Mapping[str, float | Sequence[float]] | None, vsat: float | None
) -> dict[str, Any]:
    settings: dict[str, Any] = {"vsat": vsat} if vsat else {}
    if fit is not None:
        values: Any = {key: tuple(np.ravel(value).tolist()) for key, value in fit.items()}
        if any(key not in FIT_KEYS or len(values[key]) not in (1, 2) for key in values):
            keys = ", ".join(FIT_KEYS)
            raise InputError(f"--fit takes {keys}, each as one number or as front and back")
        settings["fit"] = MobilityFit(**values)
    return settings


def _warn_above_limit(result: Result) -> None:
    ratio = np.nan_to_num(result["ballistic_ratio"])
    if above := np.count_nonzero(ratio > 1):
        bias = ", ".join(f"{axis} = {result[axis][ratio.argmax()]:g}" for axis in result.axes)
        warn(
            f"drift-diffusion exceeds the ballistic limit at {above} of {result.points} points, "
            f"by a factor of up to {ratio.max():.3g} (at {bias or 'the bias'})",
            None,
        )
