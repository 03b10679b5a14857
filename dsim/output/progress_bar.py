"""A line that shows how far a job is."""

from typing import Any, TextIO

from dsim.output.text import printable
from dsim.results.steps import Step

_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


class ProgressBar:
    """A job's progress callback, with a bar for each stage that lasts `delay` seconds or more."""

    def __init__(self, stream: TextIO, delay: float = 0.0) -> None:
        self._stream, self._delay, self._stage = stream, delay, ""
        self.line: Any = None

    def __call__(self, step: Step) -> None:
        if self.line is None or step.stage != self._stage:
            from tqdm import tqdm

            self.close()
            look: Any = {"bar_format": _LAYOUT, "leave": False, "miniters": 0, "delay": self._delay}
            self.line = tqdm(desc=printable(step.stage), total=1.0, file=self._stream, **look)
            self._stage = step.stage
        self.line.update(min(step.fraction, 1.0) - self.line.n)

    def close(self) -> None:
        """Take the bar off the screen."""
        if self.line is not None:
            self.line.close()
        self.line = None
