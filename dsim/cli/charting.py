"""The files of a command whose result is one table and one picture of it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from dsim.cli.terminal import console
from dsim.errors import ConvergenceError
from dsim.output.csv_table import CsvStream
from dsim.output.files import remove, reserve
from dsim.results import Result
from dsim.results.steps import Progress, Step, unwatched


def chart(
    folder: Path, name: str, job: Callable[..., Result], show: Progress = unwatched, **drawing: Any
) -> Result:
    """Call `job(progress=...)`. NAME.csv grows by the row, and NAME.png follows at the end.

    `show` gets each step that has a row, to print it. `drawing` goes to `chart_of`.
    """
    table, picture = folder / f"{name}.csv", folder / f"{name}.png"
    reserve(folder, table.name, picture.name)
    stream, stale = CsvStream(table), [table, picture]

    def clear() -> None:
        """Not before the job is under way: refused input leaves the earlier files alone."""
        while stale:
            remove(stale.pop())

    def write(step: Step) -> None:
        clear()
        if step.row:
            stream.add(step.row)
            show(step)

    def draw(result: Result | None) -> None:
        from dsim.output.plots.canvas import save_figure
        from dsim.output.plots.charts import chart_of

        clear()
        if result and result.points:
            save_figure(chart_of(result, **drawing), picture)
            console.note(f"wrote {folder / name}.csv and .png")

    try:
        with console.progress(write) as progress:
            result = job(progress=progress)
    except ConvergenceError as error:
        draw(error.partial)
        raise
    draw(result)
    return result
