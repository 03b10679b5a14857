"""Eight numbers at a time: a vector type for kernels, made with numba's extension interface.

The rows of a mesh's fronts are a few dozen numbers long. A compiler vectorises only longer loops,
and BLAS spends more on the call than on such a product. LLVM maps these vectors to whatever
registers the processor has. They can be added, subtracted and multiplied, by each other or by a
number. No index is checked.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.extending import lower_builtin, models, register_model, type_callable

from dsim.solver.lu.symbolic import WIDTH

intrinsic: Any = extending.intrinsic  # its functions' first argument is numba's, not the caller's
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INDICES = ir.VectorType(ir.IntType(32), WIDTH)


class _Lanes(types.Type):
    """WIDTH numbers in double precision."""


LANES = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


@intrinsic
def zeros(typing: Any) -> Any:
    """Lanes that all hold zero."""
    return LANES(), lambda *_: _VECTOR(0.0)


@intrinsic
def load(typing: Any, array: Any, at: Any) -> Any:
    """array[at : at + WIDTH], of a flat array in single or double precision."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address, _ = _address(context, builder, array, *values)
        return builder.fpext(builder.load(address, align=1), _VECTOR)

    return LANES(array, types.intp), emit


@intrinsic
def store(typing: Any, array: Any, at: Any, lanes: Any) -> Any:
    """The reverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address, kind = _address(context, builder, array, *values[:2])
        builder.store(builder.fptrunc(values[2], kind), address, align=1)

    return types.void(array, types.intp, LANES), emit


@intrinsic
def only(typing: Any, lanes: Any, bits: Any) -> Any:
    """Zero in every lane but those whose bit is set. The first lane has the lowest bit."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        mask = builder.trunc(values[1], ir.IntType(WIDTH))
        mask = builder.bitcast(mask, ir.VectorType(ir.IntType(1), WIDTH))
        return builder.select(mask, values[0], _VECTOR(0.0))

    return LANES(LANES, types.intp), emit


@intrinsic
def flushed(typing: Any, lanes: Any, least: Any) -> Any:
    """Zero in the lanes whose size is below the least."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        own, bound = values[0], _spread(builder, values[1])
        below = builder.fcmp_ordered("<", own, bound)
        above = builder.fcmp_ordered(">", own, builder.fneg(bound))
        return builder.select(builder.and_(below, above), _VECTOR(0.0), own)

    return LANES(LANES, types.float64), emit


@intrinsic
def summed(typing: Any, lanes: Any) -> Any:
    """The sum of all the lanes, in each of them."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        total, distance = values[0], WIDTH
        while distance := distance // 2:
            partners = _INDICES([lane ^ distance for lane in range(WIDTH)])
            total = builder.fadd(total, builder.shuffle_vector(total, total, partners))
        return total

    return LANES(LANES), emit


def _address(context: Any, builder: Any, array_type: Any, array: Any, at: Any) -> tuple[Any, Any]:
    """A pointer to the vector at an index, and that vector's type."""
    first = builder.gep(context.make_array(array_type)(context, builder, array).data, [at])
    kind = ir.VectorType(context.get_value_type(array_type.dtype), WIDTH)
    return builder.bitcast(first, kind.as_pointer()), kind


def _spread(builder: Any, value: Any) -> Any:
    """A number in every lane; lanes as they are."""
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(0.0), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _INDICES(0))


def _define(operation: Any, instruction: str) -> None:
    def result(left: Any, right: Any) -> Any:
        return LANES if left == LANES and right in (LANES, types.float64) else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = values[0], _spread(builder, values[1])
        return getattr(builder, instruction)(*operands, flags=["contract"])

    type_callable(operation)(lambda context: result)
    for right in LANES, types.float64:
        lower_builtin(operation, LANES, right)(emit)


for _name in "add", "sub", "mul":
    _define(getattr(operator, _name), f"f{_name}")
    _define(getattr(operator, f"i{_name}"), f"f{_name}")
