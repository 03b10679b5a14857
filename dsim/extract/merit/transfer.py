"""The figures of a transfer curve."""

import numpy as np

from dsim.extract.merit.curves import LEAKAGE, STILL, Curve
from dsim.extract.merit.figures import Method, Unsupported
from dsim.extract.merit.tangent import inflection, steepest

LINEAR_REGION = 0.2  # V; the highest drain voltage for extrapolating the current itself
WIDEST_STEP = 2.7  # decades of current across which to interpolate
WIDEST_GAP = 0.25  # V around vgs = 0; a longer step can hide the bend into leakage
DOUBT = 0.01  # V by which an interpolated threshold may move when it has one point less


def extrapolation_of(curve: Curve) -> str:
    """Which is extrapolated to give vth: the current (`linear`), or its root (`sqrt`)."""
    return "linear" if curve.vds <= LINEAR_REGION + STILL else "sqrt"


def extrapolated_threshold(curve: Curve) -> tuple[float, str]:
    """Where the steepest tangent meets zero: to id ~ vgs - vth - vds/2, or to sqrt(id)."""
    _require_on(curve)
    if extrapolation_of(curve) == "linear":
        tangent, shift, how = steepest(curve.voltage, curve.current, "gm"), curve.vds / 2, "id"
    else:
        root = np.sqrt(np.maximum(curve.current, 0))
        tangent, shift, how = steepest(curve.voltage, root, "the slope of sqrt(id)"), 0, "sqrt(id)"
    threshold = tangent.x - tangent.y / tangent.slope - shift
    if threshold + shift < curve.voltage[0]:
        raise Unsupported("the sweep starts above the threshold")
    return curve.signed(threshold), f"{how} extrapolated from its steepest, {_at(curve, tangent.x)}"


def constant_current_threshold(curve: Curve) -> tuple[float, str]:
    """Where the current passes 100 nA times W/L, or the user's own level."""
    _require_on(curve)
    _require_off(curve)
    target = curve.channel.threshold_current
    if not curve.current.min() < target <= curve.current[-1]:
        raise Unsupported(f"the current never passes {target:.3g} A")
    k = int(np.flatnonzero(curve.current < target)[-1])
    coarse = Unsupported(f"the step is too coarse where the current passes {target:.3g} A")
    if abs(curve.current[k]) * 10**WIDEST_STEP < curve.current[k + 1]:
        raise coarse
    if not curve.clean[k : k + 2].all():
        raise Unsupported(f"leakage is over {LEAKAGE:.0%} of the current near {target:.3g} A")
    near = [j for j in range(max(k - 1, 0), min(k + 3, len(curve.current))) if curve.clean[j]]
    if len(near) < 3 or (np.diff(curve.current[near]) <= 0).any():
        raise Unsupported(f"too few points rise through {target:.3g} A")
    # From weak to strong inversion vgs goes as ln(id), then as sqrt(id) or id. All are 0 at 1.
    ratio = curve.current[near] / target
    terms = np.array([ratio**0, np.log(ratio), np.sqrt(ratio) - 1, ratio - 1])[: len(near)]
    voltage = np.linalg.solve(terms.T, curve.voltage[near])[0]
    closest = np.argsort(abs(terms[1]))[: len(near) - 1]
    rougher = np.linalg.solve(terms[:-1, closest].T, curve.voltage[near][closest])[0]
    if abs(voltage - rougher) > DOUBT:
        raise coarse
    level = "as set" if curve.channel.chosen_current else "100 nA W/L"
    return curve.signed(voltage), f"id = {target:.3g} A ({level}) {_at(curve)}"


def subthreshold_swing(curve: Curve) -> tuple[float, str]:
    """The least gate voltage for a decade, if two steps and a decade around it confirm it."""
    _require_off(curve)
    decades = np.log10(np.where(curve.clean, curve.current, np.nan))
    # Each step's slope, behind and before a step that does not exist.
    slopes = np.pad(np.nan_to_num(np.diff(decades) / np.diff(curve.voltage)), 1)
    k = int(slopes.argmax())
    is_peak = k > 0 and slopes[k - 1] > 0 and slopes[k + 1] > 0
    bent = np.flatnonzero(slopes <= (0.9 if is_peak else 0.95) * slopes[k])
    first, last = bent[bent < k].max(initial=0), bent[bent > k].min(initial=len(slopes)) - 1
    rise = decades[k] - decades[k - 1] if k else 0.0
    if not (0 < rise < WIDEST_STEP and last - first >= 2 and decades[last] - decades[first] >= 1):
        raise Unsupported(_why_no_swing(curve, rise))
    where, slope = curve.voltage[k - 1 : k + 1].mean(), slopes[k]
    if is_peak:
        where, _, slope = inflection(curve.voltage, decades, k - 1)
    return 1e3 / slope, f"the steepest, {_at(curve, where)}"


def on_current(curve: Curve) -> tuple[float, str]:
    """At the sweep's highest gate drive."""
    _require_on(curve)
    return curve.current[-1], _at(curve, curve.vgs)


def off_current(curve: Curve) -> tuple[float, str]:
    """With the gate at the source's voltage; leakage counts."""
    if not curve.voltage[0] - STILL <= 0 <= curve.voltage[-1] + STILL:
        raise Unsupported("the sweep does not include vgs = 0")
    _require_off(curve)
    k = int(np.searchsorted(curve.voltage, -STILL))
    near = slice(k if curve.voltage[k] <= STILL else k - 1, k + 1)
    if curve.current[near].min() <= 0:
        raise Unsupported("the current at vgs = 0 is too small to resolve")
    if near.start == k:
        return curve.current[k], _at(curve, 0)
    # The next point on each side shows whether the logarithm is straight enough to interpolate.
    logs = np.log(abs(curve.current) + 1e-300)
    threes = [slice(j, j + 3) for j in (k - 2, k - 1) if 0 <= j <= len(logs) - 3]
    bent = np.array([np.polyfit(curve.voltage[three], logs[three], 2)[-1] for three in threes])
    is_straight = threes and abs(bent - np.interp(0, curve.voltage, logs)).max() < 0.05
    if not is_straight or np.ptp(curve.voltage[near]) > WIDEST_GAP + STILL:
        raise Unsupported("no point lies at vgs = 0, and the step is too coarse to interpolate")
    return np.exp(bent.mean()), _at(curve, 0)


def peak_transconductance(curve: Curve) -> tuple[float, str]:
    _require_on(curve)
    tangent = steepest(curve.voltage, curve.current, "gm")
    return tangent.slope, _at(curve, tangent.x)


def barrier_lowering(low: Curve, high: Curve) -> tuple[float, str]:
    """The fall of the constant-current threshold from one drain voltage to another."""
    if high.vds - low.vds < 0.01:
        raise Unsupported("it needs transfer curves at two drain voltages")
    span = f"from vds = {low.signed(low.vds):.4g} V to {high.signed(high.vds):.4g} V"
    return -1e3 * threshold_shift(low, high) / (high.vds - low.vds), f"of vth_cc, {span}"


def threshold_shift(first: Curve, second: Curve) -> float:
    """How much more gate drive the second curve needs for the constant current."""
    thresholds = []
    for curve in first, second:
        try:
            thresholds.append(curve.signed(constant_current_threshold(curve)[0]))
        except Unsupported as reason:
            raise Unsupported(f"{_at(curve)}, {reason}") from None
    return thresholds[1] - thresholds[0]


METHODS: dict[str, Method] = {
    "vth": extrapolated_threshold,
    "vth_cc": constant_current_threshold,
    "swing": subthreshold_swing,
    "ion": on_current,
    "ioff": off_current,
    "gm_max": peak_transconductance,
}


def _at(curve: Curve, vgs: float | None = None) -> str:
    return curve.at(vgs, curve.vds)


def turns_on(curve: Curve) -> bool:
    return bool(curve.current[-1] >= _on_level(curve) and curve.clean[-1])


def _on_level(curve: Curve) -> float:
    return min(curve.channel.threshold_current, curve.channel.usual_current)


def _require_on(curve: Curve) -> None:
    if not turns_on(curve):
        level = _on_level(curve)
        raise Unsupported(f"the transistor never turns on (above {level:.3g} A in the channel)")


def _require_off(curve: Curve) -> None:
    least = curve.current.min()
    if least >= max(curve.channel.threshold_current, curve.channel.usual_current):
        raise Unsupported(f"the transistor never turns off: its least current is {least:.3g} A")


def _why_no_swing(curve: Curve, decades_in_step: float) -> str:
    weak = curve.current < curve.channel.usual_current
    if decades_in_step > 1.5 or (not curve.clean[0] and weak.sum() < 4):
        return "the step is too coarse to show a straight subthreshold slope"
    if not curve.clean[0] or curve.current[1] < 1.1 * curve.current[0]:
        return "leakage hides the subthreshold slope"
    return "the sweep does not cover a straight decade of subthreshold current"
