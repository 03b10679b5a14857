"""A cut through a device: its band diagram, densities, field and currents."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dsim.output.plots.canvas import panels, verbatim
from dsim.output.traces import Layer, Panel, layers_of, panels_of
from dsim.results import Result

CUT = "cut"  # marks its panels
_NAMES = {"across": "across", "along": "along", "line": "along a line"}


def cut_figure(cut: Result, title: str | None = None) -> Figure:
    """Insulators and metals are shaded."""
    line = cut.details["line"]
    where = _NAMES.get(line) or f"at {line.replace('=', ' = ')} µm"
    title = f"{cut.title}, {where}".strip(", ") if title is None else title
    contents, layers = panels_of(cut), layers_of(cut)
    figure, axes = panels(2, 2, title, size=(5.4, 3.7))
    for panel, content in zip(axes, contents, strict=True):
        draw_panel(panel, content, layers, named=panel is axes[0])
        panel.set_xlabel(f"{cut.details['axis']} (µm)")
    return figure


def draw_panel(panel: Axes, content: Panel, layers: Sequence[Layer], named: bool) -> None:
    """`named` writes the names of the layers above them."""
    for trace in content.traces:
        look = {"color": trace.colour, "linestyle": trace.style, "linewidth": trace.width}
        panel.plot(trace.position, trace.values, label=trace.label, **look)  # type: ignore[arg-type]
    panel.set(yscale="log" if content.log else "linear", ylabel=content.label)
    panel.set(xlim=content.shown, ylim=content.limits, gid=CUT)
    low, high = content.shown
    written: list[float] = []
    for layer in layers:
        if layer.colour:
            panel.axvspan(layer.start, layer.end, color=layer.colour, linewidth=0, zorder=0)
        start, end = max(layer.start, low), min(layer.end, high)
        middle = ((start + end) / 2 - low) / (high - low)
        if named and start < end:
            crowded = bool(written) and middle - written[-1] < 0.14
            written = [] if crowded else [middle]
            style = {"ha": "center", "size": "small", "color": "0.3"}
            panel.text(
                middle,
                1.06 if crowded else 1.015,
                verbatim(layer.name),
                style,
                transform=panel.transAxes,
            )
    if len(content.traces) > 1:
        panel.legend(fontsize="small")
