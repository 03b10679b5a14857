"""What a calibration returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dsim.netlist import Deck
from dsim.results import Result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Result):
    """A row for each measured point, and the calibrated `deck`.

    `details` has the `parameters` with their uncertainties and bounds, the pairs that are in
    `trade_offs`, and the `errors` of each file.
    """

    deck: Deck

    @property
    def parameters(self) -> dict[str, float]:
        """The fitted values."""
        return values_in(self.details)


def values_in(details: Mapping[str, Any]) -> dict[str, float]:
    """Of the parameters in a fit's details."""
    return {name: own["value"] for name, own in details["parameters"].items()}
