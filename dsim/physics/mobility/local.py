"""The local model (4.2): the mobility follows the normal field where the carrier is."""

from dsim.jit import compilable
from dsim.physics.mobility.law import Constants, Field, Law, Number, magnitude
from dsim.physics.mobility.saturation import saturate


@compilable
def surface_fit(normal: Number, c: Constants) -> Number:
    """Equation (4.2)."""
    return c.mus / (1 + c.ta * magnitude(normal) + c.tb * normal * normal)


@compilable
def mobility(field: Field, c: Constants) -> Number:
    return saturate(surface_fit(field.normal, c), field.parallel, c)


LOCAL = Law(
    mobility,
    {"mus": (991, 240), "ta": (2.67e-6, 2.4e-6), "tb": (4.18e-14, 0)},
    uses=("normal", "parallel"),
)
