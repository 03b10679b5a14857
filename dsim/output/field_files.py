"""A transistor's fields at the mesh nodes, for xarray (NetCDF 3) and ParaView (legacy VTK)."""

import re
from collections.abc import Mapping

import numpy as np

from dsim.arrays import Floats
from dsim.output.files import PathLike, replacing
from dsim.output.text import one_line
from dsim.results import Fields
from dsim.results.fields import UNITS
from dsim.results.table import axis_unit

FORMAT = 1


def write_netcdf(path: PathLike, fields: Fields, title: str, point: Mapping[str, float]) -> None:
    """Variables over (y, x) with units. `point`, the bias or time, becomes scalar coordinates."""
    from scipy.io import netcdf_file

    scalars = {re.sub(r"[^A-Za-z0-9_]", "_", axis): axis for axis in point}
    with replacing(path) as scratch, netcdf_file(scratch, "w", version=2) as file:
        file.title, file.format_version = one_line(title) or "dsim", FORMAT
        file.coordinates = " ".join(["x", "y", *scalars])

        def add(name: str, over: tuple[str, ...], values: Floats | float, unit: str) -> None:
            variable = file.createVariable(name, "d", over)
            variable.data[...], variable.units = values, unit

        for axis, lines in ("x", fields.x), ("y", fields.y):
            file.createDimension(axis, len(lines))
            add(axis, (axis,), lines, "um")
        for name, axis in scalars.items():
            add(name, (), point[axis], axis_unit(axis))
        for name, values in fields.items():
            add(name, ("y", "x"), values.T, UNITS[name])


def write_vtk(path: PathLike, fields: Fields, title: str) -> None:
    """A rectilinear grid in um. VTK has no place for units, so each name ends in its own."""
    nx, ny = len(fields.x), len(fields.y)
    arrays = {name: fields[name].T for name in fields if not name.endswith(("_x", "_y"))}
    labels = {name: UNITS[name] for name in arrays}
    for name in (name.removesuffix("_x") for name in fields if name.endswith("_x")):
        components = fields[f"{name}_x"].T, fields[f"{name}_y"].T, np.zeros((ny, nx))
        arrays[name], labels[name] = np.stack(components, axis=-1), UNITS[f"{name}_x"]
    parts = [
        f"# vtk DataFile Version 3.0\ndsim fields, format {FORMAT}: {one_line(title)[:200]}\n"
        f"BINARY\nDATASET RECTILINEAR_GRID\nDIMENSIONS {nx} {ny} 1\n".encode(),
        _block(f"X_COORDINATES {nx} double", fields.x),
        _block(f"Y_COORDINATES {ny} double", fields.y),
        _block("Z_COORDINATES 1 double", np.zeros(1)),
        f"POINT_DATA {nx * ny}\nFIELD fields {len(arrays)}\n".encode(),
    ]
    for name, values in arrays.items():
        label = f"{name} [{labels[name]}]".replace(" ", "%20")
        parts.append(_block(f"{label} {values.size // (nx * ny)} {nx * ny} double", values))
    with replacing(path) as scratch:
        scratch.write_bytes(b"".join(parts))


def _block(heading: str, values: Floats) -> bytes:
    return f"{heading}\n".encode() + values.astype(">f8").tobytes() + b"\n"
