"""Calibrating a deck to measured curves."""

POINTS = 140  # of all measured currents together, on which a fit works unless it is told otherwise
