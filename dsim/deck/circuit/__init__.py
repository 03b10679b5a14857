"""The elements of a deck, and the subcircuits that hold them."""
