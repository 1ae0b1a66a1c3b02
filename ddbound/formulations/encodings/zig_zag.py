"""The integer zig-zag formulation of Huchette and Vielma, with ⌈log₂ d⌉ integers for d + 1 breakpoints."""

from collections.abc import Sequence

import mip

from ddbound.arrays import Floats
from ddbound.formulations.encodings.sos2 import between_edges


def zig_zag(model: mip.Model, strain: mip.Var, stress: mip.Var, pieces: Sequence[Floats]) -> None:
    """Each integer counts how often one digit of the Gray code has changed, up to the segment that has the weight."""
    weights = between_edges(model, strain, stress, pieces)
    segments = len(weights) - 1 if len(pieces) > 1 else 1
    for place in range((segments - 1).bit_length()):
        changes = [(segment + (1 << place)) >> (place + 1) for segment in range(segments)]
        count = model.add_var(f"changes{place}", ub=changes[-1], var_type=mip.INTEGER)
        model.add_constr(mip.LinExpr(weights, [changes[0], *changes]) <= count, f"left{place}")
        model.add_constr(mip.LinExpr(weights, [*changes, changes[-1]]) >= count, f"right{place}")
