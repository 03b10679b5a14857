"""The formulas that a laboratory applies to its measurements, on numbers or on arrays.

Charges are in C/cm^2, with the signs that make them positive in an inverted NMOS or PMOS.
"""

from dsim.physics.mobility.law import Number


def conductance_mobility(conductance: Number, inversion: Number, squares: float) -> Number:
    """mu_eff = gd L / (W Qinv) in cm^2/Vs, from gd (S) at a small drain voltage and L/W."""
    return conductance * squares / inversion


def charge_field(
    inversion: Number, depletion: Number, eta: float, permittivity: float, back_field: Number = 0.0
) -> Number:
    """E_eff = (Qdep + eta Qinv) / permittivity in V/cm, with the semiconductor's in F/cm.

    `eta` is 1/2 for electrons and 1/3 for holes. `back_field` is what is left of the field behind
    both charges: nothing in a bulk transistor, and the back gate's in a film.
    """
    return back_field + (depletion + eta * inversion) / permittivity
