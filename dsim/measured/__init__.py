"""Measured curves: from an instrument's file to biases, currents and capacitances in SI units."""

from dsim.measured.measurement import BIASES, CAPACITANCES, Measurement
from dsim.measured.reader import NothingToCompare, read_measurement

__all__ = ["BIASES", "CAPACITANCES", "Measurement", "NothingToCompare", "read_measurement"]
