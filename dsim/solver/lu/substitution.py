"""Triangular solves, front by front, on the panels that the elimination leaves."""

import numpy as np

from dsim.arrays import Floats, Ints
from dsim.jit import kernel
from dsim.solver.lu.lanes import load, only, store, summed, zeros
from dsim.solver.lu.symbolic import WIDTH


@kernel(_nrt=False)
def forward(
    fronts: Ints, members: Ints, lower: Floats, inverses: Floats, x: Floats, local: Floats
) -> None:
    """Solve in place with the part of L D that these fronts hold."""
    for front in fronts:
        size, pivots, at = front.size, front.pivots, front.panel
        for j in range(size):
            local[j] = x[members[np.uintp(front.members + j)]]
        for strip in range(0, size, WIDTH):
            part = load(local, strip)
            for k in range(min(strip, pivots)):
                part -= load(lower, at + k * WIDTH) * local[k]
            for k in range(strip, min(strip + WIDTH, pivots)):
                store(local, strip, part)
                part -= load(lower, at + k * WIDTH) * local[np.uintp(k)]
            store(local, strip, part)
            at += min(strip + WIDTH, pivots) * WIDTH
        for k in range(pivots):
            local[k] *= inverses[np.uintp(front.start + k)]
        for j in range(size):
            x[members[np.uintp(front.members + j)]] = local[j]


@kernel(_nrt=False)
def backward(
    fronts: Ints, members: Ints, upper: Floats, x: Floats, local: Floats, sums: Floats
) -> None:
    """Solve in place with their part of U. Each row's products gather in `sums`, lane by lane."""
    for index in range(len(fronts) - 1, -1, -1):
        front = fronts[index]
        size, pivots, at = front.size, front.pivots, front.panel_end
        store(local, size, zeros())  # for the lanes beyond the last member
        for j in range(size):
            local[j] = x[members[np.uintp(front.members + j)]]
        for k in range(pivots):
            store(sums, k * WIDTH, zeros())
        for strip in range(front.stride - WIDTH, -1, -WIDTH):
            part = load(local, strip)
            at -= min(strip + WIDTH, pivots) * WIDTH
            for k in range(min(strip + WIDTH, pivots) - 1, strip - 1, -1):
                row = load(sums, k * WIDTH) + load(upper, at + k * WIDTH) * part
                part -= only(summed(row), 1 << (k - strip))
            store(local, strip, part)
            for k in range((min(strip, pivots) - 1) * WIDTH, -1, -WIDTH):
                store(sums, k, load(sums, k) + load(upper, at + k) * part)
        for k in range(pivots):
            x[members[np.uintp(front.members + k)]] = local[k]
