"""Finished cases on disk: a folder for each, with its curves and, written last, case.json."""

from pathlib import Path

from dsim.output.csv_table import write_csv
from dsim.output.files import reserve
from dsim.output.records import files_of, read_record, remove_with_files, write_record
from dsim.results.table import rows_of
from dsim.workflows.study.cases import Case
from dsim.workflows.study.outcome import FAILED, Outcome

CASES, RECORD = "cases", "case.json"
_TABLES = [f"{kind}{end}.csv" for kind in ("op", "dc", "ac", "tran") for end in ("", "[0-9]*")]
_KEPT = {"status": str, "reason": str, "figures": dict, "left_out": dict, "warnings": list}


class Store:
    """`changed` gathers the parts of the fingerprint that made stored cases unusable."""

    def __init__(self, folder: Path, fingerprint: dict[str, str]) -> None:
        self._folder, self._fingerprint = reserve(folder / CASES), fingerprint
        self.changed: set[str] = set()

    def load(self, case: Case) -> Outcome | None:
        """The outcome, without its tables, if the case is finished and still holds."""
        folder = self._folder / case.folder
        record = read_record(folder / RECORD)
        if not all(isinstance(record.get(key), kind) for key, kind in _KEPT.items()):
            return None
        changed = {part for part, mark in self._fingerprint.items() if record.get(part) != mark}
        self.changed |= changed
        is_whole = len(files_of(folder, record)) == len(record["files"])
        if changed or not is_whole or record["status"] == FAILED:
            return None
        details = record["details"] if isinstance(record.get("details"), dict) else {}
        return Outcome(**{key: record[key] for key in _KEPT}, details=details)

    def discard(self, case: Case) -> None:
        """Remove what an earlier study stored of a case, and see that it can be stored anew."""
        if (folder := self._folder / case.folder).exists():
            remove_with_files(reserve(folder, RECORD, *_TABLES) / RECORD)

    def save(self, case: Case, outcome: Outcome) -> None:
        folder = reserve(self._folder / case.folder)
        tables = {f"{name}.csv": columns for name, columns in outcome.tables.items()}
        for name, columns in tables.items():
            write_csv(folder / name, rows_of(columns))
        kept = {key: getattr(outcome, key) for key in [*_KEPT, "details"]}
        write_record(folder / RECORD, {"case": case.values, **self._fingerprint, **kept}, [*tables])
