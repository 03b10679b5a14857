"""Effective mobility and effective field, from the inside of a device or from its terminals."""
