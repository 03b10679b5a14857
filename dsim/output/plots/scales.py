"""Axes that read nm, µA and fF, while their data stay in the units of the tables.

The unit is the one in brackets at the end of the axis's label. The prefix is chosen whenever the
axis is drawn, so it follows a zoom, further curves and a new label.
"""

import math
import re
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import AutoLocator, EngFormatter, LogFormatterSciNotation, ScalarFormatter

_PREFIXES = dict(zip(range(-18, 13, 3), [*"afpnµm", "", *"kMGT"], strict=True))
_PREFIXED = {"A", "F", "S", "V", "s", "Hz", "W", "C", "ohm", "Ω"}
_LENGTHS = {-3: "nm", 0: "µm", 3: "mm"}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNIT = re.compile(r"(.*[ \n])\(([^()]+)\)", re.DOTALL)


def scaled_label(label: str, largest: float) -> tuple[str, float]:
    """The label for values up to `largest`, and what to divide them by."""
    power = 3 * math.floor(math.log10(largest / 1.5) / 3) if 0 < largest < math.inf else 0
    found = _UNIT.fullmatch(label)
    name, unit = found.groups() if found else (f"{label} ", "")
    if unit in ("µm", "um"):
        power = -3 if 0 < largest < 1 else 3 if largest > 1500 else 0
        return f"{name}({_LENGTHS[power]})", 10.0**power
    if unit == "V" and largest > 0.15:
        return label, 1.0
    if unit.partition("/")[0] in _PREFIXED and power in _PREFIXES:
        return f"{name}({_PREFIXES[power]}{unit})", 10.0**power
    if not power or (0.01 if unit else 0.001) <= largest < 1e4:
        return label, 1.0
    power = math.floor(math.log10(largest))
    return f"{name}({f'10{str(power).translate(_RAISED)} {unit}'.strip()})", 10.0**power


class Prefixed(ScalarFormatter):
    """Plain numbers, with the power of ten moved into the label."""

    def __init__(self) -> None:
        super().__init__(useOffset=False, useMathText=False)
        self._given = self._written = ""
        self._factor, self._decimals = 1.0, 0

    def set_locs(self, locs: Sequence[float]) -> None:
        label = self.axis.label  # type: ignore[union-attr]
        if label.get_text() != self._written:
            self._given = label.get_text()
        largest = float(np.abs(self.axis.get_view_interval()).max())  # type: ignore[union-attr]
        self._written, self._factor = scaled_label(self._given, largest) if self._given else ("", 1)
        if label.get_text() != self._written:
            label.set_text(self._written)
        ticks = np.asarray(locs) / self._factor
        slack = 1e-3 * (np.ptp(ticks) / len(ticks) if len(ticks) > 1 else 1)
        fitting = (d for d in range(16) if np.all(abs(np.round(ticks, d) - ticks) <= slack))
        self._decimals = next(fitting, 16)

    def __call__(self, x: float, pos: int | None = None) -> str:
        value = round(x / self._factor, self._decimals) + 0.0
        return self.fix_minus(f"{value:.{self._decimals}f}" if self._given else f"{x:g}")

    def get_offset(self) -> str:
        return ""


class _PlainLog(LogFormatterSciNotation):
    """1 nA, or 0.2 and 30 in place of 2 x 10^-1 and 3 x 10^1, which collide on a short axis."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        text = super().__call__(x, pos)
        low, high = sorted(self.axis.get_view_interval())  # type: ignore[union-attr]
        found = _UNIT.fullmatch(self.axis.get_label_text())  # type: ignore[union-attr]
        if text and found and found[2] in _PREFIXED and low > 1e-19 and high < 1e15:
            return EngFormatter(found[2].replace("ohm", "Ω"))(x)
        return f"{x:g}" if text and low >= 1e-3 and high < 3e3 else text


def use_prefixes(panel: Axes) -> None:
    """On the axes that still have matplotlib's own formatters."""
    for axis in panel.xaxis, panel.yaxis:
        kind = type(axis.get_major_formatter())
        if kind is ScalarFormatter and axis.get_scale() == "linear" and axis.get_label_text():
            axis.set_major_formatter(Prefixed())
            if axis is panel.xaxis and type(axis.get_major_locator()) is AutoLocator:
                # Matplotlib leaves room for three digits, which -400 and 1200 fill.
                panel.locator_params("x", nbins=min(max(axis.get_tick_space() * 3 // 4, 3), 9))
        elif kind is LogFormatterSciNotation and axis.get_scale() == "log":
            axis.set_major_formatter(_PlainLog())
            axis.set_minor_formatter(_PlainLog(labelOnlyBase=False))
