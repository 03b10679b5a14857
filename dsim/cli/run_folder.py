"""The folder of a run, and its summary.json."""

import json
from pathlib import Path
from typing import Any

from dsim.output.files import write_json, writing_to


class RunFolder:
    """Holds the files of one run only: those that the last summary lists are removed first."""

    def __init__(self, path: Path, summary: dict[str, Any]) -> None:
        self.path, self.summary = path, summary
        self._files: list[str] = []
        for name in self._earlier_files():
            with writing_to(path / name):
                (path / name).unlink(missing_ok=True)
        self.write_summary()

    def claim(self, name: str) -> Path:
        """The path for a new file. It is listed before it exists, in case the run is killed."""
        self._files.append(name)
        self.write_summary()
        return self.path / name

    def write_summary(self) -> None:
        """Bring summary.json up to date."""
        write_json(self.path / "summary.json", self.summary | {"files": self._files})

    def _earlier_files(self) -> list[str]:
        try:
            earlier = json.loads((self.path / "summary.json").read_bytes())
            listed = set(earlier["files"]) if earlier["program"] == "dsim" else set()
        except (OSError, ValueError, LookupError, TypeError):
            return []
        return [file.name for file in self.path.iterdir() if file.name in listed]
