"""From a problem to checked extremes: the order of the methods, the checks on solvers, and sweeps."""
