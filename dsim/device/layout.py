"""A device laid out on its mesh: arrays over cells and nodes, indexed [ix, iy]."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from dsim.arrays import Floats, Ints, Mask
from dsim.device.averaging import box_means
from dsim.device.doping import Doping, sample
from dsim.device.mesh import Mesh, cells_in, nodes_in
from dsim.device.parts import Interface
from dsim.device.structure import Device
from dsim.physics.materials import Semiconductor


def around_nodes(cells: Floats) -> Floats:
    """The sum over the (up to four) cells at each node."""
    padded = np.zeros((cells.shape[0] + 2, cells.shape[1] + 2), cells.dtype)
    padded[1:-1, 1:-1] = cells
    return padded[:-1, :-1] + padded[1:, :-1] + padded[:-1, 1:] + padded[1:, 1:]


def cell_mean(nodes: Floats) -> Floats:
    """The mean of each cell's corners."""
    return (nodes[:-1, :-1] + nodes[1:, :-1] + nodes[:-1, 1:] + nodes[1:, 1:]) / 4


class Layout:
    """What is where.

    Over cells: `region` (an index into the device's regions, -1 for none), `domain`,
    `permittivity` (relative, 0 for none) and the masks `semiconductor` and `insulator`.
    Over nodes: the masks `exists` and `has_carriers`, `donors` and `acceptors` (cm^-3),
    `terminal` (an index into the device's terminals, -1 for none) and `workfunction` (eV).
    """

    def __init__(self, device: Device) -> None:
        self.device, self.mesh = device, device.mesh
        nx, ny = self.mesh.shape
        self.region: Ints = np.full((nx - 1, ny - 1), -1)
        for index, region in enumerate(device.regions):
            self.region[cells_in(self.mesh, region.box)] = index
        materials = [region.material for region in device.regions]
        self.domain = self.by_region([region.domain for region in device.regions], -1)
        self.permittivity = self.by_region([m.permittivity for m in materials], 0.0)
        self.semiconductor = self.by_region(
            [isinstance(m, Semiconductor) for m in materials], False
        )
        self.insulator: Mask = (self.region >= 0) & ~self.semiconductor
        self.exists: Mask = around_nodes(self.region >= 0)
        self.has_carriers: Mask = around_nodes(self.semiconductor)
        self.terminal, self.workfunction = self._contacts()

    @cached_property
    def profiles(self) -> Floats:
        """What each of the device's dopings gives each node; negative for acceptors."""
        values = [self._concentration(doping) for doping in self.device.dopings]
        return np.reshape(values, (-1, *self.mesh.shape))

    @cached_property
    def donors(self) -> Floats:
        return np.maximum(self.profiles, 0).sum(0)

    @cached_property
    def acceptors(self) -> Floats:
        return np.maximum(-self.profiles, 0).sum(0)

    @property
    def net_doping(self) -> Floats:
        """Donors less acceptors at the nodes."""
        return self.donors - self.acceptors

    def on_terminal(self, name: str) -> Mask:
        """The nodes of a terminal's contacts; none if the device has no such terminal."""
        return np.array([*(t == name for t in self.device.terminals), False])[self.terminal]

    def nodes_of(self, cells: Mask) -> Mask:
        """The nodes that belong to some semiconductor cells.

        In one dimension a node between two such cells belongs only to the one at lower x.
        """
        cells = cells & self.semiconductor
        if not self.mesh.one_dimensional:
            return around_nodes(cells)
        before, after = ((1, 0), (0, 0)), ((0, 1), (0, 0))
        has_before = np.pad(self.semiconductor, before)
        return np.where(has_before, np.pad(cells, before), np.pad(cells, after)).repeat(2, 1)

    def by_region(self, values: list, missing: float) -> Floats:
        """One value for each region, spread over the cells."""
        return np.array([*values, missing])[self.region]

    def borders(self, interface: Interface) -> tuple[Mask, Mask]:
        """The edges along x, shape (nx - 1, ny), and along y, (nx, ny - 1), of an interface."""
        ours = self.semiconductor if interface.domain is None else self.domain == interface.domain
        ours = np.pad(ours, 1)
        if interface.neighbor is None:
            theirs = np.pad(self.insulator, 1) & ~ours
        elif interface.neighbor == Interface.OUTSIDE:
            theirs = ~ours
        else:
            theirs = np.pad(self.domain == interface.neighbor, 1)
        inside = np.zeros(self.mesh.shape, bool)
        inside[nodes_in(self.mesh, interface.box)] = True
        along_x = (ours[:, :-1] & theirs[:, 1:] | theirs[:, :-1] & ours[:, 1:])[1:-1]
        along_x &= not self.mesh.one_dimensional  # the strip's sides are no surfaces
        along_y = (ours[:-1] & theirs[1:] | theirs[:-1] & ours[1:])[:, 1:-1]
        return along_x & inside[:-1] & inside[1:], along_y & inside[:, :-1] & inside[:, 1:]

    def _concentration(self, doping: Doping) -> Floats:
        cells = self.semiconductor
        if doping.domains:
            cells = cells & _among(self.domain, doping.domains)
        if self.device.average_doping:
            return box_means(doping, self.mesh, cells, self.semiconductor)
        nodes = self.nodes_of(cells) if doping.domains else self.has_carriers
        return sample(doping, self.mesh) * nodes

    def _contacts(self) -> tuple[Ints, Floats]:
        terminal, workfunction = np.full(self.mesh.shape, -1), np.zeros(self.mesh.shape)
        for contact in self.device.contacts:
            nodes = nodes_in(self.mesh, contact.box)
            terminal[nodes] = self.device.terminals.index(contact.terminal)
            workfunction[nodes] = contact.workfunction
        return np.where(self.exists, terminal, -1), workfunction


def doping_along(
    layout: Layout, dopings: Iterable[Doping], axis: int, positions: Floats, across: float
) -> Floats:
    """The net doping at points of a line along x (0) or y (1), read from the profiles themselves.

    `across` is the line's other coordinate. The positions may rise or fall.
    """
    order = 1 if positions[0] < positions[-1] else -1
    probe = Mesh(*(positions[::order], [across, across + 1])[:: -1 if axis else 1])
    cells = np.ix_(
        np.searchsorted(layout.mesh.x[1:-1], probe.x), np.searchsorted(layout.mesh.y[1:-1], probe.y)
    )
    net, domain = np.zeros(probe.shape), layout.domain[cells]
    for doping in dopings:
        net += sample(doping, probe) * (not doping.domains or _among(domain, doping.domains))
    return (net[0] if axis else net[:, 0])[::order]


def _among(domain: Ints, numbers: Iterable[int]) -> Mask:
    """As numpy's `isin`, which is slow on small arrays."""
    return np.logical_or.reduce([domain == number for number in numbers])
