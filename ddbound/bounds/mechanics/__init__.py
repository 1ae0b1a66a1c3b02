"""Linear and nonlinear equilibrium with one given law for each material point."""
