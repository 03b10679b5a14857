"""Decks and data files, from text to frozen descriptions that remember their source lines."""

from dsim.deck.numbers import parse_number
from dsim.deck.reader import parse_deck, read_deck

__all__ = ["parse_deck", "parse_number", "read_deck"]
