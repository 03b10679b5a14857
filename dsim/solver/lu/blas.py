"""SciPy's matrix product, callable from kernels on parts of arrays.

It is linked by name, since a kernel that holds an address cannot be cached.
"""

import numpy as np
from llvmlite.binding import add_symbol
from numba import types
from numba.extending import get_cython_function_address

from dsim.arrays import Floats, Ints
from dsim.jit import compilable

add_symbol("dsim_dgemm", get_cython_function_address("scipy.linalg.cython_blas", "dgemm"))
_dgemm = types.ExternalFunction("dsim_dgemm", types.void(*[types.uintp] * 13))


def room() -> tuple[Ints, Floats, Ints]:
    """Room for what Fortran takes by reference. Each thread needs its own."""
    return np.zeros(4, np.int32), np.array([-1.0, 1.0]), np.array([ord("N"), ord("T")], np.uint8)


@compilable
def subtract_product(
    c: Floats,
    a: Floats,
    b: Floats,
    shape: tuple[int, int, int, int],
    room: tuple[Ints, Floats, Ints],
) -> None:
    """c -= a.T @ b for row-major matrices that begin where these flat arrays do.

    `shape` is the rows and the columns of c, the rows of a and b, and the row stride of all three.
    """
    sizes, factors, letters = room
    sizes[0], sizes[1], sizes[2], sizes[3] = shape
    size, factor, letter = sizes.ctypes.data, factors.ctypes.data, letters.ctypes.data
    rows, columns, inner, stride = size, size + 4, size + 8, size + 12
    _dgemm(
        letter, letter + 1, columns, rows, inner,
        factor, b.ctypes.data, stride, a.ctypes.data, stride,
        factor + 8, c.ctypes.data, stride,
    )  # fmt: skip
