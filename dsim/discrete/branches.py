"""Assembly. Every term of every equation is a branch: a flow out of one row and into another.

A current leaves the continuity row of one node and enters its neighbour's; recombination leaves a
node's hole row and enters its electron row. So a sum of rows is the sum of the few branches that
cross its boundary, and can be taken without the rounding noise of those inside.
"""

import functools
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from dsim.arrays import Floats, Ints, Mask
from dsim.jit import kernel
from dsim.solver.jacobian import Pattern

SPARE = 16  # places for the derivatives of no row; sums in a single one would wait for each other
_NO_ENTRIES = (np.zeros(0, np.uint32),) * 2


class Terms(NamedTuple):
    """Branches of one kind, and the derivatives (of these or earlier branches) that they bring."""

    tail: Ints  # the row each branch leaves; the number of unknowns stands for none
    head: Ints
    branch: Ints  # of each derivative, counted from the first of these branches
    unknown: Ints

    def depending_on(self, branch: Ints, unknown: Ints) -> "Terms":
        """The same branches, with further derivatives after their own."""
        return self._replace(
            branch=np.append(self.branch, branch), unknown=np.append(self.unknown, unknown)
        )


def uniform_terms(tail: Ints, head: Ints | int, unknowns: list[Ints]) -> Terms:
    """Branches that each depend on the same number of unknowns, in this order."""
    branch = np.repeat(np.arange(len(tail)), len(unknowns))
    unknown = np.stack(unknowns, 1).ravel() if unknowns else branch
    return Terms(tail, np.broadcast_to(head, tail.shape), branch, unknown)


class Flows(NamedTuple):
    """The values of branches, and their derivatives."""

    value: Floats
    gradient: Floats


class Branches:
    """All the terms of a device, and their places in a sparsity pattern that is built once."""

    def __init__(self, kinds: dict[str, Terms], fixed: Mask, grid: Ints, follow: Mask) -> None:
        """The `fixed` rows are boundary conditions: they get a unit diagonal and no branch.

        `grid` and `follow` describe the unknowns to the `Pattern`.
        """
        self.size, self._fixed, self._grid, self._follow = len(fixed), fixed, grid, follow
        self._spans: dict[str, tuple[slice, slice]] = {}
        placed, first, entry = [], 0, 0
        for name, terms in kinds.items():
            placed.append(terms._replace(branch=terms.branch + first))
            last, end = first + len(terms.tail), entry + len(terms.branch)
            self._spans[name] = slice(first, last), slice(entry, end)
            first, entry = last, end
        parts = zip(*placed, strict=True)
        self.terms = Terms(*(np.concatenate(part).astype(np.uint32) for part in parts))

    @functools.cached_property
    def pattern(self) -> Pattern:
        """Built with the first Jacobian, along with the places of the derivatives in it."""
        terms, size, fixed = self.terms, self.size, self._fixed
        rows = np.stack([terms.tail[terms.branch], terms.head[terms.branch]], 1).astype(np.int32)
        kept = ~np.append(fixed, True)[rows]
        columns = np.broadcast_to(terms.unknown[:, None], rows.shape)[kept].astype(np.int32)
        diagonal = np.arange(size, dtype=np.int32)
        places = np.append(rows[kept], diagonal), np.append(columns, diagonal)
        matrix = coo_array((np.ones(len(places[0]), bool), places), (size, size)).tocsr()
        matrix.data = np.arange(matrix.nnz, dtype=np.uint32)
        slots = matrix[places]
        self._slots = matrix.nnz + np.arange(rows.size, dtype=np.uint32).reshape(rows.shape) % SPARE
        self._slots[kept], self._diagonal = slots[:-size], slots[-size:]
        self._fixed_diagonal = self._diagonal[fixed]
        return Pattern(matrix.indptr, matrix.indices, self._grid, self._follow)

    def empty(self) -> Flows:
        """Room for all the branches."""
        return Flows(np.zeros(len(self.terms.tail)), np.zeros(len(self.terms.branch)))

    def part(self, flows: Flows, kind: str, through: str | None = None) -> Flows:
        """A view of the branches of one kind, and of those that follow it `through` another."""
        spans = zip(flows, self._spans[kind], self._spans[through or kind], strict=True)
        return Flows(*(values[first.start : last.stop] for values, first, last in spans))

    def before(self, flows: Flows, kind: str) -> Flows:
        """A view of the branches of all earlier kinds, which can be assembled on their own."""
        branches, entries = self._spans[kind]
        return Flows(flows.value[: branches.start], flows.gradient[: entries.start])

    def row_sums(self, flows: Flows) -> Floats:
        """The residual alone."""
        residual, nothing = np.zeros(self.size + 1), np.zeros(0)
        no_slots = np.zeros((0, 2), np.uint32)
        _scatter(self.terms, no_slots, Flows(flows.value, nothing), residual, nothing)
        return residual[:-1]

    def assemble(self, flows: Flows, pinned: tuple[int, ...]) -> tuple[Floats, Floats]:
        """The residual and the Jacobian's values. `pinned` rows are left with a unit diagonal."""
        residual = np.zeros(self.size + 1)
        values = np.zeros(len(self.pattern.indices) + SPARE, flows.gradient.dtype)
        _scatter(self.terms, self._slots, flows, residual, values)
        values[self._fixed_diagonal] = 1
        for row in pinned:
            values[self.pattern.indptr[row] : self.pattern.indptr[row + 1]] = 0
            values[self._diagonal[row]] = 1
        return residual[:-1], values[:-SPARE]

    def outflows(self, flows: Flows, group: Ints, count: int, gradients: bool) -> Flows:
        """The sums of the rows in each of `count` groups. A row in none has the group `count`."""
        total = np.zeros(count + 1)
        gradient = np.zeros((count + 1, self.size * gradients), flows.gradient.dtype)
        entries = self._by_branch if gradients else _NO_ENTRIES
        _sum_groups(self.terms, entries, group, flows, total, gradient)
        return Flows(total[:-1], gradient[:-1])

    @functools.cached_property
    def _by_branch(self) -> tuple[Ints, Ints]:
        """The derivatives in the order of their branches, and where those of each begin."""
        order = np.argsort(self.terms.branch, kind="stable")
        starts = np.searchsorted(self.terms.branch[order], np.arange(len(self.terms.tail) + 1))
        return order.astype(np.uint32), starts.astype(np.uint32)


@kernel(_nrt=False)
def _scatter(terms: Terms, slots: Ints, flows: Flows, residual: Floats, values: Floats) -> None:
    for branch in range(len(flows.value)):
        residual[terms.tail[branch]] += flows.value[branch]
        residual[terms.head[branch]] -= flows.value[branch]
    for entry in range(len(flows.gradient)):
        derivative = flows.gradient[entry]
        values[slots[entry, 0]] += derivative
        values[slots[entry, 1]] -= derivative


@kernel(_nrt=False)
def _sum_groups(
    terms: Terms,
    entries: tuple[Ints, Ints],
    group: Ints,
    flows: Flows,
    total: Floats,
    gradient: Floats,
) -> None:
    order, starts = entries
    for branch in range(len(flows.value)):
        source, sink = group[terms.tail[branch]], group[terms.head[branch]]
        if source == sink:
            continue
        total[source] += flows.value[branch]
        total[sink] -= flows.value[branch]
        if gradient.size:
            for k in range(starts[branch], starts[branch + 1]):
                unknown, derivative = terms.unknown[order[k]], flows.gradient[order[k]]
                gradient[source, unknown] += derivative
                gradient[sink, unknown] -= derivative
