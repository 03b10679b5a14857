"""Effective mobility: the simulations that it takes."""
