"""Nodal equations that join devices, sources and passives into one system."""

from dsim.circuit.circuit import Circuit
from dsim.circuit.system import CircuitSystem

__all__ = ["Circuit", "CircuitSystem"]
