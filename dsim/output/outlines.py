"""The lines that are drawn over a map: borders of materials, junctions and contacts, in um."""

from typing import NamedTuple

import numpy as np
from contourpy import contour_generator
from scipy import ndimage

from dsim.arrays import Floats
from dsim.device.layout import around_nodes
from dsim.extract.cuts.landmarks import anatomy_in
from dsim.output.traces import INSULATORS
from dsim.results import Fields


class Pad(NamedTuple):
    """The box around one piece of a terminal's contacts."""

    terminal: str
    x: Floats  # its two limits
    y: Floats


def insulator_colours(fields: Fields) -> Floats:
    """Over cells: an index into INSULATORS, or NaN."""
    anatomy = anatomy_in(fields)
    kinds = np.cumsum([each.insulates for each in anatomy.substances]) - 1
    return np.where(anatomy.insulator, kinds[anatomy.material] % len(INSULATORS), np.nan)


def borders(fields: Fields) -> Floats:
    """The mesh edges between two materials, or one and nothing; shape (edges, 2 ends, x and y)."""
    material = np.pad(anatomy_in(fields).material, 1, constant_values=-1)
    nodes = np.stack(np.meshgrid(fields.x, fields.y, indexing="ij"), -1)
    along_x = material[1:-1, :-1] != material[1:-1, 1:]
    along_y = material[:-1, 1:-1] != material[1:, 1:-1]
    starts = np.concatenate([nodes[:-1][along_x], nodes[:, :-1][along_y]])
    ends = np.concatenate([nodes[1:][along_x], nodes[:, 1:][along_y]])
    return np.stack([starts, ends], 1)


def junctions(fields: Fields) -> list[Floats]:
    """Where the doping changes its type. Each piece of semiconductor is taken on its own."""
    pieces, count = ndimage.label(anatomy_in(fields).semiconductor)
    level = np.arcsinh(np.nan_to_num(fields["net_doping"]) / 1e17)  # a tail falls exponentially
    found: list[Floats] = []
    for piece in range(1, count + 1):
        own = np.ma.masked_where(~around_nodes(pieces == piece), level)
        if own.min() < 0 < own.max():
            found += contour_generator(fields.x, fields.y, own.T, corner_mask=False).lines(0.0)  # type: ignore[arg-type]
    return found


def pads(fields: Fields) -> list[Pad]:
    anatomy, found = anatomy_in(fields), []
    for terminal in anatomy.terminals:
        pieces, _ = ndimage.label(anatomy.on_terminal(terminal))
        for piece, (columns, rows) in enumerate(ndimage.find_objects(pieces), 1):
            x, y, inside = fields.x[columns], fields.y[rows], pieces[columns, rows] == piece
            if inside.all():
                found.append(Pad(terminal, x[[0, -1]], y[[0, -1]]))
            else:  # it is bent
                found += [Pad(terminal, *ends) for ends in _runs(inside, x, y)]
                found += [Pad(terminal, *ends[::-1]) for ends in _runs(inside.T, y, x)]
    return found


def _runs(inside: Floats, along: Floats, across: Floats) -> list[tuple[Floats, Floats]]:
    """The straight rows of two nodes or more."""
    rows, _ = ndimage.label(inside, [[0, 1, 0]] * 3)
    ends = [(along[i][[0, -1]], across[j][[0, -1]]) for i, j in ndimage.find_objects(rows)]
    return [pair for pair in ends if pair[0][0] < pair[0][1]]
