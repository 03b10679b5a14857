"""Tables, rawfiles, fields and plots. Only `plots` loads matplotlib."""
