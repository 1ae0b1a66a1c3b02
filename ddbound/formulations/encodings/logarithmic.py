"""The logarithmic disaggregated convex combination, with ⌈log₂ k⌉ binaries for k pieces."""

from collections.abc import Sequence

import mip

from ddbound.arrays import Floats
from ddbound.formulations.encodings.disaggregated import sum_of_corners


def logarithmic(model: mip.Model, strain: mip.Var, stress: mip.Var, pieces: Sequence[Floats]) -> None:
    """The binaries spell the Gray code of the piece that has all the weight. Neighbours differ in one digit."""
    weights = sum_of_corners(model, strain, stress, pieces)
    model.add_constr(mip.xsum(weights) == 1, "sum_weights")
    codes = [i ^ (i >> 1) for i in range(len(pieces))]
    for place in range((len(pieces) - 1).bit_length()):
        with_a_one = [weight for weight, code in zip(weights, codes, strict=True) if code & (1 << place)]
        digit = model.add_var(f"digit{place}", var_type=mip.BINARY)
        model.add_constr(mip.xsum(with_a_one) == digit, f"code{place}")
