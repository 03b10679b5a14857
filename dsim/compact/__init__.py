"""Closed-form transistor models to compare simulations with. Units are cm, V, A and K."""
