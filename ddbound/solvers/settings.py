"""What both back ends are asked for."""

BACK_ENDS = ("cbc", "highs")

OBJECTIVE_SIZE = 1e3
"""Programs are scaled to an objective of about this size, because the solvers' tolerances are absolute."""

ABSOLUTE_GAP = 1e-6
RELATIVE_GAP = 1e-9

TOLERANCE = 1e-9
"""On rows and integers. The usual 1e-6, times a big M, would let points out of their band."""
