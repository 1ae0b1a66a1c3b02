"""What the back ends are asked for."""

BACK_END_NAMES = {"cbc": "CBC", "highs": "HiGHS"}
BACK_ENDS = tuple(BACK_END_NAMES)
"""These two are always installed, and check each other in an analysis."""

SOLVER_NAMES = BACK_END_NAMES | {"scip": "SCIP", "gurobi": "Gurobi"}
"""Encodings can be compared on all of these."""

MOST_NODES = 2**31 - 1
"""All take this for no limit."""

OBJECTIVE_SIZE = 1e3
"""Programs are scaled to an objective of about this size, because the solvers' tolerances are absolute."""

ABSOLUTE_GAP = 1e-6
RELATIVE_GAP = 1e-9

TOLERANCE = 1e-9
"""On rows and integers. The usual 1e-6, times a big M, would let points out of their band."""
