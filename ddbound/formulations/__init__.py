"""Mixed-integer linear programs whose optimum is a bound, and the encodings of a band that they are built with."""

from ddbound.formulations.encodings import ENCODINGS, Encoding, encoding
from ddbound.formulations.pieces import half_planes

__all__ = ["ENCODINGS", "Encoding", "encoding", "half_planes"]
