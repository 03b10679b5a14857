"""An analysis with the fields of as many points as a page can hold."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from dsim.analysis import Simulation
from dsim.errors import ConvergenceError, InputError
from dsim.extract.merit.marks import with_thresholds
from dsim.netlist import Deck
from dsim.results import Fields, Result
from dsim.results.steps import Progress, Step, unwatched
from dsim.solver.options import SolverOptions
from dsim.workflows.cut import chosen_analysis

#: A page holds about this many nodes, summed over its points; but no fewer or more points than so.
PAGE_NODES, FEWEST_POINTS, MOST_POINTS = 320_000, 10, 200


def solve_for_page(
    deck: Deck,
    transistor: str,
    *,
    analysis: str | None = None,
    points: int | None = None,
    solver: SolverOptions | None = None,
    progress: Progress = unwatched,
) -> Result:
    """The whole table, and one transistor's fields at evenly spaced rows.

    A ConvergenceError carries the same of the points before it.
    """
    chosen, mesh = chosen_analysis(deck, analysis), deck.transistor(transistor).device.mesh
    count = page_points(len(mesh.x) * len(mesh.y), points)
    insides: list[Callable[[], Mapping[str, Fields]]] = []  # a state is smaller than its fields

    def remember(step: Step) -> None:
        insides.append(step.fields)
        progress(step)

    def completed(result: Result) -> Result:
        rows = spread(range(result.points), count)
        fields = {row: {transistor: insides[row]()[transistor]} for row in rows}
        return with_thresholds(deck, replace(result, fields=fields))

    try:
        return completed(Simulation(deck, solver).run(chosen, "none", remember, chosen.kind))
    except ConvergenceError as error:
        error.partial = error.partial and completed(error.partial)
        raise


def thinned(result: Result, transistor: str, points: int | None = None) -> Result:
    """A result that has been solved, with no more fields than a page holds."""
    rows = sorted(result.fields)
    count = page_points(result.fields[rows[-1]][transistor]["potential"].size, points)
    return replace(result, fields={row: result.fields[row] for row in spread(rows, count)})


def page_points(nodes: int, wanted: int | None) -> int:
    if wanted is not None and wanted < 1:
        raise InputError("points must be 1 or more")
    return int(wanted or np.clip(PAGE_NODES // nodes, FEWEST_POINTS, MOST_POINTS))


def spread(rows: Sequence[int], count: int) -> list[int]:
    """So many of them, evenly spaced. The last is always among them."""
    places = np.linspace(len(rows) - 1, 0, min(count, len(rows))).round().astype(int)
    return [rows[place] for place in places[::-1]]
