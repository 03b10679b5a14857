"""The figures of an output curve."""

import numpy as np
from numpy.polynomial import Polynomial

from dsim.extract.merit.curves import STILL, Curve
from dsim.extract.merit.figures import Method, Unsupported

BEND = 0.25  # the share by which a slope may change within the points that it is taken from
SATURATED = 0.5  # the most gds / (id / vds) of a current that has begun to saturate
_NOT_THE_CHANNEL = "much of the drain's current misses the source, as leakage or in breakdown"


def on_resistance(curve: Curve) -> tuple[float, str]:
    """vds / id, taken to vds = 0 through the three lowest drain voltages."""
    lowest = np.flatnonzero(curve.voltage > STILL)[:3]
    if len(lowest) < 3:
        raise Unsupported("the sweep has fewer than 3 points beyond vds = 0")
    if not curve.clean[lowest].all():
        raise Unsupported(_NOT_THE_CHANNEL)
    voltage = curve.voltage[lowest]
    conductances = curve.current[lowest] / voltage
    conductance = Polynomial.fit(voltage, conductances, 2)(0)
    if abs(conductances[:2] - conductance).max() > BEND * conductance:
        raise Unsupported("the sweep has too few points in the linear region")
    return 1 / conductance, curve.at(curve.vgs, 0)


def output_conductance(curve: Curve) -> tuple[float, str]:
    """The slope at the highest drain voltage, from the last three points."""
    if len(curve.voltage) < 3:
        raise Unsupported("the sweep has fewer than 3 points")
    voltage, current = curve.voltage[-3:], curve.current[-3:]
    if not curve.clean[-1]:
        raise Unsupported(_NOT_THE_CHANNEL)
    before, last = np.diff(current) / np.diff(voltage)
    if last * curve.vds > SATURATED * current[-1] and last <= before:
        raise Unsupported("the sweep ends before the current saturates")
    if abs(last - before) > BEND * abs(before):
        raise Unsupported("the step is too coarse for the slope at the end of the sweep")
    return Polynomial.fit(voltage, current, 2).deriv()(curve.vds), curve.at(curve.vgs, curve.vds)


METHODS: dict[str, Method] = {"ron": on_resistance, "gds": output_conductance}
