"""What a simulation hands back."""

from dsim.results.fields import Fields
from dsim.results.statistics import Statistics
from dsim.results.table import Result

__all__ = ["Fields", "Result", "Statistics"]
