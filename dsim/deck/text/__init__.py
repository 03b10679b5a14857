"""From the bytes of a file to lines, numbers and known words. Decks and data files share these."""
