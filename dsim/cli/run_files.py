"""Which files a run writes, and when."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dsim.cli import console
from dsim.cli.arguments import output_folder
from dsim.cli.run_folder import RunFolder
from dsim.errors import InputError
from dsim.netlist import Deck
from dsim.output.csv_table import CsvStream
from dsim.output.field_files import write_netcdf, write_vtk
from dsim.output.files import writable_folder, writing_to
from dsim.output.rawfile import write_rawfile
from dsim.output.text import file_safe
from dsim.results import Fields, Result

if TYPE_CHECKING:
    from dsim.analysis import Point


class RunFiles:
    """Creating it tries out every destination, so that no solve is wasted."""

    def __init__(self, deck: Deck, arguments: argparse.Namespace, summary: dict[str, Any]) -> None:
        self._deck, self._rawfile, self._plot = deck, arguments.rawfile, arguments.plot
        self._fields = arguments.fields or ("last" if deck.wants_fields else "none")
        self._tables: dict[str, CsvStream] = {}
        self.folder: RunFolder | None = None
        makes_files = self._plot or arguments.adapt or arguments.fields in ("last", "all")
        path = output_folder(arguments) if arguments.output or makes_files else None
        if self._rawfile:
            _clear_rawfile(self._rawfile, deck)
        if path:
            self.folder = RunFolder(path, summary)
        elif self._fields != "none":
            console.note("the deck's output card asks for fields: add -o DIR to save them")
        self.are_wanted = bool(self.folder or self._rawfile)
        self.need_fields = bool(self.folder and (self._plot or self._fields == "last"))

    def add(self, name: str, row: int, axes: tuple[str, ...], point: "Point") -> None:
        """Write what can be written of a point at once."""
        if not self.folder:
            return
        if name not in self._tables:
            self._tables[name] = CsvStream(self.folder.claim(f"{name}.csv"))
        self._tables[name].add(point.values)
        if self._fields == "all":
            where = {axis: point.values[axis] for axis in axes}
            self._save_fields(self.folder, f"{name}_{{}}_{row:04}", point.fields(), where)

    def finish(self, results: Mapping[str, Result], draw: bool) -> None:
        """Write the rest, from whatever points there are."""
        results = {name: result for name, result in results.items() if result.points}
        if self._rawfile and results:
            write_rawfile(self._rawfile, results.values())
        if not self.folder:
            return
        for name, result in results.items():
            for row, fields in result.fields.items() if self._fields == "last" else ():
                where = {axis: result[axis][row].real for axis in result.axes}
                self._save_fields(self.folder, f"{name}_{{}}", fields, where)
            if self._plot and draw:
                self._draw(self.folder, name, result)

    def _save_fields(
        self, folder: RunFolder, pattern: str, fields: Mapping[str, Fields], where: dict[str, float]
    ) -> None:
        for transistor, inside in fields.items():
            stem = pattern.format(file_safe(transistor))
            write_netcdf(folder.claim(f"{stem}.nc"), inside, self._deck.title, where)
            write_vtk(folder.claim(f"{stem}.vtk"), inside, self._deck.title)

    def _draw(self, folder: RunFolder, name: str, result: Result) -> None:
        from dsim.output.plots.canvas import save_figure
        from dsim.output.plots.gallery import figures_of

        for subject, figure in figures_of(result, self._deck.printed.get(result.kind, ())):
            stem = name if subject == "curves" else f"{name}_{file_safe(subject)}"
            save_figure(figure, folder.claim(f"{stem}.png"))


def _clear_rawfile(path: Path, deck: Deck) -> None:
    """An earlier run's rawfile must not outlive a run that fails before its first point."""
    with writing_to(path):
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if path.exists() and not path.is_file():
            return
        if any(Path(name).resolve() == path.resolve() for name in deck.files):
            raise InputError(f"the rawfile {path} would overwrite part of the deck")
        writable_folder(path.parent)
        path.resolve().unlink(missing_ok=True)
