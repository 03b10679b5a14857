"""A 2D MOSFET device simulator."""
