"""Running a deck's analyses."""

import copy
from collections.abc import Callable, Iterator
from typing import Literal

from dsim.analysis.point import Point, axes
from dsim.analysis.small_signal import ac_points
from dsim.analysis.steady import repeated, steady_points
from dsim.analysis.transient import transient_points
from dsim.analysis.workbench import Workbench
from dsim.errors import ConvergenceError
from dsim.netlist import AC, DC, Analysis, Deck, Transient
from dsim.results import Result, Statistics
from dsim.results.table import columns_of
from dsim.solver.options import SolverOptions


class Simulation:
    """A deck made ready to solve. `statistics` adds up over its analyses."""

    def __init__(self, deck: Deck, options: SolverOptions | None = None) -> None:
        self.deck, self.statistics = deck, Statistics()
        self._bench = Workbench(deck, options or SolverOptions(), self.statistics)

    def points(self, analysis: Analysis) -> Iterator[Point]:
        """The points, as they are solved. One that cannot be raises ConvergenceError."""
        if isinstance(analysis, Transient):
            return transient_points(self._bench, analysis)
        if isinstance(analysis, AC):
            return ac_points(self._bench, analysis)
        return steady_points(self._bench, analysis.sweeps if isinstance(analysis, DC) else ())

    def repeat(self, point: Point) -> Point:
        """Solve a steady point that was found on coarser meshes, starting from that solution."""
        return repeated(self._bench, point)

    def run(
        self,
        analysis: Analysis,
        fields: Literal["none", "last", "all"] = "last",
        advance: Callable[[float], None] = lambda fraction: None,
    ) -> Result:
        """The whole table, with the fields of none, the last or all of its points.

        A ConvergenceError carries the table so far as its `partial`.
        """
        rows: list[dict[str, complex]] = []
        kept, failure = {}, None
        try:
            for point in self.points(analysis):
                if fields == "all":
                    kept[len(rows)] = point.fields()
                rows.append(point.values)
                advance(point.progress)
        except ConvergenceError as error:
            failure = error
        if fields == "last" and rows:
            kept[len(rows) - 1] = point.fields()
        title, statistics = self.deck.title, copy.deepcopy(self.statistics)
        result = Result(analysis.kind, axes(analysis), columns_of(rows), title, kept, statistics)
        if failure:
            failure.partial = result
            raise failure
        return result
