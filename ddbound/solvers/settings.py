"""What both back ends are asked for."""

BACK_END_NAMES = {"cbc": "CBC", "highs": "HiGHS"}
BACK_ENDS = tuple(BACK_END_NAMES)

MOST_NODES = 2**31 - 1
"""Both take this for no limit."""

OBJECTIVE_SIZE = 1e3
"""Programs are scaled to an objective of about this size, because the solvers' tolerances are absolute."""

ABSOLUTE_GAP = 1e-6
RELATIVE_GAP = 1e-9

TOLERANCE = 1e-9
"""On rows and integers. The usual 1e-6, times a big M, would let points out of their band."""
