"""Every picture that a result supports."""

from collections.abc import Iterator, Sequence

from matplotlib.figure import Figure

from dsim.output.plots.curves import curve_figure, small_signal_figure
from dsim.output.plots.maps import map_figure
from dsim.output.printing import control_capacitance, terminal_currents
from dsim.results import Result
from dsim.results.table import title_at


def figures_of(result: Result, printed: Sequence[str] = ()) -> Iterator[tuple[str, Figure]]:
    """`curves`, then `m1_cv` and `m1_maps` for each transistor, as far as there is data."""
    if result.axes and result.points:
        if figure := curve_figure(result, printed):
            yield "curves", figure
        for name, currents in terminal_currents(result).items():
            if control_capacitance(currents) in result and (
                figure := small_signal_figure(result, name)
            ):
                yield f"{name}_cv", figure
    if result.fields:
        row = max(result.fields)
        for name, fields in result.fields[row].items():
            yield f"{name}_maps", map_figure(fields, title_at(result, row, name))
