"""Materials, recombination and mobility: local formulas that know nothing of meshes."""
