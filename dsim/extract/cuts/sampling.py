"""Fields read along a line.

The mesh lines divide it into pieces, each of which lies in one cell, and so in one material. Every
piece is read at both ends. Where two pieces of one material meet, their readings become one row.
At an interface there are two rows, since band edges and fields jump there.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from dsim.arrays import Floats, Ints, Mask
from dsim.errors import InputError
from dsim.extract.cuts.landmarks import active_frame, anatomy_in
from dsim.extract.cuts.lines import Line
from dsim.results import Fields, Result

_NEAR = 1e-9  # um: so close to a mesh line, a point is on it
_IN_INSULATORS = "potential", "field_x", "field_y"


def cut_along(fields: Fields, line: Line, title: str = "") -> Result:
    """A row wherever the line crosses a mesh line. Energies are in eV, and lengths in um."""
    samples = Samples(fields, line)
    columns: dict[str, Any] = {"position": samples.position}
    columns |= {"x": samples.points[:, 0], "y": samples.points[:, 1]}
    columns |= samples.names() | samples.energies()
    for name in fields:
        if not name.endswith(("_band", "_fermi_potential")):
            columns[name] = samples.read(name)
    for name in "field", "electron_current", "hole_current":
        parts = np.stack([columns[f"{name}_x"], columns[f"{name}_y"]], 1)
        columns[f"{name}_along"] = (parts * samples.direction).sum(1)
    rows = samples.merged(columns)
    details = {"line": line.name, "axis": line.axis, "corners": line.corners.tolist()}
    details["breaks"] = np.searchsorted(rows["position"], samples.after_gaps()).tolist()
    details["shown"] = rows["position"][[0, -1]].tolist() if line.whole else _active(fields, line)
    if line.name == "across" and not line.whole:
        details["shown"] = _bent(rows, *details["shown"])
    return Result("cut", ("position",), rows, title, details=details)


class Samples:
    """Both ends of each piece of a line that lies in the device."""

    def __init__(self, fields: Fields, line: Line) -> None:
        self.fields, self.anatomy = fields, anatomy_in(fields)
        points, position = _crossings(fields, line)
        cells = self._cells((points[1:] + points[:-1]) / 2)
        inside = np.flatnonzero((cells[0] >= 0) & (np.diff(position) > _NEAR))
        if not len(inside):
            x, y = (f"{lines[0]:g} to {lines[-1]:g}" for lines in (fields.x, fields.y))
            raise InputError(f"the cut misses the device, which has x = {x} um and y = {y} um")
        ends = np.stack([inside, inside + 1], 1).ravel()
        self.points, self.position = points[ends], position[ends]
        self.length = np.diff(position)[inside].repeat(2)
        self.direction = np.diff(points, axis=0)[inside].repeat(2, 0) / self.length[:, None]
        self.i, self.j = (index[inside].repeat(2) for index in cells)
        self.material = self.anatomy.material[self.i, self.j]
        self.insulates = self.anatomy.insulator[self.i, self.j]
        self.u = _share(fields.x, self.i, self.points[:, 0])
        self.v = _share(fields.y, self.j, self.points[:, 1])

    def _cells(self, middles: Floats) -> tuple[Ints, Ints]:
        """On an interface the semiconductor counts. -1 is outside the device."""
        rank = np.pad(1 * (self.anatomy.material >= 0) + self.anatomy.semiconductor, 1)
        i = np.searchsorted(self.fields.x, middles[:, :1] + _NEAR * np.array([1, 1, -1, -1]))
        j = np.searchsorted(self.fields.y, middles[:, 1:] + _NEAR * np.array([1, -1, 1, -1]))
        best = np.arange(len(i)), rank[i, j].argmax(1)
        return np.where(rank[i, j][best] > 0, i[best] - 1, -1), j[best] - 1

    def read(self, name: str) -> Floats:
        """Densities are interpolated by their logarithms. What lives on edges is constant there."""
        raw, i, j = self.fields.raw[name], self.i, self.j
        if name.endswith("_x"):
            values = _between(raw[i, j], raw[i, j + 1], self.v)
        elif name.endswith("_y"):
            values = _between(raw[i, j], raw[i + 1, j], self.u)
        elif name.endswith("_density"):
            values = np.exp(self._bilinear(np.log(raw)))
        else:
            values = self._bilinear(raw)
        return values if name in _IN_INSULATORS else np.where(self.insulates, np.nan, values)

    def _bilinear(self, nodes: Floats) -> Floats:
        low, high = (
            _between(nodes[self.i, j], nodes[self.i + 1, j], self.u) for j in (self.j, self.j + 1)
        )
        return _between(low, high, self.v)

    def _terminal(self) -> Ints:
        """The terminal that has all the nodes which a sample is read from, or -1."""
        found = np.full(len(self.i), -1)
        for index in range(len(self.anatomy.terminals)):
            found[self._bilinear(1.0 * (self.anatomy.terminal != index)) == 0] = index
        return found

    def _in_metal(self) -> Mask:
        """A contact that covers a piece of insulator replaces it."""
        on_contact = (self._terminal() >= 0).reshape(-1, 2).all(1).repeat(2)
        return on_contact & self.insulates

    def after_gaps(self) -> Floats:
        """The positions at which the line enters the device again."""
        starts = self.position[2::2]
        return starts[starts - self.position[1:-1:2] > _NEAR]

    def names(self) -> dict[str, Any]:
        materials = np.array([each.name for each in self.anatomy.substances])[self.material]
        contacts = np.array([*self.anatomy.terminals, ""])[self._terminal()]
        return {"material": np.where(self._in_metal(), "metal", materials), "contact": contacts}

    def energies(self) -> dict[str, Floats]:
        """Of an electron. Zero is the Fermi level of a contact at 0 V."""
        levels = {
            f"{carrier}_fermi_level": -self.read(f"{carrier}_fermi_potential")
            for carrier in ("electron", "hole")
        }
        if self.anatomy.vacuum_level is None:
            return levels
        vacuum = self.anatomy.vacuum_level - self.read("potential")
        affinity, gap = np.array([each[2:] for each in self.anatomy.substances])[self.material].T
        edge = np.where(self._in_metal(), np.nan, vacuum - affinity)
        workfunction = self._bilinear(self.anatomy.workfunction)
        on_metal = (self._terminal() >= 0) & (workfunction > 0)
        return {
            "conduction_band": np.where(self.insulates, edge, self.read("conduction_band")),
            "valence_band": np.where(self.insulates, edge - gap, self.read("valence_band")),
            **levels,
            "metal_fermi_level": np.where(on_metal, vacuum - workfunction, np.nan),
        }

    def merged(self, columns: dict[str, Any]) -> dict[str, Floats]:
        """What is constant in each piece is interpolated between the middles of the two."""
        ends = np.arange(1, len(self.i) - 1, 2)
        names = columns["material"]
        alike = (self.material[ends] == self.material[ends + 1]) & (names[ends] == names[ends + 1])
        ends = ends[alike & (self.position[ends + 1] - self.position[ends] < _NEAR)]
        share = self.length[ends] / (self.length[ends] + self.length[ends + 1])
        rows = {}
        for name, values in columns.items():
            if name.endswith(("_x", "_y", "_along")):
                values = values.copy()
                values[ends] = _between(values[ends], values[ends + 1], share)
            rows[name] = np.delete(values, ends + 1)
        return rows


def _crossings(fields: Fields, line: Line) -> tuple[Floats, Floats]:
    """The corners and the points on mesh lines, in order, and their positions."""
    points = [line.corners[:1]]
    for start, end in pairwise(line.corners):
        for_axes = []
        for axis, lines in enumerate((fields.x, fields.y)):
            if abs(end[axis] - start[axis]) > _NEAR:
                shares = (lines - start[axis]) / (end[axis] - start[axis])
                crossing = start + shares[:, None] * (end - start)
                crossing[:, axis] = lines
                for_axes.append(crossing[(shares > 0) & (shares < 1)])
        inner = np.concatenate([*for_axes, [end]])
        points.append(inner[np.argsort(np.hypot(*(inner - start).T), kind="stable")])
    joined = np.concatenate(points)
    steps = np.hypot(*np.diff(joined, axis=0).T)
    return joined, np.round(line.first + np.append(0, np.cumsum(steps)), 12)


def _share(lines: Floats, cell: Ints, at: Floats) -> Floats:
    """How far across its cell each coordinate lies; exactly 0 or 1 on the cell's sides."""
    low, high = lines[cell], lines[cell + 1]
    return np.select([at - low < _NEAR, high - at < _NEAR], [0.0, 1.0], (at - low) / (high - low))


def _between(low: Floats, high: Floats, share: Floats) -> Floats:
    return np.select([share == 0, share == 1], [low, high], low + share * (high - low))


def _active(fields: Fields, line: Line) -> list[float]:
    """The positions between which the line is in the active region."""
    low, high = np.transpose(active_frame([fields]))
    framed = np.clip(line.corners, low, high)
    length = np.hypot(*np.diff(line.corners, axis=0).T).sum()
    before, after = np.hypot(*(framed - line.corners)[[0, -1]].T)
    if before + after >= length:
        before = after = 0.0
    return [float(line.first + before), float(line.first + length - after)]


def _bent(rows: dict[str, Floats], low: float, high: float) -> list[float]:
    """Within those limits: the insulators and the bent bands, with a margin."""
    seen = (rows["position"] >= low) & (rows["position"] <= high)
    field, insulates = abs(rows["field_along"]), np.isnan(rows["electron_density"])
    bent = field > max(0.01 * field[seen & ~insulates].max(initial=0), 1.0)  # V/cm
    if not (seen & bent & ~insulates).any():
        return [low, high]
    first, last = rows["position"][seen & (bent | insulates)][[0, -1]]
    margin = 0.3 * (last - first)
    return [float(max(low, first - margin / 2)), float(min(high, last + margin))]
