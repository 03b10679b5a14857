"""One run of a deck: its points go to the screen and to disk as they are solved."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from dsim import __version__
from dsim.cli import console, interruption
from dsim.cli.run_files import RunFiles
from dsim.errors import ConvergenceError
from dsim.netlist import Analysis, Deck
from dsim.netlist.analyses import by_name
from dsim.output import printing
from dsim.output.text import counted
from dsim.results import Result, Statistics
from dsim.results.table import columns_of
from dsim.solver.options import SolverOptions

if TYPE_CHECKING:
    from dsim.analysis import Point, Simulation

SUMMARY_FORMAT = 1


class Run:
    """`results` are by name (dc, dc2); `summary` becomes summary.json."""

    def __init__(self, deck: Deck, options: SolverOptions, arguments: argparse.Namespace) -> None:
        self.deck, self.options = deck, options
        self.results: dict[str, Result] = {}
        self.statistics = Statistics()
        self.summary: dict[str, Any] = {
            "format": SUMMARY_FORMAT,
            "program": "dsim",
            "version": __version__,
            "deck": str(arguments.deck),
            "deck_hash": deck.digest,
            "title": deck.title,
            "status": "running",
        }
        self.files = RunFiles(deck, arguments, self.summary)
        self.prints = not (arguments.quiet and self.files.are_wanted)
        self._startup = 0.0

    @contextmanager
    def recording(self) -> Iterator[None]:
        """Complete the files and the summary, however the block ends."""
        status = "failed"
        try:
            yield
            status = "done"
        except BaseException as error:
            if interruption.requested() or isinstance(error, KeyboardInterrupt):
                status = "interrupted"
            else:
                status = "no convergence" if isinstance(error, ConvergenceError) else "failed"
                self.summary["error"] = str(error)
            raise
        finally:
            self._summarize(status)
            self.files.finish(self.results, draw=status in ("done", "no convergence"))
            self._summarize(status)
        console.note(self._closing_line())

    def simulate(self) -> None:
        """Solve the deck's analyses in turn."""
        from dsim.analysis import Simulation

        self._startup = console.elapsed()
        simulation = Simulation(self.deck, self.options)
        self.statistics = simulation.statistics
        for name, analysis in by_name(self.deck.analyses).items():
            self._analyse(name, analysis, simulation)

    def _analyse(self, name: str, analysis: Analysis, simulation: "Simulation") -> None:
        from dsim.analysis import axes

        swept, rows = axes(analysis), []
        last: Point | None = None
        try:
            with console.progress(name) as advance:
                for point in simulation.points(analysis):
                    rows.append(point.values)
                    last = point
                    self.files.add(name, len(rows) - 1, swept, point)
                    if self.prints:
                        self._print(analysis.kind, swept, point.values, first=len(rows) == 1)
                    advance(point.progress)
        finally:
            fields = {len(rows) - 1: last.fields()} if last and self.files.need_fields else {}
            self.results[name] = Result(
                analysis.kind, swept, columns_of(rows), self.deck.title, fields, self.statistics
            )

    def _print(self, kind: str, swept: tuple[str, ...], row: dict[str, Any], first: bool) -> None:
        expressions = self.deck.printed.get(kind) or printing.default_expressions(kind, row)
        shown = printing.printed_row(row, swept, expressions)
        lines = [""] if first and self.results else []
        if first and swept:
            lines.append(printing.header_line(shown))
        lines.append(printing.value_line(shown) if swept else printing.listing(shown))
        if not console.say("\n".join(lines)) and not self.files.are_wanted:
            raise BrokenPipeError

    def _summarize(self, status: str) -> None:
        counts = {name: v for name, v in vars(self.statistics).items() if isinstance(v, int)}
        seconds = {"startup": self._startup, **self.statistics.seconds, "total": console.elapsed()}
        points = {name: result.points for name, result in self.results.items()}
        self.summary.update(status=status, points=points, **counts, seconds=seconds)
        if self.statistics.residuals:
            self.summary["residuals"] = self.statistics.residuals
        if self.files.folder:
            self.files.folder.write_summary()

    def _closing_line(self) -> str:
        points = counted(sum(result.points for result in self.results.values()), "point")
        iterations = counted(self.statistics.newton_iterations, "Newton iteration")
        where = f"; files are in {self.files.folder.path}" if self.files.folder else ""
        return f"{points}, {iterations}, {console.elapsed():.1f} s{where}"
