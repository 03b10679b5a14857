"""The CIDER dialect: one card a line, with named parameters."""

from dsim.deck.numos.cider.device import read_cider

__all__ = ["read_cider"]
