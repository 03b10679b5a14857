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
