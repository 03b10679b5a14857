"""Numbers from results. Nothing here runs a simulation.

`merit` has threshold, swing and the like, `mobility` the effective mobility, `comparison` the
ballistic limit and the compact model, and `richardson` the limit of ever finer meshes.
"""
