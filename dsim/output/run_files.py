"""The files of a run: tables that grow as it goes, fields, plots, a rawfile and summary.json."""

import textwrap
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import numpy as np

from dsim import __version__
from dsim.device import Mesh
from dsim.errors import ConvergenceError, InputError
from dsim.extract.merit.marks import with_thresholds
from dsim.netlist import Deck
from dsim.netlist.analyses import by_name
from dsim.output import guard
from dsim.output.csv_table import CsvStream, write_csv
from dsim.output.field_files import write_netcdf, write_vtk
from dsim.output.files import remove, reserve, reserve_file, write_text
from dsim.output.rawfile import write_rawfile
from dsim.output.records import remove_with_files, write_record
from dsim.output.text import file_safe
from dsim.results import Fields, Result, Statistics
from dsim.results.steps import KeptFields, Step
from dsim.results.table import rows_of

SUMMARY, MESH, MESH_FORMAT = "summary.json", "mesh.inc", 1


class RunFiles:
    """Creating it tries out every destination, and clears away the files of an earlier run.

    The run fills `results` and may add to `summary`. `extras` name the further files that it will
    `claim`, and `axes` gives the swept columns of each analysis by name.
    """

    def __init__(
        self,
        deck: Deck,
        source: str,
        axes: Mapping[str, tuple[str, ...]],
        *,
        folder: Path | None,
        rawfile: Path | None = None,
        plot: bool = False,
        fields: KeptFields = "none",
        extras: Sequence[str] = (),
    ) -> None:
        self._deck, self._axes, self.folder, self._rawfile = deck, axes, folder, rawfile
        self._plot, self._fields = plot, fields
        self.are_wanted = bool(folder or rawfile)
        self.needs: KeptFields = "last" if folder and (plot or fields == "last") else "none"
        self.results: dict[str, Result] = {}
        about = {"deck": source, "deck_hash": deck.digest, "title": deck.title}
        self.summary: dict[str, Any] = {"version": __version__, **about, "status": "running"}
        self._names: list[str] = []
        self._tables: dict[str, CsvStream] = {}
        self._rows: Counter[str] = Counter()
        self._prepare(extras)

    def _prepare(self, extras: Sequence[str]) -> None:
        endings = [".csv", *[".png", "_*.png"] * self._plot]
        endings += ["_*.nc", "_*.vtk"] * (self._fields != "none")
        names = [SUMMARY, *extras, *(a + e for a in by_name(self._deck.analyses) for e in endings)]
        if self.folder:
            reserve(self.folder, *names)
        if raw := self._rawfile:
            reserve_file(raw)
            beside = self.folder and raw.resolve().parent == self.folder.resolve()
            if beside and any(fnmatch(raw.resolve().name, name) for name in names):
                raise InputError(f"the rawfile {raw} would overwrite another file of the run")
            remove(raw)  # it must not outlive a run that fails before its first point
        if self.folder:
            remove_with_files(self.folder / SUMMARY)
        self._write_summary()

    def claim(self, name: str) -> Path:
        """The path for a new file. It is listed before it exists, in case the run is killed."""
        assert self.folder
        self._names.append(name)
        self._write_summary()
        return self.folder / name

    def add(self, step: Step) -> None:
        """Write what can be written of a point at once."""
        if not (self.folder and step.row):
            return
        name = step.stage
        if name not in self._tables:
            self._tables[name] = CsvStream(self.claim(f"{name}.csv"))
        self._tables[name].add(step.row)
        if self._fields == "all":
            where = {axis: step.row[axis] for axis in self._axes[name]}
            self._save_fields(f"{name}_{{}}_{self._rows[name]:04}", step.fields(), where)
        self._rows[name] += 1

    def add_chart(self, name: str, result: Result) -> None:
        """Write a further table, and its picture."""
        from dsim.output.plots.canvas import save_figure
        from dsim.output.plots.charts import chart_of

        write_csv(self.claim(f"{name}.csv"), rows_of(result))
        save_figure(chart_of(result), self.claim(f"{name}.png"))

    def add_mesh(self, before: Mesh, after: Mesh, error: float) -> None:
        """Write the lines that adaptation added, for a deck to include."""
        lines = [
            f"* dsim mesh, format {MESH_FORMAT}: include this among the + lines of the model.",
            f"* The current's error is about {error:.2%}.",
        ]
        for keyword, new, old in ("xlines", after.x, before.x), ("ylines", after.y, before.y):
            added = " ".join(f"{position:.12g}" for position in np.setdiff1d(new, old))
            lines += [f"+ {keyword} {part}" for part in textwrap.wrap(added, 80)]
        write_text(self.claim(MESH), "\n".join(lines) + "\n")

    @contextmanager
    def recording(self, clock: Callable[[], float]) -> Iterator[None]:
        """Complete the files from whatever points there are, however the block ends.

        `clock` gives the seconds since the command began.
        """
        status, startup = "interrupted", clock()
        try:
            yield
            status = "done"
        except Exception as error:
            status = "no convergence" if isinstance(error, ConvergenceError) else "failed"
            self.summary["error"] = str(error)
            raise
        finally:
            self._summarize(status, startup, clock())
            self._finish(draw=self._plot and status in ("done", "no convergence"))
            self._summarize(status, startup, clock())

    def _finish(self, draw: bool) -> None:
        results = {name: result for name, result in self.results.items() if result.points}
        if self._rawfile and results:
            write_rawfile(self._rawfile, results.values())
        for name, result in results.items() if self.folder else ():
            for row, fields in result.fields.items() if self._fields == "last" else ():
                where = {axis: result[axis][row].real for axis in result.axes}
                self._save_fields(f"{name}_{{}}", fields, where)
            if draw:
                self._draw(name, result)

    def _save_fields(
        self, pattern: str, fields: Mapping[str, Fields], where: dict[str, float]
    ) -> None:
        for transistor, inside in fields.items():
            stem = pattern.format(file_safe(transistor))
            write_netcdf(self.claim(f"{stem}.nc"), inside, self._deck.title, where)
            write_vtk(self.claim(f"{stem}.vtk"), inside, self._deck.title)

    def _draw(self, name: str, result: Result) -> None:
        from dsim.output.plots.canvas import save_figure
        from dsim.output.plots.gallery import figures_of

        result = with_thresholds(self._deck, result)
        for subject, figure in figures_of(result, self._deck.printed.get(result.kind, ())):
            stem = name if subject == "curves" else f"{name}_{file_safe(subject)}"
            save_figure(figure, self.claim(f"{stem}.png"))

    def _summarize(self, status: str, startup: float, total: float) -> None:
        work = next((result.statistics for result in reversed(self.results.values())), Statistics())
        counts = {name: count for name, count in vars(work).items() if isinstance(count, int)}
        seconds = {"startup": startup, **work.seconds, "total": total}
        points = {name: result.points for name, result in self.results.items()}
        self.summary.update(status=status, points=points, **counts, seconds=seconds)
        if work.residuals:
            self.summary["residuals"] = work.residuals
        if (watching := guard.current.get()) and watching.kept:
            self.summary["kept"] = {str(old): str(new) for old, new in watching.kept.items()}
        self._write_summary()

    def _write_summary(self) -> None:
        if self.folder:
            write_record(self.folder / SUMMARY, self.summary, self._names)
