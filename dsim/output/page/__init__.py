"""One HTML page on which the inside of a device follows a chosen point. Plotly draws it."""
