"""A study in its folder: what is finished, what is left, and the files that sum it up."""

import time
from pathlib import Path

from dsim.output.csv_table import write_csv
from dsim.output.files import reserve
from dsim.output.records import remove_with_files, write_record
from dsim.output.text import file_safe
from dsim.workflows.study.cases import Case, Variation
from dsim.workflows.study.outcome import Outcome
from dsim.workflows.study.store import Store
from dsim.workflows.study.table import Table

TABLE, RECORD = "study.csv", "study.json"
_WRITING_SHARE = 0.02  # of the time, the most that keeping a long table up to date may take


class StudyFolder:
    """Takes up the finished cases in a folder, as `outcomes` by the name of their own folders.

    `changed` names what keeps stored cases from being used: deck, flags, plugins or version.
    """

    def __init__(
        self, folder: Path, variation: Variation, fingerprint: dict[str, str], source: str = ""
    ) -> None:
        self._variation, self._folder = variation, reserve(folder, TABLE, RECORD, "trend_*.png")
        self._about = {"path": source, **fingerprint, "varied": [*variation.names]}
        self._store = Store(folder, fingerprint)
        cases = {case.folder: case for case in variation.cases}
        self.outcomes: dict[str, Outcome] = {
            name: outcome for name, case in cases.items() if (outcome := self._store.load(case))
        }
        self.changed = sorted(self._store.changed)
        for name in cases.keys() - self.outcomes:
            self._store.discard(cases[name])
        remove_with_files(folder / RECORD)
        self._files: list[str] = []
        self._table_path, self._next_writing = self._claim(TABLE), 0.0
        self.write_table()

    def add(self, case: Case, outcome: Outcome) -> None:
        """Store a case for good."""
        self._store.save(case, outcome)
        self.outcomes[case.folder] = outcome
        if time.monotonic() >= self._next_writing:
            self.write_table()

    def write_table(self) -> Table:
        """Bring study.csv up to date."""
        start, table = time.monotonic(), Table(self._variation, self.outcomes)
        write_csv(self._table_path, table.rows)
        self._next_writing = start + (time.monotonic() - start) / _WRITING_SHARE
        return table

    def draw_trends(self, table: Table, title: str) -> None:
        """A picture of the figures against each name that takes several values."""
        from dsim.output.plots.canvas import save_figure
        from dsim.output.plots.trends import trend_figure

        for name in table.varied:
            if figure := trend_figure(table.rows, name, table.varied, table.figures, title):
                save_figure(figure, self._claim(f"trend_{file_safe(name)}.png"))

    def _claim(self, name: str) -> Path:
        self._files.append(name)
        write_record(self._folder / RECORD, self._about, self._files)
        return self._folder / name
