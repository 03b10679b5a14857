"""Decks and data files, from text to frozen descriptions that remember their source lines."""

from dsim.deck.reader import parse_deck, read_deck
from dsim.deck.text.numbers import parse_number

__all__ = ["parse_deck", "parse_number", "read_deck"]
