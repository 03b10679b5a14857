"""Compiled kernels on disk, named after what they compute. Only `dsim.jit` uses this."""
