"""The description of one device."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

from dsim.device.doping import Doping
from dsim.device.mesh import Mesh, snapped
from dsim.device.models import Models
from dsim.device.parts import BaseLink, Channel, Contact, Interface, Part, Region
from dsim.device.terminals import MOSFET, terminals_of


@dataclass(frozen=True)
class Device(Part):
    """A structure in two dimensions or one, and its physical models.

    With `average_doping`, each node has the mean doping of its box and not that at its own place.
    That is the default on an automatic mesh, and on any mesh that is made from one.
    """

    mesh: Mesh
    regions: Sequence[Region]
    dopings: Sequence[Doping]
    contacts: Sequence[Contact]
    _: KW_ONLY
    channels: Sequence[Channel] = ()
    interfaces: Sequence[Interface] = ()
    base_link: BaseLink | None = None
    models: Models = field(default_factory=Models)
    name: str = "device"
    average_doping: bool | None = None

    def __post_init__(self) -> None:
        if isinstance(self.mesh, Mesh) and self.mesh.automatic:
            object.__setattr__(self, "mesh", self.mesh.fitted(self))
            object.__setattr__(self, "average_doping", self.average_doping is not False)

    def __repr__(self) -> str:
        changed = (
            f"{k}={v!r}"
            for k, v in vars(self.models).items()
            if v and v != getattr(Models, k, None)
        )
        return (
            f"<Device {self.name!r}: {self.mesh!r}, {len(self.regions)} regions, "
            f"{len(self.dopings)} dopings, contacts {', '.join(self.connected)}; "
            f"Models({', '.join(changed)})>"
        )

    @property
    def terminals(self) -> tuple[str, ...]:
        """Their names, in the order of an element's nodes."""
        return terminals_of(self.connected)

    @property
    def connected(self) -> tuple[str, ...]:
        """The terminals that reach the device. The others carry no current."""
        linked = ["base"] if self.base_link else []
        return tuple(dict.fromkeys([*(contact.terminal for contact in self.contacts), *linked]))

    @property
    def one_dimensional(self) -> bool:
        """Whether everything in it varies along x alone."""
        return self.mesh.one_dimensional

    @property
    def is_mosfet(self) -> bool:
        """Whether its terminals are drain, gate, source and bulk, as a MOS capacitor's are too."""
        return self.terminals == MOSFET

    def remeshed(self, mesh: Mesh) -> "Device":
        """The device on another mesh; regions and contacts stay where they were."""

        def pinned(parts: Sequence[Any]) -> tuple[Any, ...]:
            return tuple(replace(part, box=snapped(self.mesh, part.box)) for part in parts)

        link = self.base_link
        if link:
            from dsim.device.base_link import settled  # it needs a layout, which needs a Device

            link = settled(self)
        return replace(
            self,
            mesh=Mesh(mesh.x) if self.one_dimensional and not mesh.one_dimensional else mesh,
            base_link=link,
            regions=pinned(self.regions),
            contacts=pinned(self.contacts),
            channels=pinned(self.channels),
            interfaces=pinned(self.interfaces),
        )

    def refined(self, factor: int) -> "Device":
        """The device with every mesh space split into `factor` equal ones."""
        return self.remeshed(self.mesh.refined(factor))
