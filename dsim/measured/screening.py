"""Which measured currents say something about the transistor, and which about the instrument."""

import numpy as np

from dsim.arrays import Floats, Ints, Mask

MARGIN = 10.0  # by which a current has to stand clear of the noise, or of a leak
NO_BIAS = 5e-4  # V; with less across the channel, its current is the instrument's offset
_FLAT = 0.2  # of the steepest slope of ln(id): the tail of a curve is flatter than this
_OFF = 1e-3  # of a curve's largest current: its tail is lower than this


def noise_floor(current: Floats, expected_sign: Floats) -> float:
    """Currents against the voltage are noise, and show how large it is."""
    wrong = current[current * expected_sign < 0]
    return MARGIN * float(np.sqrt(np.mean(wrong**2))) if wrong.size else 0.0


def in_tail(gate: Floats, current: Floats) -> Mask:
    """The points of a gate sweep at which the channel is off, and some leak is what flows.

    Going towards the off state, the tail begins where the current stops falling steeply.
    """
    size = np.maximum(abs(current), 1e-30)
    order = np.argsort(gate * np.sign(gate[size.argmax()] - gate.mean()), kind="stable")
    steps = np.maximum(abs(np.diff(gate[order])), 1e-6)
    slope, low = np.diff(np.log(size[order])) / steps, size[order][1:] < _OFF * size.max()
    if not low.any():
        return np.zeros(len(gate), bool)
    last = np.flatnonzero(low)[-1]
    flat = np.flatnonzero(slope[: last + 1] < _FLAT * slope[last])
    if not flat.size:
        return np.zeros(len(gate), bool)
    tail = size < MARGIN * size[order[flat[-1]]]
    tail[order[: flat[-1] + 1]] = True
    return tail


def unflagged_limit(current: Floats) -> float:
    """A round value that the largest currents all share is a compliance; otherwise infinity."""
    size = abs(current[np.isfinite(current)])
    top = size.max(initial=0)
    is_round = top and abs(float(f"{top:.1e}") / top - 1) < 2e-4
    return float(top) if is_round and (size > top * (1 - 2e-4)).sum() >= 3 else np.inf


def curve_numbers(bias: Floats, block: Ints) -> Ints:
    """A curve ends with its block, where a stepped voltage moves, or where the sweep restarts."""
    steps = np.diff(bias, axis=0)
    moves = abs(steps) > 2e-3
    sweeping = moves.sum(0) > max(len(steps) / 2, moves.sum(0).max(initial=0) / 2)
    sweeping[moves.sum(0).argmax()] = True
    jumps = abs(steps) > 0.75 * np.ptp(bias, axis=0)
    restarts = (jumps & moves)[:, sweeping].any(1) & (len(steps) > 2)
    starts = moves[:, ~sweeping].any(1) | restarts | (np.diff(block) != 0)
    return np.append(0, np.cumsum(starts)) + 1


def reasons(**masks: Mask) -> np.ndarray:
    """For each point the name of the first mask that holds, with spaces; or an empty text."""
    return np.select(list(masks.values()), [name.replace("_", " ") for name in masks], "")
