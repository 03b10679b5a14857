"""Materials and their parameters, in cm, V, s and K."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from dsim.physics.constants import ROOM_TEMPERATURE, thermal_voltage


@dataclass(frozen=True, kw_only=True)
class Carrier:
    """How electrons or holes move and recombine in a semiconductor."""

    mumax: float  # low-field mobility of the pure crystal
    mumin: float
    ntref: float
    ntexp: float
    vsat: float
    vwarm: float  # the acoustic velocity of the Scharfetter-Gummel-Thornber law
    lifetime: float
    auger: float  # cm^6/s
    lifetime_doping: float = 1e17  # the doping that halves the lifetime under `conctau`
    narrowing: float  # eV; gap narrowing where this carrier is the majority
    narrowing_doping: float
    states: float | None = None  # a density of states for all temperatures; None for silicon's
    surface: Mapping[str, float] = field(default_factory=dict)  # overrides for the surface law


@dataclass(frozen=True, kw_only=True)
class Insulator:
    """A dielectric. `permittivity` is relative.

    `affinity` and `gap` (eV) are silicon dioxide's by default. They only place its band edges in
    band diagrams.
    """

    name: str = "insulator"
    permittivity: float
    affinity: float = 0.95
    gap: float = 9.0


@dataclass(frozen=True, kw_only=True)
class Semiconductor:
    """A semiconductor. `concmodel` and `fieldmodel` are `ct` or `sg`: the mobility formulas."""

    name: str = "semiconductor"
    permittivity: float = 11.7
    affinity: float = 4.05
    gap: float = 1.1245  # at Tnom
    gap_slope: float = 4.73e-4  # Varshni's alpha
    gap_temperature: float = 636.0  # Varshni's beta
    electrons: Carrier
    holes: Carrier
    concmodel: str = "ct"
    fieldmodel: str = "ct"

    def gap_at(self, temperature: float, nominal: float = ROOM_TEMPERATURE) -> float:
        """The band gap in eV."""
        old, new = (t**2 / (t + self.gap_temperature) for t in (nominal, temperature))
        return self.gap + self.gap_slope * (old - new)

    def states_at(
        self, temperature: float, nominal: float = ROOM_TEMPERATURE
    ) -> tuple[float, float]:
        """Nc and Nv in cm^-3."""
        electron_mass = 1.039 + 5.477e-4 * temperature - 2.326e-7 * temperature**2
        hole_mass = 0.262 * math.log(0.259 * temperature)
        growth = (temperature / nominal) ** 1.5
        return (
            self.electrons.states or 2.509e19 * electron_mass**1.5 * growth,
            self.holes.states or 2.509e19 * hole_mass**1.5 * growth,
        )

    def intrinsic_density(self, temperature: float, nominal: float = ROOM_TEMPERATURE) -> float:
        """ni in cm^-3."""
        nc, nv = self.states_at(temperature, nominal)
        gap = self.gap_at(temperature, nominal)
        return math.sqrt(nc * nv) * math.exp(-gap / (2 * thermal_voltage(temperature)))

    def intrinsic_level(self, temperature: float, nominal: float = ROOM_TEMPERATURE) -> float:
        """The depth of the intrinsic level below the vacuum level, in eV."""
        nc, nv = self.states_at(temperature, nominal)
        gap = self.gap_at(temperature, nominal)
        return self.affinity + (gap + thermal_voltage(temperature) * math.log(nc / nv)) / 2


Material = Insulator | Semiconductor

_KEYS = ("mumax", "mumin", "ntref", "ntexp", "vsat", "vwarm")
#: Published fits for silicon, as (electrons, holes): Caughey-Thomas, Arora, University of
#: Florida and Scharfetter-Gummel.
MOBILITY_SETS = {
    name: tuple(dict(zip(_KEYS, values, strict=True)) for values in pair)
    for name, pair in {
        "ct": ((1360, 92, 1.3e17, 0.91, 1.1e7, 4.9e6), (520, 65, 2.4e17, 0.61, 9.5e6, 2.928e6)),
        "ar": (
            (1340, 88, 1.26e17, 0.88, 1.38e7, 4.9e6),
            (461.3, 54.3, 2.35e17, 0.88, 9e6, 2.928e6),
        ),
        "uf": ((1412, 232, 8e16, 0.9, 1.38e7, 4.9e6), (500, 130, 8e17, 1.25, 9e6, 2.928e6)),
        "sg": ((1400, 75, 3e16, 0.5, 1.036e7, 4.9e6), (480, 53, 4e16, 0.5, 1.2e7, 2.928e6)),
    }.items()
}

OXIDE = Insulator(name="oxide", permittivity=3.9)
NITRIDE = Insulator(name="nitride", permittivity=7.5, affinity=3.1, gap=4.7)
SILICON = Semiconductor(
    name="silicon",
    electrons=Carrier(
        lifetime=3e-5,
        auger=1.8e-31,
        narrowing=0.012,
        narrowing_doping=1e18,
        **MOBILITY_SETS["ct"][0],  # type: ignore[arg-type]
    ),
    holes=Carrier(
        lifetime=1e-5,
        auger=8.3e-32,
        narrowing=0.0097,
        narrowing_doping=1e17,
        **MOBILITY_SETS["ct"][1],  # type: ignore[arg-type]
    ),
)


def as_polysilicon(crystal: Semiconductor) -> Semiconductor:
    """The same material with the low mobility of a polycrystal."""
    electrons, holes = (
        replace(carrier, mumax=0.07 * carrier.mumax, mumin=0.07 * carrier.mumin)
        for carrier in (crystal.electrons, crystal.holes)
    )
    return replace(crystal, name="polysilicon", electrons=electrons, holes=holes)
