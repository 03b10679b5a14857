"""Running a deck's analyses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from dsim.analysis.derivatives import with_derivatives
from dsim.analysis.point import Point, axes
from dsim.analysis.small_signal import ac_points
from dsim.analysis.steady import repeated, steady_points
from dsim.analysis.transient import transient_points
from dsim.analysis.workbench import Workbench
from dsim.netlist import AC, DC, Analysis, Deck, Transient
from dsim.results import Result, Statistics
from dsim.results.steps import KeptFields, Progress, Step, collect, unwatched
from dsim.solver.options import SolverOptions

_UNITS = {"temperature": "degC", "resistor": "ohm", "parameter": ""}


class Simulation:
    """A deck made ready to solve. `statistics` adds up over its analyses.

    Steady points get the derivatives of their columns by each name in `sensitivity`.
    """

    def __init__(
        self, deck: Deck, options: SolverOptions | None = None, sensitivity: Sequence[str] = ()
    ) -> None:
        self.deck, self.statistics, self._sensitivity = deck, Statistics(), sensitivity
        self._bench = Workbench(deck, options or SolverOptions(), self.statistics)

    def points(self, analysis: Analysis) -> Iterator[Point]:
        """The points, as they are solved. One that cannot be raises ConvergenceError."""
        if isinstance(analysis, Transient):
            return transient_points(self._bench, analysis)
        if isinstance(analysis, AC):
            return ac_points(self._bench, analysis)
        sweeps = analysis.sweeps if isinstance(analysis, DC) else ()
        points, names = steady_points(self._bench, sweeps), self._sensitivity
        return with_derivatives(points, self.deck, sweeps, names) if names else points

    def repeat(self, point: Point) -> Point:
        """Solve a steady point that was found on coarser meshes, starting from that solution."""
        return repeated(self._bench, point)

    def run(
        self,
        analysis: Analysis,
        fields: KeptFields = "last",
        progress: Progress = unwatched,
        stage: str = "",
    ) -> Result:
        """The whole table, with the fields of none, the last or all of its points.

        A ConvergenceError carries the table so far as its `partial`.
        """
        steps = (Step(stage, p.progress, p.values, p.fields) for p in self.points(analysis))
        blank = Result(analysis.kind, axes(analysis), {}, self.deck.title, {}, self.statistics)
        if isinstance(analysis, DC) and analysis.changes_circuit:
            units = {s.source: _UNITS[s.over] for s in analysis.sweeps if s.over != "source"}
            blank = replace(blank, details={"axis_units": units})
        return collect(steps, blank, progress, fields)
