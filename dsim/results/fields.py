"""The inside of one transistor at one point of an analysis."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dsim.arrays import Floats
from dsim.results.anatomy import Anatomy
from dsim.results.exchange import optional

_AT_NODES = {
    "potential": "V",
    "electron_density": "cm^-3",
    "hole_density": "cm^-3",
    "electron_fermi_potential": "V",
    "hole_fermi_potential": "V",
    "electron_quantum_potential": "V",  # by which the band edge moves away from the gap
    "hole_quantum_potential": "V",
    "net_doping": "cm^-3",
    "conduction_band": "eV",  # zero is the Fermi level of a contact at 0 V
    "valence_band": "eV",
}
_ON_EDGES = {
    "field": "V/cm",
    "electron_current": "A/cm^2",
    "hole_current": "A/cm^2",
    "electron_mobility": "cm^2/(V s)",
    "hole_mobility": "cm^2/(V s)",
}
#: After a law's name: the pairs that it makes, which are negative where they recombine.
GENERATION = "_generation"


class _Units(dict[str, str]):
    """Also knows the rate of any generation law, since users add their own."""

    def __missing__(self, name: str) -> str:
        if not name.endswith(GENERATION):
            raise KeyError(name)
        return "cm^-3 s^-1"


UNITS = _Units(
    _AT_NODES | {f"{name}_{axis}": unit for name, unit in _ON_EDGES.items() for axis in "xy"}
)


@dataclass(frozen=True, eq=False)
class Fields(Mapping[str, Floats]):
    """Arrays by the names in UNITS, indexed [ix, iy]; NaN where a quantity does not exist.

    Indexing gives values at the nodes. `raw` has them as the solver does: a name that ends in
    `_x` lives on the edges along x, with shape (nx - 1, ny), and one in `_y` on those along y.
    """

    x: Floats  # um
    y: Floats
    raw: Mapping[str, Floats]
    anatomy: Anatomy | None = None  # for cuts and maps; dsim 0.1.0 saved none

    def __getitem__(self, name: str) -> Floats:
        values = self.raw[name]
        if not name.endswith(("_x", "_y")):
            return values
        turned = name.endswith("_y")
        padded = np.pad(values.T if turned else values, ((1, 1), (0, 0)), constant_values=np.nan)
        before, after = padded[:-1], padded[1:]
        mean = np.where(np.isnan(before + after), np.fmax(before, after), (before + after) / 2)
        return mean.T if turned else mean

    def __iter__(self) -> Iterator[str]:
        return iter(self.raw)

    def __len__(self) -> int:
        return len(self.raw)

    def __repr__(self) -> str:
        return f"<Fields on {len(self.x)} x {len(self.y)} nodes: {', '.join(self)}>"

    def to_xarray(self) -> Any:
        """A Dataset over (y, x) with units, as the NetCDF files of `--fields` have it."""
        values = {name: (("y", "x"), self[name].T, {"units": UNITS[name]}) for name in self}
        lines = {axis: (axis, getattr(self, axis), {"units": "um"}) for axis in "xy"}
        return optional("xarray").Dataset(values, lines)

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each node."""
        x, y = np.meshgrid(self.x, self.y, indexing="ij")
        columns = {"x": x, "y": y, **self}
        return optional("pandas").DataFrame({name: v.ravel() for name, v in columns.items()})
