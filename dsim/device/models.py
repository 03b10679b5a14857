"""The physical models that a device is simulated with."""

from dataclasses import dataclass

from dsim.errors import InputError
from dsim.physics.mobility import LAWS


@dataclass(frozen=True, kw_only=True)
class Models:
    """Switches, under the names that decks use."""

    concmob: bool = False  # mobility falls with doping
    fieldmob: bool = False  # velocity saturation
    tempmob: bool = False  # bulk mobility follows temperature
    matchmob: bool = False  # the surface law starts from the bulk mobility
    srh: bool = False
    conctau: bool = False  # lifetimes fall with doping
    auger: bool = False
    bgn: bool = False  # band-gap narrowing
    surfmodel: str = "bulk"  # the mobility law in channels; `bulk` ignores them
    reference: str = "interface"  # or `current`: the direction that "normal" refers to
    sampling: str = "edge"  # or `cell`: where mobilities are evaluated
    nfz: float = 1e20  # V/cm^4: below this density times force, a current has no direction

    def __post_init__(self) -> None:
        for name, choices in {
            "surfmodel": ("bulk", *LAWS),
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
