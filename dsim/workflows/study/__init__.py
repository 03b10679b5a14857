"""Design studies: one deck, run for many cases."""
