"""The inside of a device along a line: band diagrams, densities, doping and field."""

from dsim.extract.cuts.lines import Line, choose_line, usual_lines
from dsim.extract.cuts.sampling import cut_along

__all__ = ["Line", "choose_line", "cut_along", "usual_lines"]
