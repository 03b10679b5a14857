"""The grammar of a SPICE deck: statements, words, includes, parameters and expressions."""
