"""Physical constants in cm, V and s. They are CIDER's: newer ones shift subthreshold currents."""

CHARGE = 1.602191770e-19  # C
BOLTZMANN = 1.38062259e-23  # J/K
VACUUM_PERMITTIVITY = 8.854e-14  # F/cm
ZERO_CELSIUS = 273.15  # K
ROOM_TEMPERATURE = 300.15  # K
MICRON = 1e-4  # cm


def thermal_voltage(temperature: float) -> float:
    """kT/q in V, of a temperature in K."""
    return BOLTZMANN * temperature / CHARGE
