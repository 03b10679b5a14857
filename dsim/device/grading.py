"""Graded runs of mesh spaces, in um."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from dsim.arrays import Floats
from dsim.errors import InputError
from dsim.physics.constants import (
    CHARGE,
    MICRON,
    ROOM_TEMPERATURE,
    VACUUM_PERMITTIVITY,
    thermal_voltage,
)
from dsim.physics.materials import SILICON

MAX_LINES = 100_000  # along one axis
_SLACK = 1e-9


def debye_length(doping: Any) -> Any:
    """That of silicon at 27 C, in um, for one doping or an array of them."""
    capacity = SILICON.permittivity * VACUUM_PERMITTIVITY * thermal_voltage(ROOM_TEMPERATURE)
    return np.sqrt(capacity / (CHARGE * doping)) / MICRON


def debye_rows(doping: float, rows: int = 11, first: float = 1e-4) -> Floats:
    """Depths that grow geometrically from `first` to silicon's Debye length at 27 C."""
    if not 2 <= rows <= MAX_LINES:
        raise InputError(f"Debye-graded rows number from 2 to {MAX_LINES:,}, not {rows}")
    if abs(doping) < 1e10:
        raise InputError(f"a Debye length needs a doping of 1e10 cm^-3 or more, not {doping:g}")
    length = debye_length(abs(doping))
    if not 1e-9 < first < length:
        raise InputError(f"the first row must lie within the Debye length, {length:.3g} um")
    return np.geomspace(first, length, rows)


def graded_spaces(
    width: float,
    ratio: float,
    first: float | None = None,
    last: float | None = None,
    largest: float | None = None,
) -> Floats:
    """Spaces that fill a width, growing from the given ends by about `ratio`, as CIDER's do.

    `largest` caps them if only one end is given. Where CIDER's rule finds no solution, the ideal
    spaces are shrunk to fit.
    """
    sizes = [size for size in (first, last, largest) if size]
    if not (1 <= ratio <= 1e6 and all(1e-9 <= size <= 1e9 for size in (width, *sizes))):
        raise InputError("spaces and widths lie between 1e-9 and 1e9 um, ratios between 1 and 1e6")
    end = first or last
    if first and last:
        spaces = _from_both_ends(width, ratio, first, last)
    elif end and largest:
        if largest < end:
            raise InputError("the largest space is smaller than the one at the end")
        spaces = _capped(width, ratio, end, largest)
    else:
        spaces = _from_one_end(width, ratio if end else 1.0, sizes[0])
    return spaces[::-1] if last and not first else spaces


def _steps(width: float, ratio: float, size: float) -> float:
    """How many spaces of an ideal ramp fill a width."""
    return width / size if ratio == 1 else math.log1p(width * (ratio - 1) / size) / math.log(ratio)


def _whole(steps: float) -> int:
    if steps > MAX_LINES:
        raise InputError(f"over the limit of {MAX_LINES:,} lines along an axis")
    return math.floor(steps)


def _ramp(size: float, ratio: float, count: int) -> Floats:
    return size * ratio ** np.arange(count)


def _sum(ratio: Floats, count: Floats) -> Floats:
    """1 + q + ... + q^(count - 1)."""
    growth = np.log(ratio) + 1e-300
    return np.expm1(np.minimum(count * growth, 600)) / np.expm1(growth)


def _solve(excess: Callable[[Floats], Floats]) -> Floats:
    """The ratios at which a rising function is zero, by bisection of their logarithms."""
    logarithm, step = np.zeros(1), 25.0
    for _ in range(58):
        logarithm = logarithm - step * np.sign(excess(np.exp(logarithm)))
        step /= 2
    return np.exp(logarithm)


def _from_one_end(width: float, ratio: float, size: float) -> Floats:
    count = _whole(_steps(width, ratio, size))
    for even in (count, count + 1):
        if even and (abs(even * size - width) < 1e-3 * size or width < size):
            return np.full(even, width / even)
    fewer, more = _solve(lambda q: size * _sum(q, np.array([count, count + 1])) - width)
    if count > 1 and abs(more - ratio) >= 4 * abs(fewer - ratio):
        return _ramp(size, fewer, count)
    return _ramp(size, more, count + 1)


def _capped(width: float, ratio: float, size: float, cap: float) -> Floats:
    rising = steps = _steps(width, ratio, size)
    if width > cap and ratio > 1 + (cap - size) / (width - cap):
        rising = math.log(cap / size) / math.log(ratio)
        steps = rising + (width - (cap - size) / (ratio - 1)) / cap
    totals = [
        total
        for total in (_whole(steps), _whole(steps) + 1)
        if width - (total - min(total, max(3, math.floor(rising)))) * cap > size
    ]
    ramp, flat = _splits(totals, 2, 0)
    q = _solve(lambda q: size * _sum(q, ramp) + flat * cap - width)
    room = math.log(cap / size) - (ramp - 1) * np.log(q)  # the logarithm of the step up to the cap
    valid = (q >= 1 - _SLACK) & (room >= -_SLACK) & ((flat == 0) | (room <= np.log(q) + _SLACK))
    if (k := _nearest(q, ratio, valid)) is None:
        ideal = np.minimum(size * ratio ** np.minimum(np.arange(steps + 2), rising + 1), cap)
        return _shrunk(ideal[: np.searchsorted(np.cumsum(ideal), width) + 1], width)
    return np.append(_ramp(size, q[k], ramp[k]), np.full(flat[k], cap))


def _from_both_ends(width: float, ratio: float, first: float, last: float) -> Floats:
    if width < (first + last) * (1 - _SLACK):
        return _shrunk(np.array([first, last]), width)
    ratio = max(ratio, 1 + abs(first - last) / (width - max(first, last)))
    lead, steps = 0.0, width / first
    if ratio > 1:
        lead = math.log(first / last) / math.log(ratio)
        steps = lead + 2 * math.log((first + last + width * (ratio - 1)) / (2 * first), ratio)
    left, right = _splits([_whole(steps), _whole(steps) + 1], 1, 1)
    q = _solve(lambda q: first * _sum(q, left) + last * _sum(q, right) - width)
    step = math.log(first / last) + (left - right) * np.log(q)
    if (k := _nearest(q, ratio, abs(step) <= abs(np.log(q)) + _SLACK)) is None:
        counts = (max(1, math.ceil((steps + sign * lead) / 2)) for sign in (-1, 1))
        ramps = [_ramp(size, ratio, n) for size, n in zip((first, last), counts, strict=True)]
        return _shrunk(np.append(ramps[0], ramps[1][::-1]), width)
    return np.append(_ramp(first, q[k], left[k]), _ramp(last, q[k], right[k])[::-1])


def _splits(totals: list[int], least_first: int, least_second: int) -> Floats:
    """Every way to part each total in two, as two rows."""
    pairs = [
        (n, total - n) for total in totals for n in range(least_first, total - least_second + 1)
    ]
    return np.array(pairs, int).reshape(-1, 2).T


def _nearest(ratios: Floats, wanted: float, valid: Floats) -> int | None:
    return int(np.where(valid, abs(ratios - wanted), np.inf).argmin()) if valid.any() else None


def _shrunk(spaces: Floats, width: float) -> Floats:
    return spaces * (width / spaces.sum())
