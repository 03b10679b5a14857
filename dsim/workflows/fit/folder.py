"""The files of a fit. fit.json and fitted.cir hold the best so far, so that it can resume."""

import hashlib
from collections.abc import Mapping
from pathlib import Path, PurePath
from typing import Any

from dsim import __version__
from dsim.deck.standalone import standalone
from dsim.netlist import Deck
from dsim.output.csv_table import write_csv
from dsim.output.files import remove, replacing, reserve
from dsim.output.records import files_of, read_record, write_record
from dsim.output.text import counted, file_safe
from dsim.results import Result
from dsim.results.table import rows_of
from dsim.workflows.fit.calibration import Calibration, Details

RECORD, TABLE, DECK, PICTURE = "fit.json", "fit.csv", "fitted.cir", "fit.png"


class FitFolder:
    """Creating it tries out every destination. A comparison leaves an earlier fitted.cir alone."""

    def __init__(self, path: Path, calibration: Calibration, fits: bool) -> None:
        self.path, self._sources = path, len({one.data.name for one in calibration.series})
        reserve(path, RECORD, TABLE, PICTURE, "fit_*.png", *[DECK, "fitted_profile*.txt"] * fits)
        self._earlier, self._names = read_record(path / RECORD), list[str]()
        self._about = {"version": __version__, "fingerprint": _fingerprint(calibration)}

    def unfinished(self) -> dict[str, float]:
        """The best values of an earlier fit of the same deck and data that did not end."""
        earlier = self._earlier
        if earlier.get("status") == "done" or not self._about.items() <= earlier.items():
            return {}
        try:
            return {name: float(own["value"]) for name, own in earlier["parameters"].items()}
        except (LookupError, TypeError, ValueError, AttributeError):
            return {}

    def keep(self, details: Details, deck: Deck | None, status: str = "unfinished") -> None:
        """The `deck` is left out where nothing was fitted."""
        for file in files_of(self.path, self._earlier) if self._earlier else ():
            if not file.name.startswith("fitted"):
                remove(file)
        self._earlier = {}
        remark = f"Calibrated by dsim fit to {counted(self._sources, 'measured file')}."
        for name, content in standalone(deck, DECK, remark).items() if deck else ():
            with replacing(self._claim(name)) as scratch:
                scratch.write_bytes(content)
        write_record(self.path / RECORD, self._about | {"status": status} | details, self._names)

    def finish(self, result: Result, deck: Deck | None) -> None:
        from dsim.output.plots.canvas import save_figure
        from dsim.output.plots.fit import file_figure, fit_figure

        self.keep(dict(result.details), deck)
        write_csv(self._claim(TABLE), rows_of(result))
        save_figure(fit_figure(result), self._claim(PICTURE))
        for number, name in enumerate(dict.fromkeys(result["file"].tolist()), 1):
            stem = file_safe(PurePath(name).stem.replace("~", "_").replace(" ", "_"))[:80]
            save_figure(file_figure(result, name), self._claim(f"fit_{number}_{stem}.png"))
        self.keep(dict(result.details), None, "done")

    def _claim(self, name: str) -> Path:
        self._names += [name] * (name not in self._names)
        return self.path / name


def _fingerprint(calibration: Calibration) -> str:
    """Of all that the best values depend on, wherever the files lie."""
    digest = hashlib.sha256(ascii([calibration.deck.digest, calibration.free]).encode())
    for one in calibration.series:
        data = one.data
        about: Mapping[str, Any] = {"sizing": one.fixture.sizing, "temperature": data.temperature}
        digest.update(ascii([about, one.width, one.offset, data.weight]).encode())
        digest.update(data.bias.tobytes() + one.measured.tobytes() + one.used.tobytes())
    return digest.hexdigest()
