"""Calibrating a deck to measured curves."""

POINTS = 100  # of all measured currents together, on which a fit works unless it is told otherwise
