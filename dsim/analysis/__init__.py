"""Operating points, DC sweeps, small-signal and transient analyses."""

from dsim.analysis.point import Point, axes
from dsim.analysis.simulation import Simulation

__all__ = ["Point", "Simulation", "axes"]
