"""Mixed-integer linear programs whose optimum is a bound, and the encodings of a band that they are built with.

An encoding is a function ``encode(model, strain, stress, pieces)``. It may be a lambda or a closure, and works with
either solver and with several jobs.

- `model`: A `mip.Model` that holds only this material point. Add variables, linear rows and ordered sets.
- `strain`, `stress`: Two variables, scaled so that all pieces lie within ±1. Their `lb` and `ub` are the box around the
  pieces.
- `pieces`: The convex polygons, from left to right. Each is an array of k × 2 corners in the units of the two
  variables, anticlockwise from the lower left.

A piece can be a triangle, or have more than four corners. In a band without width it is a line with two corners.
`half_planes` turns any of these into inequalities. Often there is only one piece. A material point whose band is just
one straight line, such as a spring, needs no encoding and is not passed to yours.

Your function runs in your own process, so you can print from it and debug it. The time limit is looked at between its
calls, and the solver runs in a process of its own. An `InputError` tells you if the function raises an error, writes a
number that is not finite, or asks for an objective, a cut or a lazy constraint. You may add special ordered sets with
`model.add_sos`, if their members have finite limits or the rows imply them. HiGHS takes no sets and gets binaries in
their place.

With the enclosure, each point gets the pieces within its own range of strain, and with "paper" the lines that reach
into that range. Without it, each point gets all pieces of its band, and "tight" is the same as "disaggregated". If no
range of strain can be proved, `analyze` warns that the encoding was not used, and `build_milp` raises an `InputError`.
"""

from ddbound.formulations.encodings import ENCODINGS, Encoding, encoding
from ddbound.formulations.pieces import half_planes

__all__ = ["ENCODINGS", "Encoding", "encoding", "half_planes"]
