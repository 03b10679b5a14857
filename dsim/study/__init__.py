"""Experiments that are made of several runs."""
