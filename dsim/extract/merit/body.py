"""The figures of transfer curves at two bulk voltages."""

import math

from dsim.extract.merit.curves import Curve
from dsim.extract.merit.figures import Unsupported
from dsim.extract.merit.transfer import threshold_shift


def body_effect(near: Curve, far: Curve) -> tuple[float, str]:
    """The rise of the constant-current threshold for each volt of reverse bias, in mV/V."""
    slope = threshold_shift(near, far) / (near.vbs - far.vbs)
    return 1e3 * slope, f"of vth_cc, {_span(near, far)}"


def body_factor(near: Curve, far: Curve) -> tuple[float, str]:
    """The gamma of vth = vth0 + gamma (sqrt(2 phi_F - vbs) - sqrt(2 phi_F))."""
    potential = near.channel.inversion_potential or 0.0
    if max(near.vbs, far.vbs) >= potential:
        raise Unsupported(f"the bulk's forward bias is beyond 2 phi_F = {potential:.3g} V")
    rise = math.sqrt(potential - far.vbs) - math.sqrt(potential - near.vbs)
    how = f"of vth_cc with 2 phi_F = {potential:.3g} V, {_span(near, far)}"
    return threshold_shift(near, far) / rise, how


def _span(near: Curve, far: Curve) -> str:
    first, last, drain = (near.signed(voltage) for voltage in (near.vbs, far.vbs, near.vds))
    return f"from vbs = {first:.4g} V to {last:.4g} V at vds = {drain:.4g} V"
