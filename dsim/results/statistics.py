"""What a simulation cost."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from dsim.jit import loading_seconds


@dataclass
class Statistics:
    """Counts and times. Failed attempts are counted too."""

    nodes: int = 0
    unknowns: int = 0
    newton_iterations: int = 0
    factorizations: int = 0
    triangular_solves: int = 0
    cut_steps: int = 0
    seconds: dict[str, float] = field(default_factory=dict)  # by task
    residuals: list[list[float]] = field(default_factory=list, repr=False)  # by Newton run

    def take_over(self, other: "Statistics") -> None:
        """Move here the costs of work that was counted apart."""
        for name in "newton_iterations", "factorizations", "triangular_solves", "cut_steps":
            setattr(self, name, getattr(self, name) + getattr(other, name))
            setattr(other, name, 0)
        for task, spent in list(other.seconds.items()):
            self.seconds[task] = self.seconds.get(task, 0.0) + spent
        self.residuals += other.residuals
        other.seconds, other.residuals = {}, []

    @contextmanager
    def timing(self, task: str) -> Iterator[None]:
        """Add the time of a block to `seconds`; what went into loading kernels counts apart."""
        start, loaded = time.perf_counter(), loading_seconds()
        try:
            yield
        finally:
            loading = loading_seconds() - loaded
            for name, spent in (task, time.perf_counter() - start - loading), ("kernels", loading):
                self.seconds[name] = self.seconds.get(name, 0.0) + spent
