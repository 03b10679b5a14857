"""Keeping the densities that a time step starts from positive, with no loss of charge.

An implicit step is Q = start + flow / rate, where `start` continues the trend of earlier steps.
Where a density falls fast, that trend leads below zero, and no quasi-Fermi level can follow. The
node has then been made to send away more carriers than it had. They went down into its well, so the
well gives them back: each of its nodes in proportion to what it holds. Every well keeps its total,
so no charge crosses the rims on which the terminals' currents are read. The method is ours.
"""

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.discrete.groups import RowGroups

LEAST = 0.1  # of its latest charge, that a population starts from


def without_overdraft(start: Floats, latest: Floats, rows: Ints, groups: RowGroups) -> Floats:
    """The charges to start from, of the electrons and holes in turn, whose equations are `rows`."""
    floor = LEAST * abs(latest)
    spare = np.sign(latest) * start - floor
    if spare.min(initial=0) >= 0:
        return start
    wells = 2 * _wells(rows, groups) + (latest > 0)
    held = np.maximum(spare, 0)
    net, total = np.bincount(wells, spare)[wells], np.bincount(wells, held)[wells]
    solvent = net > 0  # a well that is overdrawn as a whole needs a shorter step
    kept = held * np.divide(net, total, out=np.ones_like(net), where=solvent)
    return np.where(solvent, np.sign(latest) * (floor + kept), start)


def _wells(rows: Ints, groups: RowGroups) -> Ints:
    """For each row, a number for the innermost pocket that holds it, or else for its basin."""
    wells = groups.terminals[rows]
    for number, pocket in enumerate(reversed(groups.pockets), 2 * groups.ports + 1):
        wells[pocket[rows] == 0] = number
    return wells
