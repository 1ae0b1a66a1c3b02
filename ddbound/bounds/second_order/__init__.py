"""Equilibrium on the displaced structure, and the range of the states that are connected to the reference."""
