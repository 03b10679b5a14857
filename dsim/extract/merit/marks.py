"""Where the threshold lies on each transfer curve, for the pictures of a result."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from dsim.device.gating import NoChannel
from dsim.errors import silenced
from dsim.extract.merit import transfer
from dsim.extract.merit.channel import channel_of
from dsim.extract.merit.curves import FEWEST_POINTS, STILL, curves_of
from dsim.extract.merit.figures import Figures, attempt
from dsim.netlist import Deck
from dsim.results import Result


def with_thresholds(deck: Deck, result: Result) -> Result:
    """The result of a deck with one transistor, with any `thresholds` among its details.

    Each has the `name` and the `value` of the figure, a `row` of its curve, and where it lies:
    `at` a value of the inner sweep, and at a `current`.
    """
    if result.kind == "dc" and result.points >= FEWEST_POINTS and len(deck.transistors) == 1:
        with suppress(NoChannel), silenced():
            if marks := list(_marks(deck, result)):
                return replace(result, details={**result.details, "thresholds": marks})
    return result


def _marks(deck: Deck, result: Result) -> Iterator[dict[str, Any]]:
    transistor, changing = deck.transistor(), result.details.get("axis_units", {})
    if result.axes[0] in changing:
        return
    for curve in curves_of(result, deck, transistor, channel_of(transistor, deck.options)):
        swept, found = result[result.axes[0]][curve.rows], Figures()
        if curve.kind != "transfer" or curve.vds <= STILL or not np.ptp(swept):
            continue
        # The level that defines vth_cc would be another in each circuit of a changing one.
        for name in ("vth",) if changing else ("vth", "vth_cc"):
            attempt(found, name, transfer.METHODS[name], curve)
        for name, value in list(found.items())[:1]:
            column = f"id({transistor.name})"
            voltage, current = curve.signed(value), result[column][curve.rows]
            size = np.exp(np.interp(voltage, curve.voltage, np.log(abs(current) + 1e-300)))
            yield {
                "name": name,
                "value": value,
                "column": column,
                "row": int(curve.rows[0]),
                "at": float(np.interp(voltage, curve.voltage, swept)),
                "current": float(np.copysign(size, current[-1])),
            }
