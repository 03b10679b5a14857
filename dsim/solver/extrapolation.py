"""Polynomials through the latest solutions along a path."""

import operator
from collections.abc import Iterator
from itertools import accumulate

from dsim.arrays import Floats


class Trail:
    """Divided differences of up to `length` points, the latest first."""

    def __init__(self, length: int, position: float, u: Floats) -> None:
        self._length = length
        self.positions, self._differences = [position], [u]

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def latest(self) -> Floats:
        return self._differences[0]

    def add(self, position: float, u: Floats) -> None:
        differences = [u]
        for earlier, older in zip(
            self.positions[: self._length - 1], self._differences, strict=False
        ):
            differences.append((differences[-1] - older) / (position - earlier))
        self.positions = [position, *self.positions[: self._length - 1]]
        self._differences = differences

    def terms(self, position: float) -> Iterator[Floats]:
        """The terms of Newton's form at a position, from the linear one up."""
        factors = accumulate((position - earlier for earlier in self.positions[:-1]), operator.mul)
        return (f * d for f, d in zip(factors, self._differences[1:], strict=True))

    def change(self, position: float) -> Floats:
        """The predicted change from the latest point, summed while the terms still shrink."""
        total = next(terms := self.terms(position))
        size = total @ total
        for term in terms:
            size, before = term @ term, size
            if not size < before:
                break
            total += term
        return total
