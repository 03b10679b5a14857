"""Pictures from Python."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from dsim.api.arguments import deck_of
from dsim.api.checking import checked
from dsim.device import Device
from dsim.errors import InputError
from dsim.netlist import Deck
from dsim.output.files import PathLike
from dsim.results import Fields, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@checked
def plot(
    subject: Result | Sequence[Result] | Mapping[str, Result] | Fields | Device | Deck | PathLike,
    path: PathLike | None = None,
    *,
    ax: Any = None,
    label: str = "",
) -> "Figure":
    """The picture of any result, saved to `path` if that is given.

    A list of results, or a dict of them by label, is drawn overlaid. Fields and an operating
    point give maps; a Device, a Deck or a deck's path gives the structure and its mesh.
    `ax` is a matplotlib Axes that gets the main panel, or several that get the panels in turn.
    `label` names a single result in the legend.
    """
    from dsim.output.plots.canvas import save_figure
    from dsim.output.plots.charts import chart_of
    from dsim.output.plots.maps import draw_potential, map_figure
    from dsim.output.plots.overlay import axes_of, overlaid

    axes = axes_of(ax)
    if isinstance(subject, Result) and subject.kind == "op" and subject.fields and axes:
        subject = next(iter(subject.fields[-1].values()), subject)
    if isinstance(subject, Fields):
        figure = draw_potential(axes[0], subject) if axes else map_figure(subject)
    elif isinstance(subject, Result) and not (axes or label):
        figure = chart_of(subject)
    elif isinstance(subject, Device | Deck | str) or hasattr(subject, "__fspath__"):
        from dsim.workflows.mesh.picture import structure_of

        if axes:
            raise InputError("the picture of a structure has panels of its own, and takes no ax")
        deck = deck_of(subject)  # type: ignore[arg-type]
        figure = structure_of(deck.transistor().device, deck.options)
    else:
        labelled = [(label, subject)] if isinstance(subject, Result) else _labelled(subject)
        figure = overlaid([(name, chart_of(result)) for name, result in labelled], axes)
    if path is not None:
        save_figure(figure, path)
    return figure


def _labelled(results: Any) -> list[tuple[str, Result]]:
    """Those of a list go by their titles if these differ, and else by their places."""
    if isinstance(results, Mapping):
        return list(results.items())
    titles = [result.title[:40] for result in results]
    names = titles if len({*titles} - {""}) == len(titles) else map(str, range(len(titles)))
    return list(zip(names, results, strict=True))
