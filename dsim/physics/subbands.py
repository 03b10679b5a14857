"""Electron subbands of a (001) silicon film between hard walls, in eV and cm."""

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dsim.arrays import Floats
from dsim.physics.constants import CHARGE, ELECTRON_MASS, REDUCED_PLANCK, thermal_voltage

LONGITUDINAL_MASS, TRANSVERSE_MASS = 0.98, 0.19


class Valleys(NamedTuple):
    """Equivalent valleys, which share a ladder of subbands. Masses are relative."""

    degeneracy: int
    normal_mass: float
    plane_masses: tuple[float, float]

    @property
    def density_of_states(self) -> float:
        """Of one subband in all of these valleys, in cm^-2 eV^-1."""
        mass = math.sqrt(math.prod(self.plane_masses)) * ELECTRON_MASS
        return self.degeneracy * mass * CHARGE / (math.pi * REDUCED_PLANCK**2)


TWOFOLD = Valleys(2, LONGITUDINAL_MASS, (TRANSVERSE_MASS, TRANSVERSE_MASS))
FOURFOLD = Valleys(4, TRANSVERSE_MASS, (TRANSVERSE_MASS, LONGITUDINAL_MASS))
LADDERS = (TWOFOLD, FOURFOLD)


@dataclass(frozen=True, eq=False)
class Subbands:
    """A film's electrons. Energies count from the Fermi level; ladders are in LADDERS' order."""

    depth: Floats  # evenly spaced, without the two walls
    band_edge: Floats  # over depth
    energies: Floats  # [ladder, level]
    states: Floats  # [ladder, depth, level], each of unit length
    temperature: float

    @property
    def populations(self) -> Floats:
        """The electrons (cm^-2) in each [ladder, level]."""
        return populations(self.energies, self.temperature)

    @property
    def sheet_density(self) -> float:
        """All electrons, in cm^-2."""
        return float(self.populations.sum())

    @property
    def shares(self) -> Floats:
        """The share of the electrons in each [ladder, level], however few they are."""
        # Far above the Fermi level only differences count, and the populations would underflow.
        excess = max(self.energies.min() - 50 * thermal_voltage(self.temperature), 0)
        held = populations(self.energies - excess, self.temperature)
        return held / held.sum()

    @property
    def twofold_share(self) -> float:
        """The share of the electrons that is in the two-fold valleys."""
        return float(self.shares[0].sum())

    @property
    def density(self) -> Floats:
        """Over depth, in cm^-3."""
        return self.spread(self.populations) / self.depth[0]

    def spread(self, amounts: Floats) -> Floats:
        """Amounts for each [ladder, level], shared out over depth as the states are."""
        return np.einsum("vzj,vj->z", self.states**2, amounts)


def populations(energies: Floats, temperature: float) -> Floats:
    """The electrons (cm^-2) in each [ladder, level], at energies above the Fermi level."""
    thermal = thermal_voltage(temperature)
    states = np.array([[valleys.density_of_states] for valleys in LADDERS])
    return states * thermal * np.logaddexp(0, -energies / thermal)


def bound_states(band_edge: Floats, thickness: float, mass: float) -> tuple[Floats, Floats]:
    """The energies and the states [depth, level] in a band edge given between the walls.

    The kinetic energy is exact for the well's sines, so a few points in each nanometre suffice.
    """
    unit = (math.pi * REDUCED_PLANCK / thickness) ** 2 / (2 * mass * ELECTRON_MASS * CHARGE)
    energies, states = np.linalg.eigh(unit * _kinetic(len(band_edge)) + np.diag(band_edge))
    return energies, states


@functools.lru_cache(maxsize=8)
def _kinetic(points: int) -> Floats:
    """The matrix that multiplies the k-th sine by k^2."""
    k = np.arange(1, points + 1)
    sines = np.sin(np.pi * np.outer(k, k) / (points + 1))
    return 2 / (points + 1) * (sines * k**2) @ sines
