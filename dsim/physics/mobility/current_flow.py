"""The direction of current flow as the reference for "normal" and "parallel" (4.15-4.18)."""

import numpy as np

from dsim.jit import compilable
from dsim.physics.mobility.law import Field, Number


@compilable
def along_current(field: Field, flow_normal: Number, flow_parallel: Number) -> Field:
    """The field's parts across and along a flow.

    The flow is in units of nFz, its imagined part out of the plane: where there is next to no
    current, that part gives it a direction, and the whole field counts as normal.
    """
    size = np.sqrt(1 + flow_normal * flow_normal + flow_parallel * flow_parallel)
    cross = field.normal * flow_parallel - field.parallel * flow_normal
    square = field.normal * field.normal + field.parallel * field.parallel + cross * cross
    normal = np.sqrt(square) / size if square.real > 0 else 0 * square
    parallel = (field.normal * flow_normal + field.parallel * flow_parallel) / size
    return Field(normal, field.surface, parallel, field.back)
