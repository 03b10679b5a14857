"""The files of a command whose result is one table and one picture of it."""

from pathlib import Path
from typing import TYPE_CHECKING

from dsim.cli import console
from dsim.output.csv_table import CsvStream

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class ChartedTable(CsvStream):
    """NAME.csv, which grows by the row, and NAME.png. An earlier run's are removed at once."""

    def __init__(self, folder: Path, name: str) -> None:
        self._stem, self._picture = folder / name, folder / f"{name}.png"
        super().__init__(table := folder / f"{name}.csv")
        for stale in table, self._picture:
            stale.unlink(missing_ok=True)

    def finish(self, figure: "Figure") -> None:
        """Save the picture, and say where both are."""
        from dsim.output.plots.canvas import save_figure

        save_figure(figure, self._picture)
        console.note(f"wrote {self._stem}.csv and .png")
