"""Physical constants in cm, V and s. They are CIDER's: newer ones shift subthreshold currents."""

CHARGE = 1.602191770e-19  # C
BOLTZMANN = 1.38062259e-23  # J/K
VACUUM_PERMITTIVITY = 8.854e-14  # F/cm
ZERO_CELSIUS = 273.15  # K
ROOM_TEMPERATURE = 300.15  # K
MICRON = 1e-4  # cm
NANOMETRE = 1e-7  # cm
REDUCED_PLANCK = 1.054571817e-34  # J s
ELECTRON_MASS = 9.1093837015e-35  # J s^2/cm^2, which is 1e4 kg


def thermal_voltage(temperature: float) -> float:
    """kT/q in V, of a temperature in K."""
    return BOLTZMANN * temperature / CHARGE
