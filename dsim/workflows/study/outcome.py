"""What became of one case."""

from dataclasses import dataclass, field
from typing import Any

from dsim.arrays import Floats

OK, BAD_INPUT, NO_CONVERGENCE, FAILED = "ok", "bad input", "no convergence", "failed"


@dataclass
class Outcome:
    """A case that FAILED did so for a cause that may pass, such as a killed worker."""

    status: str = OK
    reason: str = ""
    figures: dict[str, float] = field(default_factory=dict)  # and the columns of an .op
    left_out: dict[str, str] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)  # of the figures, such as their method
    warnings: list[str] = field(default_factory=list)
    tables: dict[str, dict[str, Floats]] = field(default_factory=dict)  # by analysis: dc, dc2
