"""The physical models that a device is simulated with."""

import math
from collections.abc import Mapping
from dataclasses import InitVar, dataclass, field, fields
from numbers import Real

from dsim.errors import InputError
from dsim.physics import density_gradient, generation
from dsim.physics.mobility import LAWS

MOST_TRAPS = 1e16  # per cm^2 and eV: more than a surface has atoms
#: The carriers that each choice of `quantum` or `surfcarriers` names.
CARRIERS = {
    "none": (),
    "electrons": ("electron",),
    "holes": ("hole",),
    "both": ("electron", "hole"),
}
SURFACE_CARRIERS = ("both", "electrons", "holes")


@dataclass(frozen=True, kw_only=True)
class Models:
    """Switches, under the names that decks use. Each is off by default.

    concmob, fieldmob, tempmob: mobility follows doping, saturates, and follows temperature.
    srh, conctau, auger, bgn, fermi: recombination, its lifetimes, band-gap narrowing, statistics.
    totalbgn: band-gap narrowing from all dopants, in the place of that from the net doping.
    avalanche, btbt, dit: impact ionisation, band-to-band tunnelling, traps per cm^2 and eV.
    quantum: True, "both", "electrons" or "holes".
    surfmodel: the mobility law in channels: LAWS, or one of `register_mobility`.
    surfmob=True is surfmodel="hybrid"; with matchmob the law starts from the bulk mobility.
    surfcarriers: "both", "electrons" or "holes" follow that law; the other keeps its bulk mobility.
    reference: "interface" or "current". sampling: "edge" or "cell".
    """

    concmob: bool = False  # mobility falls with doping
    fieldmob: bool = False  # velocity saturation
    tempmob: bool = False  # bulk mobility follows temperature
    matchmob: bool = False  # the surface law starts from the bulk mobility
    srh: bool = False
    conctau: bool = False  # lifetimes fall with doping
    auger: bool = False
    bgn: bool = False  # band-gap narrowing
    totalbgn: bool = False  # the same, from donors plus acceptors and not the net doping
    fermi: bool = False  # Fermi-Dirac statistics
    quantum: bool | str = False  # confinement of `both` carriers (or True), `electrons` or `holes`
    surfmodel: str = "bulk"  # the mobility law in channels; `bulk` ignores them
    surfcarriers: str = "both"  # or `electrons`, `holes`: those that follow it
    reference: str = "interface"  # or `current`: the direction that "normal" refers to
    sampling: str = "edge"  # or `cell`: where mobilities are evaluated
    nfz: float = 1e20  # V/cm^4: below this density times force, a current has no direction
    avalanche: bool = False  # impact ionisation
    btbt: bool = False  # band-to-band tunnelling
    generation: tuple[str, ...] = ()  # further generation laws, by their names
    #: of `quantum` and of the generation laws, by names such as `avalanche.an`
    coefficients: Mapping[str, float] = field(default_factory=dict, hash=False)
    dit: float = 0.0  # traps on every border of semiconductor and insulator, per cm^2 and eV
    surfmob: InitVar[bool | None] = None

    def __post_init__(self, surfmob: bool | None) -> None:
        if surfmob is not None and bool(surfmob) == (self.surfmodel == "bulk"):
            object.__setattr__(self, "surfmodel", "hybrid" if surfmob else "bulk")
        for switch in fields(self):
            if switch.type is bool and getattr(self, switch.name) not in (False, True):
                raise InputError(f"{switch.name} must be True or False")
        if self.quantum not in (False, True, *CARRIERS):
            raise InputError(
                f"quantum is {self.quantum!r}, not True or one of {', '.join(CARRIERS)}"
            )
        for name, choices in {
            "surfmodel": ("bulk", *LAWS),
            "surfcarriers": SURFACE_CARRIERS,
            "reference": ("interface", "current"),
            "sampling": ("edge", "cell"),
        }.items():
            if (value := getattr(self, name)) not in choices:
                raise InputError(f"{name} is '{value}', not one of {', '.join(choices)}")
        law = LAWS.get(self.surfmodel)
        if self.reference == "current" and law and {"surface", "back"} & set(law.uses):
            raise InputError(
                f"reference=current needs a law of the local field alone, such as surfmodel=local; "
                f"{self.surfmodel} reads the field at the interface"
            )
        if not self.nfz > 0:
            raise InputError("nfz must be positive")
        if not (isinstance(self.dit, Real) and 0 <= self.dit <= MOST_TRAPS):
            raise InputError(f"dit must lie between 0 and {MOST_TRAPS:g}, not {self.dit!r}")
        for name in self.generation:
            if name not in generation.LAWS:
                raise InputError(
                    f"generation has '{name}', not one of {', '.join(generation.LAWS)}"
                )
        for name, value in self.coefficients.items():
            check_coefficient(name, value)

    @property
    def confined(self) -> tuple[str, ...]:
        """The names of the carriers that have a quantum potential."""
        if isinstance(self.quantum, str):
            return CARRIERS[self.quantum]
        return CARRIERS["both" if self.quantum else "none"]

    def coefficient(self, name: str) -> float:
        """The given value, or else the default."""
        return float(self.coefficients.get(name, default_coefficients()[name]))

    def generates(self, law: str) -> bool:
        """Whether a generation law is on."""
        return law in self.generation or bool(getattr(self, law, False))


Models.__doc__ = (Models.__doc__ or "").replace("LAWS", ", ".join(["bulk", *LAWS]))


def default_coefficients() -> dict[str, float]:
    """All that `Models.coefficients` may hold."""
    return density_gradient.COEFFICIENTS | generation.coefficients()


def check_coefficient(name: str, value: float) -> None:
    """One whose default is positive cannot be negative."""
    defaults = default_coefficients()
    if name not in defaults:
        raise InputError(f"there is no coefficient '{name}', only {', '.join(defaults)}")
    if not (isinstance(value, Real) and math.isfinite(value)):
        raise InputError(f"{name} must be a number, not {value!r}")
    low, high = density_gradient.LIMITS.get(name, (-math.inf, math.inf))
    if not low <= value <= high:
        raise InputError(f"{name} must lie between {low:g} and {high:g}, not {value:g}")
    if value < 0 < defaults[name]:
        raise InputError(f"{name} cannot be negative")
