"""Effective mobility from a measured transfer curve, with split C-V or an oxide thickness."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.errors import InputError, warn
from dsim.extract.merit.transfer import LINEAR_REGION
from dsim.extract.mobility import measured
from dsim.extract.mobility.laboratory import charge_field, conductance_mobility
from dsim.extract.mobility.measured import Curve, Inversion
from dsim.measured import CAPACITANCES, Measurement
from dsim.physics.constants import (
    CHARGE,
    MICRON,
    ROOM_TEMPERATURE,
    VACUUM_PERMITTIVITY,
    ZERO_CELSIUS,
    thermal_voltage,
)
from dsim.physics.materials import OXIDE
from dsim.physics.mobility.effective import published_constants
from dsim.results import Result
from dsim.results.steps import Progress, Step, collect, unwatched
from dsim.results.table import rows_of

LARGEST_MISMATCH = 0.03  # V between the thresholds of I-V and C-V
LARGEST_OVERLAP = 0.05  # of the capacitance when on
SHORTEST = 1e-6  # m; below this, series resistance and the drawn length's error count
_SQUARE_CM = 1e4  # in a square metre


class _Transfer(NamedTuple):
    """As of an NMOS, against the source."""

    curve: Curve
    drain: float
    polarity: int
    threshold: float


def measured_mobility(
    data: Sequence[Measurement], tox: float | None = None, progress: Progress = unwatched
) -> Result:
    """A row for each point above threshold, of the curve with the least drain and body bias.

    `data` has one transistor's Id-Vg. It has its gate-to-channel capacitance too, best with the
    whole gate's or the gate-to-bulk one; or else `tox` gives the equivalent oxide in um.
    """
    currents = [one for one in data if "id" in one.values]
    if len(currents) != 1:
        raise InputError(f"the mobility needs one file with drain currents, not {len(currents)}")
    transfer, (width, length) = _transfer(own := currents[0]), _size(own)
    if length < SHORTEST:
        warn(f"{own.name}: at L = {length * 1e6:g} um, series resistance lowers the mobility", None)
    inversion, depletion, details = _charges(data, transfer, tox)
    middle = transfer.curve.gate - transfer.drain / 2  # what the gate is to mid-channel
    least = inversion.threshold + (0 if "overlap" in details else 0.1)
    keep = (middle > least) & np.isfinite(inversion.charge(middle) + depletion(middle))
    if not keep.any():
        raise InputError("no measured point lies above the threshold and within the C-V curve")
    sheet, conductance = inversion.charge(middle[keep]), transfer.curve.value[keep] / transfer.drain
    eta = 1 - published_constants(transfer.polarity > 0).alpha
    columns = {
        "vg": transfer.polarity * transfer.curve.gate[keep],
        "e_eff": charge_field(sheet, depletion(middle[keep]), eta, measured.PERMITTIVITY),
        "mu_eff": conductance_mobility(conductance, sheet, length / width),
        "n_inv": sheet / CHARGE,
        "n_dep": depletion(middle[keep]) / CHARGE,
    }
    details |= {"vth": transfer.threshold, "vds": transfer.drain}
    details = {k: v * transfer.polarity if k.startswith("v") else v for k, v in details.items()}
    case = {"electron": transfer.polarity > 0, "axes": ["vg"], "name": "measured"}
    blank = Result(
        "dc", ("vg",), {}, PurePath(own.name).name, details=details | {"cases": {"": case}}
    )
    return collect((Step("measured", 1.0, row) for row in rows_of(columns)), blank, progress)


def described(result: Result) -> str:
    """What the extraction has found on its way."""
    found = result.details
    text = f"measured at vds = {found['vds']:g} V: vth = {found['vth']:.3f} V"
    if "vth_cv" not in found:
        return f"{text}; both charges follow from the oxide and that threshold"
    text += f"; C-V gives {found['vth_cv']:.3f} V, and {found['tinv'] * 1e3:.3g} nm in inversion"
    return text + (f", on {found['doping']:.2g} cm^-3" if "doping" in found else "")


def _charges(
    data: Sequence[Measurement], transfer: _Transfer, tox: float | None
) -> tuple[Inversion, measured.OfGate, dict[str, float]]:
    """The channel's and the depletion layer's, and what was found on the way."""
    curves = _capacitances(data, transfer.polarity)
    if bool(curves) == (tox is not None):
        raise InputError("give either split C-V curves or an oxide thickness (--tox)")
    if tox is not None:
        if not 3e-4 <= tox <= 1:
            raise InputError(f"an oxide of {tox:g} um is not a transistor's: tox is in um")
        oxide = OXIDE.permittivity * VACUUM_PERMITTIVITY / (tox * MICRON)
        inversion = measured.inversion_from_oxide(oxide, transfer.threshold)
        return inversion, measured.depletion_from_threshold(inversion), {}
    if "cgc" not in curves and curves.keys() != {"cgg", "cgb"}:
        raise InputError("split C-V needs cgc, the capacitance from the gate to source and drain")
    for wanted, other in ("cgc", "cgb"), ("cgb", "cgc"):
        if wanted not in curves and "cgg" in curves:
            curves[wanted] = _difference(curves["cgg"], curves[other])
    threshold = measured.inversion_from_split_cv(curves["cgc"]).threshold
    shift = _alignment(data, transfer.threshold - threshold, transfer.polarity)
    curves = {name: Curve(gate + shift, value) for name, (gate, value) in curves.items()}
    inversion = measured.inversion_from_split_cv(curves["cgc"])
    details = {"vth_cv": threshold, "overlap": inversion.overlap / inversion.capacitance}
    details["tinv"] = OXIDE.permittivity * VACUUM_PERMITTIVITY / inversion.capacitance / MICRON
    if details["overlap"] > LARGEST_OVERLAP:
        warn(f"split C-V needs a longer channel: the overlap is {details['overlap']:.0%}", None)
    if "cgb" not in curves:
        warn("without cgg or cgb, the depletion charge is taken as Cox Vth", None)
        return inversion, measured.depletion_from_threshold(inversion), details
    kelvin = next((d.temperature + ZERO_CELSIUS for d in data if d.temperature is not None), None)
    thermal = thermal_voltage(kelvin or ROOM_TEMPERATURE)
    depletion, doping = measured.depletion_from_split_cv(curves["cgb"], inversion, thermal)
    return inversion, depletion, details | {"doping": doping}


def _alignment(data: Sequence[Measurement], mismatch: float, polarity: int) -> float:
    """What is added to the C-V curves' voltages, beyond the numbers that their files were given."""
    if any(one.offset == "free" for one in data):
        return mismatch
    if abs(mismatch) > LARGEST_MISMATCH and all(one.offset is None for one in data):
        warn(
            f"the thresholds of I-V and C-V differ by {polarity * mismatch * 1e3:.0f} mV, which "
            "bends the mobility at low fields; offset=free aligns them",
            None,
        )
    return 0.0


def _size(data: Measurement) -> tuple[float, float]:
    if not (data.width and data.length):
        raise InputError(f"{data.name} gives no width and length: add them, as w=10u and l=10u")
    return data.width, data.length


def _curve(data: Measurement, quantity: str, polarity: int) -> tuple[Curve, float]:
    """The gate sweep with the least body and drain bias; and that drain voltage."""
    valid = data.left_out[quantity] == ""
    drain, gate, _, bulk = (data.bias - data.bias[:, [2]]).T
    sweeps = [rows[valid[rows]] for rows in data.curves() if data.swept(rows) == "vg"]
    if not (sweeps := [rows for rows in sweeps if len(rows) > 3]):
        raise InputError(f"{data.name} has no sweep of the gate")
    rows = min(sweeps, key=lambda rows: (round(abs(bulk[rows[0]]), 2), abs(drain[rows[0]])))
    offset = data.offset if isinstance(data.offset, float | int) else 0.0
    voltages, where = np.unique(polarity * (gate[rows] + offset), return_inverse=True)
    means = np.bincount(where, abs(data.values[quantity][rows])) / np.bincount(where)
    return Curve(voltages, means), float(np.median(drain[rows]))


def _transfer(data: Measurement) -> _Transfer:
    forward, drain = _curve(data, "id", 1)
    polarity = 1 if forward.value[-1] > forward.value[0] else -1
    if abs(drain) > LINEAR_REGION:
        raise InputError(f"{data.name} has no curve with vds of {LINEAR_REGION:g} V or less")
    curve = _curve(data, "id", polarity)[0]
    slope = np.gradient(curve.value, curve.gate)  # a cubic through four points would follow noise
    k = int(slope.argmax())
    still_rising = k == len(slope) - 1 and slope[k] > 1.05 * slope[k - 1]
    if k == 0 or slope[k] <= 0 or still_rising:
        raise InputError(f"{data.name} shows no threshold: the sweep must pass the peak of gm")
    threshold = curve.gate[k] - curve.value[k] / slope[k] - polarity * drain / 2
    return _Transfer(curve, abs(drain), polarity, float(threshold))


def _capacitances(data: Sequence[Measurement], polarity: int) -> dict[str, Curve]:
    """Per area, by quantity."""
    curves: dict[str, Curve] = {}
    for one, quantity in [(d, q) for d in data for q in d.values if q in CAPACITANCES]:
        if quantity in curves:
            raise InputError(f"two files have {quantity}: give only that of the longest gate")
        gate, value = _curve(one, quantity, polarity)[0]
        curves[quantity] = Curve(gate, value / np.prod(_size(one)) / _SQUARE_CM)
    return curves


def _difference(whole: Curve, part: Curve) -> Curve:
    within: Floats = (whole.gate >= part.gate[0]) & (whole.gate <= part.gate[-1])
    if within.sum() < 4:
        raise InputError("the C-V curves share too few gate voltages")
    return Curve(whole.gate[within], (whole.value - np.interp(whole.gate, *part))[within])
