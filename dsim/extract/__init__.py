"""Figures of merit, from results."""
