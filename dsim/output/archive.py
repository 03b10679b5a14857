"""Results on disk: NumPy's .npz, with a JSON header and nothing pickled."""

import dataclasses
import json
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from dsim.deck import read_deck
from dsim.deck.reading import Reading
from dsim.errors import InputError, silenced, warn
from dsim.extract.fitted import Fit
from dsim.netlist import Deck
from dsim.output.files import PathLike, plain, replacing
from dsim.results import Fields, Result, Statistics
from dsim.results.anatomy import Anatomy

FORMAT = 1
_OTHER_FORMATS = ".csv .tsv .txt .dat .xlsx .xls .json .raw .nc .vtk .mat .h5 .png .pdf".split()  # noqa: SIM905


def save(result: Result, path: PathLike) -> None:
    """Store a result, with its fields or a fit's deck, for `load`. The file is NumPy's .npz."""
    if (suffix := Path(path).suffix.lower()) in _OTHER_FORMATS:
        warn(
            f"{path} will be a NumPy archive for dsim.load, and not {suffix[1:].upper()}: name it "
            f".npz, or write a table with result.to_pandas().to_csv(path)",
            None,
        )
    arrays: dict[str, Any] = {f"column{k}": values for k, values in enumerate(result.values())}
    insides: list[dict[str, Any]] = []
    anatomies: dict[Anatomy, int] = {}  # the points of a sweep share theirs
    for row, transistors in result.fields.items():
        for transistor, fields in transistors.items():
            own = {"x": fields.x, "y": fields.y, **fields.raw}
            arrays |= {f"fields{len(insides)}_{name}": values for name, values in own.items()}
            insides.append({"row": int(row), "transistor": transistor, "names": list(fields)})
            if fields.anatomy:
                insides[-1]["anatomy"] = anatomies.setdefault(fields.anatomy, len(anatomies))
    header = {
        "format": FORMAT,
        "kind": result.kind,
        "axes": result.axes,
        "title": result.title,
        "columns": list(result),
        "fields": insides,
        "anatomies": [plain(vars(anatomy)) for anatomy in anatomies],
        "statistics": dataclasses.asdict(result.statistics),
        "details": plain(result.details),
    }
    if isinstance(result, Fit) and isinstance(reading := result.deck.reading, Reading):
        files = result.deck.files
        header["deck"] = {"files": list(files), "read_with": plain(vars(reading.overrides))}
        arrays |= {f"deck{k}": np.frombuffer(data, "u1") for k, data in enumerate(files.values())}
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, header=np.frombuffer(json.dumps(header).encode(), "u1"), **arrays)


def load(path: PathLike) -> Result:
    """A result that `save` stored. Nothing in the file is executed."""
    try:
        with open(path, "rb") as file, np.load(file, allow_pickle=False) as arrays:
            header = json.loads(arrays["header"].tobytes())
            if header["format"] > FORMAT:
                raise InputError(
                    f"{path} is in format {header['format']}, and this dsim reads formats up to "
                    f"{FORMAT}: upgrade dsim"
                )
            return _result(header, arrays)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except (ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{path} is damaged, or is not a result that dsim saved") from None


def _result(header: dict[str, Any], arrays: Mapping[str, Any]) -> Result:
    fields: dict[int, dict[str, Fields]] = {}
    anatomies = [Anatomy.from_plain(stored) for stored in header.get("anatomies", ())]
    for k, inside in enumerate(header["fields"]):
        raw = {name: arrays[f"fields{k}_{name}"] for name in inside["names"]}
        lines = arrays[f"fields{k}_x"], arrays[f"fields{k}_y"]
        anatomy = anatomies[inside["anatomy"]] if "anatomy" in inside else None
        fields.setdefault(inside["row"], {})[inside["transistor"]] = Fields(*lines, raw, anatomy)
    columns = {name: arrays[f"column{k}"] for k, name in enumerate(header["columns"])}
    stored = header["statistics"]
    statistics = Statistics(**{name: stored[name] for name in vars(Statistics()) if name in stored})
    kind, axes, title = header["kind"], tuple(header["axes"]), header["title"]
    parts = kind, axes, columns, title, fields, statistics, header.get("details", {})
    return Fit(*parts, deck=_deck(header["deck"], arrays)) if "deck" in header else Result(*parts)


def _deck(stored: dict[str, Any], arrays: Mapping[str, Any]) -> Deck:
    files = {name: arrays[f"deck{k}"].tobytes() for k, name in enumerate(stored["files"])}
    with silenced():  # its slips were warned of when it was first read
        return read_deck(stored["files"][0], files=files, **stored["read_with"])
