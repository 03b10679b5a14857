"""Finished cases on disk: a folder for each, with its curves and, written last, case.json."""

import json
from pathlib import Path
from typing import Any

from dsim.errors import InputError
from dsim.output.csv_table import rows_of, write_csv
from dsim.output.files import writable_folder, write_json, writing_to
from dsim.workflows.study.cases import Case
from dsim.workflows.study.outcome import FAILED, Outcome

FORMAT = 1
CASES, RECORD = "cases", "case.json"
_KEPT = {"status": str, "reason": str, "figures": dict, "left_out": dict, "warnings": list}


class Store:
    """`changed` gathers the parts of the fingerprint that made stored cases unusable."""

    def __init__(self, folder: Path, fingerprint: dict[str, str]) -> None:
        self._folder, self._fingerprint = writable_folder(folder / CASES), fingerprint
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
        return Outcome(**{key: record[key] for key in _KEPT})

    def discard(self, case: Case) -> None:
        """Remove what an earlier study stored of a case."""
        remove_with_files(self._folder / case.folder / RECORD)

    def save(self, case: Case, outcome: Outcome) -> None:
        folder = writable_folder(self._folder / case.folder)
        tables = {f"{name}.csv": columns for name, columns in outcome.tables.items()}
        for name, columns in tables.items():
            write_csv(folder / name, rows_of(columns))
        kept = {key: getattr(outcome, key) for key in _KEPT}
        write_record(folder / RECORD, {"case": case.values, **self._fingerprint, **kept}, [*tables])


def write_record(path: Path, content: dict[str, Any], files: list[str]) -> None:
    """A JSON file that lists the files beside it which belong to it."""
    write_json(path, {"format": FORMAT, "program": "dsim", **content, "files": files})


def read_record(path: Path) -> dict[str, Any]:
    """Empty if the file is missing, damaged or not ours."""
    try:
        record = json.loads(path.read_bytes())
        if record["program"] != "dsim" or not isinstance(record["files"], list):
            return {}
        if record["format"] > FORMAT:
            raise InputError(f"{path} comes from a newer dsim: upgrade, or choose another folder")
    except (OSError, ValueError, LookupError, TypeError):
        return {}
    return record


def files_of(folder: Path, record: dict[str, Any]) -> list[Path]:
    """Those of a record's files that exist. No name in it can lead out of the folder."""
    return [file for file in folder.iterdir() if file.name in record["files"]]


def remove_with_files(path: Path) -> None:
    """Remove a record of ours, and the files that it lists."""
    if record := read_record(path):
        for file in [*files_of(path.parent, record), path]:
            with writing_to(file):
                file.unlink(missing_ok=True)
