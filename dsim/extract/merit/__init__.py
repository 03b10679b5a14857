"""Figures of merit, from transfer and output curves."""

from dsim.extract.merit.figures import UNITS, Figures, unit_of
from dsim.extract.merit.selection import figures_of_merit

__all__ = ["UNITS", "Figures", "figures_of_merit", "unit_of"]
