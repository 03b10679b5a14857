"""A simulated transistor beside its ballistic limit and a compact model."""

from dsim.extract.comparison.currents import Comparison

__all__ = ["Comparison"]
