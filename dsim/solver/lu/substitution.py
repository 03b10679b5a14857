"""Triangular solves, front by front, on the panels that the elimination leaves."""

from dsim.arrays import Floats, Ints
from dsim.jit import compilable, kernel


@kernel(_nrt=False, fastmath={"contract", "reassoc"})
def substitute(
    fronts: Ints, members: Ints, panels: Floats, x: Floats, local: Floats, forward: bool
) -> None:
    """Solve in place with the part of L (`forward`) or of U that these fronts hold."""
    for k in range(len(fronts)):
        front = fronts[k if forward else len(fronts) - 1 - k]
        at = members[front.members : front.members + front.size]
        part, panel = local[: front.size], panels[front.panel :]
        for j in range(len(at)):
            part[j] = x[at[j]]
        if forward:
            _forward(panel, front.pivots, part)
        else:
            _backward(panel, front.pivots, part)
        for j in range(len(at) if forward else front.pivots):
            x[at[j]] = part[j]


@compilable
def _forward(panel: Floats, pivots: int, x: Floats) -> None:
    """Subtract the columns of L: three in one pass over x, then the odd ones."""
    size = len(x)
    for k in range(0, pivots - 2, 3):
        a, b, c = panel[k * size + k :], panel[(k + 1) * size + k :], panel[(k + 2) * size + k :]
        p = x[k]
        q = x[k + 1] = x[k + 1] - a[1] * p
        r = x[k + 2] = x[k + 2] - a[2] * p - b[2] * q
        a, b, c, rest = a[3:], b[3:], c[3:], x[k + 3 :]
        for j in range(len(rest)):
            rest[j] -= a[j] * p + b[j] * q + c[j] * r
    for k in range(pivots - pivots % 3, pivots):
        a, p, rest = panel[k * size + k + 1 :], x[k], x[k + 1 :]
        for j in range(len(rest)):
            rest[j] -= a[j] * p


@compilable
def _backward(panel: Floats, pivots: int, x: Floats) -> None:
    """Solve the rows of U from the last: the odd ones, then three in one pass over x."""
    size = len(x)
    for k in range(pivots - 1, pivots - pivots % 3 - 1, -1):
        a, p, rest = panel[k * size + k + 1 :], x[k], x[k + 1 :]
        for j in range(len(rest)):
            p -= a[j] * rest[j]
        x[k] = p * panel[k * size + k]
    for k in range(pivots - pivots % 3 - 3, -1, -3):
        a, b, c = panel[k * size + k :], panel[(k + 1) * size + k :], panel[(k + 2) * size + k :]
        d, e, f, rest = a[3:], b[3:], c[3:], x[k + 3 :]
        p, q, r = x[k], x[k + 1], x[k + 2]
        for j in range(len(rest)):
            p -= d[j] * rest[j]
            q -= e[j] * rest[j]
            r -= f[j] * rest[j]
        r = x[k + 2] = r * c[2]
        q = x[k + 1] = (q - b[2] * r) * b[1]
        x[k] = (p - a[1] * q - a[2] * r) * a[0]
