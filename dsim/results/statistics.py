"""What a simulation cost."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass
class Statistics:
    """Counts and times. Failed attempts are counted too."""

    nodes: int = 0
    unknowns: int = 0
    newton_iterations: int = 0
    factorizations: int = 0
    triangular_solves: int = 0
    cut_steps: int = 0
    seconds: dict[str, float] = field(default_factory=dict)  # setup, assembly, factorization, solve
    residuals: list[list[float]] = field(default_factory=list)  # of each Newton run, if recorded

    @contextmanager
    def timing(self, task: str) -> Iterator[None]:
        """Add the time of a block to `seconds`."""
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[task] = self.seconds.get(task, 0.0) + time.perf_counter() - start
