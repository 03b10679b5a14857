"""Regions, contacts, interfaces and channels. Their boxes snap to the nearest mesh lines."""

from dataclasses import KW_ONLY, dataclass, field

from dsim.device.mesh import Box
from dsim.errors import Origin
from dsim.physics.materials import Material

SIDES = ("top", "right", "bottom", "left")


@dataclass(frozen=True)
class Part:
    """Anything that may have been read from a line of a deck."""

    origin: Origin | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Region(Part):
    """Cells of one material. Later regions overwrite earlier ones; other cells do not exist.

    Dopings and interfaces can be confined to the regions that have a certain `domain` number.
    """

    material: Material
    box: Box = field(default_factory=Box)
    _: KW_ONLY
    domain: int = 0


@dataclass(frozen=True)
class Contact(Part):
    """Nodes tied to the terminal of this name, which may have several contacts.

    It is ohmic on a semiconductor. On an insulator it has a `workfunction`, in eV. A `resistance`,
    in ohm um of width, lies between the terminal and all of its contacts together.
    """

    terminal: str
    box: Box
    _: KW_ONLY
    workfunction: float = 4.10
    resistance: float = 0.0


@dataclass(frozen=True, kw_only=True)
class BaseLink(Part):
    """How the base terminal reaches a one-dimensional transistor, which has no side for a contact.

    The base's majority carriers flow in at the node nearest to x = `position` (um), through a
    piece of the base that is `length` um long and has `area` times the device's cross-section.
    By default the node is near the base's peak doping, and the length is that of one cell.
    """

    position: float | None = None
    length: float | None = None
    area: float = 1.0


@dataclass(frozen=True)
class Interface(Part):
    """Fixed charge (cm^-2), recombination velocities (cm/s) and traps on the borders within a box.

    The borders are those between the cells of `domain` (default: any semiconductor) and the cells
    of `neighbor` (default: any insulator; OUTSIDE: anything else, the device's outline included).
    """

    OUTSIDE = -1

    box: Box = field(default_factory=Box)
    _: KW_ONLY
    charge: float = 0.0
    electron_velocity: float = 0.0
    hole_velocity: float = 0.0
    trap_density: float = 0.0  # per cm^2 and eV
    domain: int | None = None
    neighbor: int | None = None


@dataclass(frozen=True)
class Channel(Part):
    """Where the inversion-layer mobility applies: a box with an interface along one of its SIDES.

    `top` is the side of least y. With a `depth` (um), each column of cells ends once it is that
    deep; 0 stands for the Debye length. A column also ends where the semiconductor does, and a
    cell in two channels belongs to the nearer interface.
    """

    box: Box
    side: str = "top"
    _: KW_ONLY
    depth: float | None = None
