"""From the words of a command line to typed values."""
