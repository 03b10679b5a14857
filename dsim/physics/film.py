"""Schrodinger's and Poisson's equations across a fully depleted silicon film.

Lengths are in cm and energies in eV. A positive field points from the front interface inwards,
so it holds electrons against that interface and is the slope of the band edge.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dsim.arrays import Floats
from dsim.errors import ConvergenceError, InputError
from dsim.physics.constants import CHARGE, NANOMETRE, VACUUM_PERMITTIVITY, thermal_voltage
from dsim.physics.materials import SILICON
from dsim.physics.subbands import LADDERS, Subbands, bound_states, populations

PERMITTIVITY = SILICON.permittivity * VACUUM_PERMITTIVITY
SHEET_FIELD = CHARGE / PERMITTIVITY  # V/cm for each electron per cm^2
THICKEST = 100 * NANOMETRE
SPACING = 0.25 * NANOMETRE
TOLERANCE = 1e-6  # eV
MEMORY = 6  # steps that Anderson's mixing looks back on


@dataclass(frozen=True)
class Film:
    """A film's thickness (cm), acceptors (cm^-3) and temperature (K)."""

    thickness: float
    acceptors: float = 0.0
    temperature: float = 300.0

    def __post_init__(self) -> None:
        if not 0 < self.thickness <= THICKEST * (1 + 1e-9):
            raise InputError(
                "subbands need a film thicker than 0 and at most 100 nm, "
                f"not {self.thickness / NANOMETRE:g} nm"
            )
        if not self.temperature >= 1:
            raise InputError(f"subbands need at least 1 K, not {self.temperature:g} K")

    def holding(self, sheet_density: float, back_field: float = 0.0) -> Subbands:
        """The subbands with so many electrons (cm^-2) and this field (V/cm) at the back."""
        if not sheet_density > 0:
            raise InputError(f"a sheet density must be positive, not {sheet_density:g}")
        empty = self._depletion(self.depth) + back_field * self.depth
        return self._settle(empty, self._coulomb, sheet_density)

    def gated(self, edges: tuple[float, float], capacitances: tuple[float, float]) -> Subbands:
        """The subbands between a front and a back gate, behind these capacitances (F/cm^2).

        `edges` are the band edges above the Fermi level that each gate would impose at flat band.
        """
        front, back = (PERMITTIVITY / capacitance for capacitance in capacitances)
        # The band edge if the back oxide held no field; then the share of what is missing there.
        surface = edges[0] + front * SHEET_FIELD * self.acceptors * self.thickness
        share = (front + self.depth) / (front + self.thickness + back)
        missing = edges[1] - surface - self._depletion(self.thickness)
        empty = surface + self._depletion(self.depth) + share * missing
        coulomb = self._coulomb + SHEET_FIELD * (front - np.outer(share, front + self.depth))
        return self._settle(empty, coulomb, None)

    @cached_property
    def depth(self) -> Floats:
        """The points between the walls."""
        spaces = max(32, math.ceil(self.thickness / SPACING))
        return np.linspace(0, self.thickness, spaces + 1)[1:-1]

    @cached_property
    def _coulomb(self) -> Floats:
        """The band edge at each point, due to an electron per cm^2 at each; as Numerov has it."""
        reach = np.minimum.outer(self.depth, self.depth)
        return SHEET_FIELD * (reach - self.depth[0] / 12 * np.eye(len(reach)))

    def _depletion(self, depth: Floats | float) -> Floats | float:
        return SHEET_FIELD * self.acceptors * depth * (self.thickness - depth / 2)

    def _settle(self, empty: Floats, coulomb: Floats, sheet_density: float | None) -> Subbands:
        """Newton's method with a local response of the density, and Anderson's mixing.

        The solution is the maximum of a concave free energy. A step that goes far past the maximum
        along its line is halved: otherwise electrons slosh between the two interfaces.
        """

        def attempt(edge: Floats) -> tuple[Subbands, Floats]:
            bands = self._subbands(edge, sheet_density)
            return bands, empty + coulomb @ bands.spread(bands.populations) - edge

        edge, history = empty, []
        bands, error = attempt(edge)
        for _ in range(200):
            if abs(error).max() < TOLERANCE:
                return bands
            local = bands.spread(_population_slopes(bands.energies, self.temperature))
            response = np.diag(local)
            if sheet_density is not None:  # the Fermi level follows
                response -= np.outer(local, local / local.sum())
            step = np.linalg.solve(np.eye(len(edge)) + coulomb @ response, error)
            history.append((edge + step, step))
            charge = np.linalg.solve(coulomb, step)
            if abs(step).max() < thermal_voltage(self.temperature):
                mixed = _mixed(history[-MEMORY:]) - edge
                if error @ (mixed_charge := np.linalg.solve(coulomb, mixed)) > 0:
                    step, charge = mixed, mixed_charge
            else:
                history.clear()
            climb = error @ charge
            for _ in range(40):
                bands, error = attempt(edge + step)
                if error @ charge > -climb / 2:
                    break
                step = step / 2
            edge = edge + step
        raise ConvergenceError("the subbands of the film do not settle")

    def _subbands(self, edge: Floats, sheet_density: float | None) -> Subbands:
        ladders = [bound_states(edge, self.thickness, v.normal_mass) for v in LADDERS]
        energies, states = (np.array(parts) for parts in zip(*ladders, strict=True))
        bands = Subbands(self.depth, edge, energies, states, self.temperature)
        if sheet_density is None:
            return bands
        level = _fermi_level(energies, self.temperature, sheet_density)
        return replace(bands, band_edge=edge - level, energies=energies - level)


def _population_slopes(energies: Floats, temperature: float) -> Floats:
    """By the Fermi level."""
    states = np.array([[valleys.density_of_states] for valleys in LADDERS])
    return states * np.exp(-np.logaddexp(0, energies / thermal_voltage(temperature)))


def _fermi_level(energies: Floats, temperature: float, sheet_density: float) -> float:
    """Newton's method on the logarithm, from where the lowest subband alone would hold them."""
    thermal = thermal_voltage(temperature)
    filling = sheet_density / (LADDERS[0].density_of_states * thermal)
    level = energies[0, 0] + thermal * (filling + math.log(-math.expm1(-filling)))
    for _ in range(100):
        total = populations(energies - level, temperature).sum()
        slope = _population_slopes(energies - level, temperature).sum()
        step = math.log(sheet_density / total) * total / slope
        level = max(level + step, min(level, energies[0, 0]) - 10 * thermal)
        if abs(step) < 1e-9 * thermal:
            break
    return float(level)


def _mixed(history: list[tuple[Floats, Floats]]) -> Floats:
    """The combination of (proposal, step) pairs whose step is least."""
    proposals, steps = np.transpose(history, (1, 2, 0))
    weights = np.linalg.lstsq(np.diff(steps), steps[:, -1], rcond=1e-10)[0]
    return proposals[:, -1] - np.diff(proposals) @ weights
