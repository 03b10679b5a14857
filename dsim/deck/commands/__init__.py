"""What a deck asks to be done with its circuit: analyses, options and printed quantities."""
