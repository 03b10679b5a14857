"""Mesh lines that follow from a device's geometry and doping."""

from dsim.device.automesh.mesh import AutoMesh

__all__ = ["AutoMesh"]
