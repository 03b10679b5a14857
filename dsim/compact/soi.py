"""Yamamura, Sato and Omura's long n-channel film at a small drain voltage, from its subbands."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import NamedTuple

from dsim.errors import InputError, warn
from dsim.physics.constants import CHARGE, NANOMETRE, VACUUM_PERMITTIVITY
from dsim.physics.film import PERMITTIVITY, SHEET_FIELD, Film
from dsim.physics.materials import OXIDE, SILICON
from dsim.physics.mobility import validity, valleys
from dsim.physics.subbands import Subbands

HOLE_MARGIN = 0.15  # eV; a valence band this near the Fermi level holds holes that matter
SMALL_DRAIN = 0.2  # V


class Inversion(NamedTuple):
    """A film's electrons at one bias. Mobilities are in cm^2/Vs."""

    bands: Subbands
    effective_field: float  # V/cm
    twofold_mobility: float
    fourfold_mobility: float
    mobility: float  # their mean over the electrons, with any roughness

    def current(self, drain: float, length: float) -> float:
        """Equation (10) in A per cm of width, for a length in cm."""
        if abs(drain) > SMALL_DRAIN:
            message = f"id = q n mu vd W/L holds for small drain voltages only, not at {drain:g} V"
            warn(message, None)
        return CHARGE * self.bands.sheet_density * self.mobility * drain / length


@dataclass(frozen=True)
class SoiStack:
    """A film between a gate oxide and a buried one (cm), with a metal behind each.

    The default work functions (eV) are a midgap gate's and a lightly p-type wafer's.
    """

    film: Film
    _: KW_ONLY
    oxides: tuple[float, float] = (3 * NANOMETRE, 200 * NANOMETRE)
    workfunctions: tuple[float, float] = (4.61, 4.95)
    roughness: float = 0.0  # times Lombardi's scattering

    def __post_init__(self) -> None:
        if not min(self.oxides) > 0:
            raise InputError("both oxides must be thicker than zero")
        if not self.roughness >= 0:
            raise InputError(f"the roughness must be zero or more, not {self.roughness:g}")
        validity.warn_unless_room_temperature("soi_phonon", self.film.temperature)

    def at(self, gate: float, back_gate: float = 0.0) -> Inversion:
        """With the channel at zero volts."""
        front, back = (OXIDE.permittivity * VACUUM_PERMITTIVITY / oxide for oxide in self.oxides)
        front_edge, back_edge = (work - SILICON.affinity for work in self.workfunctions)
        edges = front_edge - gate, back_edge - back_gate
        bands = self.film.gated(edges, (front, back))
        if bands.band_edge.max() > SILICON.gap - HOLE_MARGIN:
            message = "holes would gather in the film, but its subbands take it as fully depleted"
            warn(message, None)
        wall = 2 * bands.band_edge[0] - bands.band_edge[1]  # the density vanishes there
        surface = front * (wall - edges[0]) / PERMITTIVITY
        field = valleys.effective_field(surface, SHEET_FIELD * bands.sheet_density)
        twofold, fourfold = valleys.valley_mobilities(field, self._fit)
        phonon = fourfold + bands.twofold_share * (twofold - fourfold)
        mobility = valleys.roughened(phonon, field, self.roughness)
        return Inversion(bands, field, twofold, fourfold, mobility)

    @cached_property
    def _fit(self) -> valleys.ValleyFit:
        return valleys.valley_fit(self.film.thickness)
