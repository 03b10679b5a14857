"""Sparse LU, damped Newton and step control, for any system that is sparse but for a border."""
