"""Processes that do work on this machine or on a Dask cluster."""
