"""Band-gap narrowing."""

import numpy as np

from dsim.arrays import Floats
from dsim.physics.materials import Carrier, Semiconductor


def gap_narrowing(material: Semiconductor, net_doping: Floats) -> Floats:
    """Slotboom's form, in eV."""

    def narrowing(majority: Carrier) -> Floats:
        t = np.log(np.maximum(abs(net_doping), 1e-100) / majority.narrowing_doping)
        return majority.narrowing * (t + np.sqrt(t * t + 0.5))

    return np.select(
        [net_doping > 0, net_doping < 0], [narrowing(material.electrons), narrowing(material.holes)]
    )


def total_gap_narrowing(material: Semiconductor, donors: Floats, acceptors: Floats) -> Floats:
    """The same from all dopants, so that it has no dip where they compensate at a junction.

    Weighting the n-type and the p-type value by their dopants' shares is ours.
    """
    total = donors + acceptors
    n_type, p_type = (gap_narrowing(material, sign * total) for sign in (1, -1))
    return (donors * n_type + acceptors * p_type) / np.maximum(total, 1e-100)
