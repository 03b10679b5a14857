"""The rows of study.csv."""

from collections.abc import Mapping
from typing import Any

from dsim.extract.merit import UNITS
from dsim.workflows.study.cases import LABEL, Variation, value_of
from dsim.workflows.study.outcome import Outcome
from dsim.workflows.study.store import CASES

PENDING = Outcome("pending")
_OWN = LABEL, "status", "reason", "folder"
_RARE = {"body_effect", "gamma"}  # figures that leave their names free in most studies


class Table:
    """A row for each case, in their order. `varied`, `figures` and `details` name columns."""

    def __init__(self, variation: Variation, outcomes: Mapping[str, Outcome]) -> None:
        found = [outcomes.get(case.folder, PENDING) for case in variation.cases]
        names = dict.fromkeys(name for one in found for name in [*one.figures, *one.left_out])
        self.figures = sorted(names, key=_place)
        details = dict.fromkeys(name for one in found for name in one.details)
        self.details = [name for name in details if name not in variation.names]
        taken = {*_OWN, *self.figures, *UNITS.keys() - _RARE}
        columns = {n: f"param({n})" if n in taken else n for n in variation.names}
        self.varied = list(columns.values())
        self.rows: list[dict[str, Any]] = []
        for number, (case, outcome) in enumerate(zip(variation.cases, found, strict=True), 1):
            values = {columns[name]: value_of(text) for name, text in case.values.items()}
            missing = (f"no {name}: {reason}" for name, reason in outcome.left_out.items())
            self.rows.append(
                {LABEL: case.label or number}
                | {name: values.get(name) for name in self.varied}
                | {name: outcome.figures.get(name) for name in self.figures}
                | {name: outcome.details.get(name) for name in self.details}
                | {"status": outcome.status, "reason": outcome.reason or "; ".join(missing)}
                | {"folder": f"{CASES}/{case.folder}"}
            )


def _place(name: str) -> tuple[int, str, int]:
    """Figures of merit by transistor, in their usual order; then the columns of an .op."""
    figure, _, transistor = name.partition("(")
    return (0, transistor, list(UNITS).index(figure)) if figure in UNITS else (1, "", 0)
