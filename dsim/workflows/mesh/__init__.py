"""The error of a mesh, and meshes that meet a tolerance."""
