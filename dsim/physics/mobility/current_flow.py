"""The direction of current flow as the reference for "normal" and "parallel" (4.15-4.18).

As published, this model is ill posed. In a strong field a slight turn of the current changes its
mobility many times over, and where |d ln(mobility) / d angle| exceeds 2 the continuity equation is
no longer elliptic: it has several solutions, or no stable one. So we let only a share of the flow
take the current's direction, and the rest the interface's. The limit is ours.
"""

import numpy as np

from dsim.jit import compilable
from dsim.physics.mobility.law import Constants, Field, Number


@compilable
def along_current(field: Field, flow_normal: Number, flow_parallel: Number, c: Constants) -> Field:
    """The field's parts across and along a flow.

    The flow is in units of nFz, its imagined part out of the plane: where there is next to no
    current, that part gives it a direction, and the whole field counts as normal.
    """
    across, along = field.normal * field.normal, field.parallel * field.parallel
    if not (across + along).real > 0:
        return field
    size = 1 + flow_normal * flow_normal + flow_parallel * flow_parallel
    cross = field.normal * flow_parallel - field.parallel * flow_normal
    dot = field.normal * flow_normal + field.parallel * flow_parallel
    share = turning_share(across, along, c.vsat / c.bulk)
    normal = (1 - share) * across + share * (across + along + cross * cross) / size
    parallel = (1 - share) * along + share * dot * dot / size
    return Field(_root(normal), field.surface, _root(parallel), field.back)


@compilable
def turning_share(across: Number, along: Number, critical: float) -> Number:
    """The share that lets neither part of the field change by more than itself in a radian.

    `across` and `along` are the squares of those parts. Changes below the `critical` field of
    velocity saturation are harmless, so in a weak field the share is 1.
    """
    allowed = 4 * across * along / (across + along) + critical * critical
    return allowed / (allowed + across + along)


@compilable
def _root(square: Number) -> Number:
    return np.sqrt(square) if square.real > 0 else 0 * square
