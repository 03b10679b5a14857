"""The plain figures of Gates's report: a few curves on one pair of axes."""

from collections.abc import Mapping

from matplotlib.figure import Figure

from dsim.arrays import Floats
from dsim.output.plots.canvas import panels

Curves = Mapping[str, Mapping[str, Floats]]
SATURATION_LAWS = "Caughey-Thomas", "Scharfetter-Gummel-Thornber"


def velocity_figure(curves: Curves, title: str) -> Figure:
    """Half of the curves for each of the SATURATION_LAWS: solid, then dashed alike."""
    figure, (panel,) = panels(title=title)
    for index, (label, columns) in enumerate(curves.items()):
        law, color = divmod(index, len(curves) // 2)
        style = f"C{color}" + ("-", "--")[law]
        named = f"{label.rpartition(', ')[0]}, {SATURATION_LAWS[law]}"
        panel.loglog(columns["e_parallel"], columns["velocity"], style, label=named)
    panel.set(xlabel="lateral field (V/cm)", ylabel="drift velocity (cm/s)")
    panel.legend(fontsize="small", title="normal field, law")
    return figure


def current_figure(curves: Curves, title: str) -> Figure:
    """Transfer curves. The last is drawn as dots, since it lies on the one before."""
    figure, (panel,) = panels(title=title)
    styles = [":", "-", "--", "."]
    for style, (label, columns) in zip(styles, curves.items(), strict=True):
        panel.plot(columns["vg"], columns["id"] * 1e6, style, label=label, markersize=4)
    panel.set(xlabel="gate voltage (V)", ylabel="drain current (\u00b5A)")
    panel.legend(fontsize="small")
    return figure
