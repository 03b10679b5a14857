"""A device as equations: boxes, stencils, and the compiled residual and Jacobian.

The unknowns of a node are its potential and, in a semiconductor, the quasi-Fermi potentials of
electrons and holes, all in thermal voltages. Currents and charges are per cm of width.
"""

from dsim.discrete.equations import DeviceEquations, Rates
from dsim.discrete.transport import Shortcuts

__all__ = ["DeviceEquations", "Rates", "Shortcuts"]
