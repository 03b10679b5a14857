"""Reading a file of measured curves, whichever format it has."""

import math
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from dsim.arrays import Floats
from dsim.deck.tables import Column
from dsim.deck.text.files import Files
from dsim.deck.text.vocabulary import unknown
from dsim.errors import InputError, Origin, warn
from dsim.measured import conditions, screening
from dsim.measured.easyexpert import is_tagged, read_tagged
from dsim.measured.mdm import is_mdm, read_mdm
from dsim.measured.measurement import BIASES, CAPACITANCES, CURRENTS, Measurement
from dsim.measured.names import meaning_of
from dsim.measured.plain import read_plain
from dsim.measured.quantities import as_given, quantities_of
from dsim.measured.recording import Recording


class NothingToCompare(InputError):
    """A file is sound, but holds neither a drain current nor a gate capacitance."""


def read_measurement(
    path: str | os.PathLike[str],
    *,
    width: float | None = None,
    length: float | None = None,
    temperature: float | None = None,
    floor: float | None = None,
    compliance: float | None = None,
    offset: float | Literal["free"] | None = None,
    weight: float = 1.0,
    **columns: float | str,
) -> Measurement:
    """Read an IC-CAP .mdm file, a Keysight EasyEXPERT export or a plain table.

    `width` and `length` (m) and `temperature` (Celsius) overrule the file. Drain currents below
    `floor` or at `compliance` (A) are left out; by default the file shows where these lie.
    In a fit, `offset` (V, or "free") is added to the file's gate voltages, and `weight` scales its
    errors. `vd`, `vg`, `vs` and `vb` give a fixed bias in V. They, and `id`, `ib`, `cgg`, `cgc` and
    `cgb`, may also name the column that holds the quantity, with a minus sign if it is reversed.
    """
    given = _checked(columns, floor=floor, compliance=compliance, weight=weight)
    if offset not in (None, "free") and not (isinstance(offset, int | float) and abs(offset) < 10):
        raise InputError(f"offset is a voltage or 'free', not {offset!r}")
    files = Files()
    lines, name = files.lines(path), os.fspath(path)
    reader = read_mdm if is_mdm(lines) else read_tagged if is_tagged(lines) else read_plain
    recording = reader(lines)
    if not recording.blocks:
        raise InputError("the file holds no data", lines[0])
    width, length = (
        conditions.size(kind, recording.settings, name)
        if value is None
        else conditions.check_size(kind, value, None)
        for kind, value in (("width", width), ("length", length))
    )
    if width is None and any("/" in c.unit for b in recording.blocks for c in _measured(b)):
        width = 1e-6  # the values are per width already
    size = (width or 1e-6) * 1e6, length and length * 1e6
    blocks = [quantities_of(block, recording.settings, given, size) for block in recording.blocks]
    found, block = _joined(blocks, recording)
    origin = replace(recording.blocks[0][0].header.origin, length=0)
    bias = _bias(found, recording, origin)
    if temperature is None:
        temperature = conditions.temperature(recording.settings)
    raw = Measurement(
        name=name,
        bias=bias,
        curve=screening.curve_numbers(bias, block),
        values=_compared(found, bias, origin),
        left_out={},
        width=width,
        length=length,
        temperature=temperature,
        polarity=conditions.polarity(recording.settings),
        floor=floor,
        offset=offset,
        weight=weight,
        files=files.contents,
    )
    clipped = _at_compliance(found, recording, compliance)
    return replace(raw, left_out={q: _left_out(raw, q, clipped) for q in raw.values})


def _checked(columns: Mapping[str, float | str], **sizes: float | None) -> dict[str, float | str]:
    for name, size in sizes.items():
        if size is not None and not (isinstance(size, int | float) and 0 <= size < math.inf):
            raise InputError(f"{name} must be a number from zero up, not {size!r}")
    given, known = {}, (*BIASES, "id", "ib", *CAPACITANCES)
    for name, value in columns.items():
        if name not in known:
            raise unknown("setting of a measurement", name, known, None)
        given[name] = value = as_given(value)
        if not (value if isinstance(value, str) else name in BIASES and abs(value) < 1e4):
            raise InputError(f"{name} must name a column{', or be a voltage' * (name in BIASES)}")
    return given


def _measured(block: list[Column]) -> list[Column]:
    return [c for c in block if (meaning := meaning_of(c.name)) and meaning.quantity[0] != "v"]


def _joined(
    blocks: list[dict[str, Floats]], recording: Recording
) -> tuple[dict[str, Floats], Floats]:
    """One set of columns, and each row's block. Rows that pad a shorter block are no points."""
    if not {"id", *CAPACITANCES} & set(blocks[0]):
        names = ", ".join(column.header.text for column in recording.blocks[0])
        raise NothingToCompare(
            f"no column is a drain current or a gate capacitance, among {names[:200]}; name one "
            "that is, as in id=NAME or cgg=NAME",
            replace(recording.blocks[0][0].header.origin, length=0),
        )
    for block, columns in zip(blocks, recording.blocks, strict=True):
        if odd := set(block) ^ set(blocks[0]):
            raise InputError(f"only some curves have {min(odd)}", columns[0].header.origin)
    found = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
    curve = np.concatenate([np.full(len(b[0].cells), k) for k, b in enumerate(recording.blocks)])
    has_value = np.isfinite([v for name, v in found.items() if name not in BIASES]).any(0)
    has_bias = np.isfinite([found.get(name, 0.0 * curve) for name in BIASES]).all(0)
    if (has_value & ~has_bias).any() or not has_bias.any():
        cells = [cell for columns in recording.blocks for cell in columns[0].cells]
        raise InputError("a voltage is missing", cells[np.argmax(has_value & ~has_bias)].origin)
    return {name: values[has_bias] for name, values in found.items()}, curve[has_bias]


def _bias(found: dict[str, Floats], recording: Recording, origin: Origin) -> Floats:
    """Source and bulk are grounded unless the file says otherwise; under C-V the drain is too."""
    needed = ["vg"] if set(CAPACITANCES) & set(found) else ["vg", "vd"]
    if missing := [name for name in needed if name not in found]:
        names = ", ".join(column.header.text for column in recording.blocks[0])
        raise InputError(
            f"the file does not give {missing[0]}, among {names[:200]}: give its value or its "
            f"column, as in {missing[0]}=0.05 or {missing[0]}=NAME",
            origin,
        )
    return np.stack([found.get(name, 0 * found["vg"]) for name in BIASES], 1) + 0.0


def _compared(found: dict[str, Floats], bias: Floats, origin: Origin) -> dict[str, Floats]:
    values = {name: abs(found[name]) for name in CAPACITANCES if name in found}
    if any(np.nanmax(c, initial=0) > 1e-5 for c in values.values()):
        raise InputError("these capacitances cannot be in F: name their unit, as in (pF)", origin)
    across = np.sign(bias[:, 0] - bias[:, 2])
    if "id" in found and (across.any() or not values):
        current = found["id"]
        if np.nanmax(abs(current), initial=0) > 20:
            raise InputError("these currents cannot be in A: name their unit, as in (uA)", origin)
        if np.nansum(current * across) < 0:
            warn("the drain current is reversed, to flow with the drain voltage", origin)
            current = -current
        values = {"id": current} | values | ({"ib": found["ib"]} if "ib" in found else {})
    if not any(np.nan_to_num(column).any() for column in values.values()):
        raise NothingToCompare("the file holds only zeros", origin)
    return values


def _at_compliance(found: dict[str, Floats], recording: Recording, given: float | None) -> Floats:
    """A terminal at its limit does not have the voltage that the file states."""
    limits = {"id": screening.unflagged_limit(found["id"])} if "id" in found else {}
    for name, cell in recording.limits.items():
        if (meaning := meaning_of(name)) and cell.is_numeric:
            limit = abs(Column(cell._replace(text=""), (cell,)).values("A")[0])
            limits["i" + meaning.quantity[1:]] = limit or math.inf
    limits |= {"id": given} if given else {}
    clipped = [abs(found[i]) >= 0.995 * limits[i] for i in CURRENTS if i in found and i in limits]
    return np.any([*clipped, np.zeros(len(found["vg"]), bool)], axis=0)


def _left_out(data: Measurement, quantity: str, clipped: Floats) -> Floats:
    values, (drain, gate, source, bulk) = data.values[quantity], data.bias.T
    missing = np.isnan(values)
    if quantity in CAPACITANCES:
        return screening.reasons(without_a_value=missing, at_the_noise_floor=values == 0)
    across = drain - source if quantity == "id" else bulk - drain
    idle = abs(across) < screening.NO_BIAS
    usable, tail = ~(missing | idle), np.zeros(len(values), bool)
    if (floor := data.floor) is None:
        floor = screening.noise_floor(values[usable], across[usable])
        for rows in (rows[usable[rows]] for rows in data.curves()):
            if quantity == "id" and len(rows) > 2 and data.swept(rows) == "vg":
                tail[rows] = screening.in_tail(gate[rows], values[rows])
    return screening.reasons(
        without_a_value=missing,
        at_compliance=clipped,
        at_zero_bias=idle,
        at_the_noise_floor=values * np.sign(across) <= floor,
        in_the_leakage_tail=tail,
    )
