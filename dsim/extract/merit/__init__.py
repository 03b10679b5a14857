"""Figures of merit, from transfer and output curves."""

from dsim.extract.merit.figures import PER_WIDTH, UNITS, Figures, unit_of
from dsim.extract.merit.selection import figures_of_merit

__all__ = ["PER_WIDTH", "UNITS", "Figures", "figures_of_merit", "unit_of"]
