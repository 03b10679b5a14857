"""How a job reports its progress, and the one loop that collects its rows into a Result."""

import copy
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from dsim.results.fields import Fields
from dsim.results.table import Result, columns_of

KeptFields = Literal["none", "last", "all"]


class Step(NamedTuple):
    """How much of a stage, such as `dc2`, is done (0 to 1), and any row that it has just gained."""

    stage: str
    fraction: float
    row: Mapping[str, Any] | None = None
    fields: Callable[[], Mapping[str, Fields]] = dict  # at that row, by transistor


Progress = Callable[[Step], object]  # may raise, and so stop the job


def unwatched(step: Step) -> None:
    """The progress of a job that nobody follows."""


def as_part(progress: Progress, stage: str, start: float, share: float) -> Progress:
    """For inner work that makes up a `share` of a stage. Its rows are not passed on."""
    return lambda step: progress(Step(stage, start + share * step.fraction))


def collect(
    steps: Iterable[Step], blank: Result, progress: Progress, fields: KeptFields = "none"
) -> Result:
    """`blank`, filled with the rows of the steps and with the fields of none, the last or all.

    Whatever ends the steps early, even Ctrl-C, carries the table so far as its `partial`.
    """
    rows: list[Mapping[str, Any]] = []
    kept: dict[int, Mapping[str, Fields]] = {}
    last: Step | None = None

    def result() -> Result:
        if fields == "last" and last:
            kept[len(rows) - 1] = last.fields()
        statistics = copy.deepcopy(blank.statistics)
        return replace(blank, columns=columns_of(rows), fields=kept, statistics=statistics)

    try:
        for step in steps:
            if step.row is not None:
                if fields == "all":
                    kept[len(rows)] = step.fields()
                rows.append(step.row)
                last = step
            progress(step)
    except BaseException as error:
        error.partial = result()  # type: ignore[attr-defined]
        raise
    return result()
