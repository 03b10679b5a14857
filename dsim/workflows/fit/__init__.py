"""Calibrating a deck to measured curves."""

POINTS = 120  # of all measured currents together, on which a fit works unless it is told otherwise
