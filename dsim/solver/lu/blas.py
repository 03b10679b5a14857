"""SciPy's matrix product, callable from kernels on parts of arrays.

It is linked by name, since a kernel that holds an address cannot be cached.
"""

from typing import Any

import numpy as np
from llvmlite.binding import add_symbol
from numba import types
from numba.extending import get_cython_function_address

from dsim.arrays import Floats, Ints
from dsim.jit import compilable

SERIAL = 64**3  # the largest product for which OpenBLAS starts no threads, which only slow us down
TILE = 64

Room = tuple[Ints, Floats, Ints]

add_symbol("dsim_dgemm", get_cython_function_address("scipy.linalg.cython_blas", "dgemm"))
_dgemm: Any = types.ExternalFunction("dsim_dgemm", types.void(*[types.uintp] * 13))


def room() -> Room:
    """Room for what Fortran takes by reference. Each thread needs its own."""
    return np.zeros(4, np.int32), np.array([-1.0, 1.0]), np.array([ord("N"), ord("T")], np.uint8)


@compilable
def subtract_product(
    c: Floats,
    a: Floats,
    b: Floats,
    shape: tuple[int, int, int, int],
    room: Room,
) -> None:
    """c -= a.T @ b for row-major matrices that begin where these flat arrays do.

    `shape` is the rows and the columns of c, the rows of a and b, and the row stride of all three.
    """
    rows, columns, inner, stride = shape
    sizes, factors, letters = room
    size, factor, letter = sizes.ctypes.data, factors.ctypes.data, letters.ctypes.data
    sizes[3] = stride
    for i in range(0, rows, TILE):
        for k in range(0, inner, TILE):
            sizes[0], sizes[2] = min(TILE, rows - i), min(TILE, inner - k)
            width = SERIAL // (sizes[0] * sizes[2])
            for j in range(0, columns, width):
                sizes[1] = min(width, columns - j)
                _dgemm(
                    letter, letter + 1, size + 4, size, size + 8,
                    factor, b[k * stride + j :].ctypes.data, size + 12,
                    a[k * stride + i :].ctypes.data, size + 12,
                    factor + 8, c[i * stride + j :].ctypes.data, size + 12,
                )  # fmt: skip
