"""Pictures from Python."""

from typing import TYPE_CHECKING

from dsim.errors import InputError
from dsim.output.files import PathLike
from dsim.results import Fields, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(subject: Result | Fields, path: PathLike | None = None) -> "Figure":
    """A result's curves, or maps of one transistor's fields, saved to `path` if it is given.

    An operating point has no curves, so it gives the maps of its first transistor.
    """
    from dsim.output.plots.canvas import save_figure
    from dsim.output.plots.gallery import figures_of
    from dsim.output.plots.maps import map_figure

    if isinstance(subject, Fields):
        figure = map_figure(subject)
    elif not isinstance(subject, Result):
        raise InputError("plot takes one Result, such as run(deck)['dc'], or one Fields")
    elif first := next(figures_of(subject), None):
        figure = first[1]
    else:
        raise InputError("the result has neither curves nor fields to plot")
    if path is not None:
        save_figure(figure, path)
    return figure
