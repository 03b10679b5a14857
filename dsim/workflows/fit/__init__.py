"""Calibrating a deck to measured curves."""
