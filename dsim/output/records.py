"""JSON files that list the files beside them which belong to them, as summary.json does."""

import json
from pathlib import Path
from typing import Any

from dsim.errors import InputError
from dsim.output import guard, ledger
from dsim.output.files import remove, write_json

FORMAT = 1


def write_record(path: Path, content: dict[str, Any], files: list[str]) -> None:
    """`files` are names in the record's own folder."""
    own = {"format": FORMAT, "program": "dsim", "ledger": ledger.NAME}
    write_json(path, {**own, **content, "files": files})


def read_record(path: Path) -> dict[str, Any]:
    """Empty if the file is missing, damaged or not ours."""
    try:
        with guard.unnoticed():
            record = json.loads(path.read_bytes()) if path.is_file() else {}
        if record["program"] != "dsim" or not isinstance(record["files"], list):
            return {}
        if record["format"] > FORMAT:
            raise InputError(f"{path} comes from a newer dsim: upgrade, or choose another folder")
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return {}
    return record


def files_of(folder: Path, record: dict[str, Any]) -> list[Path]:
    """Those of a record's files that exist. No name in it can lead out of the folder."""
    return sorted(file for file in folder.iterdir() if file.name in record["files"])


def remove_with_files(path: Path) -> None:
    """Remove a record of ours and the files that it lists, as far as the guard allows."""
    if not (record := read_record(path)):
        return
    files, watching = [*files_of(path.parent, record), path], guard.current.get()
    if watching and _is_unedited_from_before_ledgers(path, record):
        # Such a record was written last, so a file that is newer has been edited.
        for file in files:
            is_plain = file.is_file() and not file.is_symlink()
            if is_plain and file.stat().st_mtime_ns <= path.stat().st_mtime_ns:
                watching.enter(file, file)
    for file in files:
        remove(file)


def _is_unedited_from_before_ledgers(path: Path, record: dict[str, Any]) -> bool:
    """dsim 0.1.0 kept no ledger, and wrote its records in just this form."""
    with guard.unnoticed():
        is_exact = path.read_bytes() == f"{json.dumps(record, indent=2)}\n".encode()
    return is_exact and "ledger" not in record and [*record][-1] == "files"
