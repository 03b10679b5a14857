"""Figures in one style, which need no display and leave matplotlib's settings alone."""

import io
import warnings
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure

from dsim.errors import InputError
from dsim.output.files import PathLike, replacing
from dsim.output.plots.scales import use_prefixes
from dsim.output.text import printable


class Picture(Figure):
    """A notebook shows it without pyplot, and so without a magic. Its axes take prefixes."""

    def draw(self, renderer: RendererBase) -> None:
        for panel in self.axes:
            use_prefixes(panel)
        super().draw(renderer)

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png", dpi=90)
        return image.getvalue()


def verbatim(text: str) -> str:
    """Text from a deck or a file's name, safe from being read as mathtext."""
    return " ".join(printable(text).split()).replace("$", r"\$")


def panels(
    rows: int = 1,
    columns: int = 1,
    title: str = "",
    size: tuple[float, float] = (5.4, 4.0),
    grid: bool = True,
) -> tuple[Figure, list[Axes]]:
    """A figure and its axes, row by row. `size` is that of one panel, in inches."""
    figure = Picture(figsize=(size[0] * columns, size[1] * rows + 0.3), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    for panel in axes if grid else ():
        panel.grid(alpha=0.3)
    if title:
        room = int(10 * size[0] * columns)
        figure.suptitle(verbatim(title if len(title) <= room else f"{title[: room - 3]}..."))
    return figure, axes


def save_figure(figure: Figure, path: PathLike) -> None:
    """Replace a file by the figure, in the format that its suffix names."""
    kind, known = Path(path).suffix[1:].lower() or "png", figure.canvas.get_supported_filetypes()
    if kind not in known:
        raise InputError(f"cannot draw {path}: its suffix is not one of {', '.join(known)}")
    with replacing(path) as scratch, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(scratch, format=kind, dpi=120)
