"""Reading the exports of test machines, and preparing the specimens in them."""

from ddbound.data.curves import looks_like_curve, noise, refuse_cyclic
from ddbound.data.options import ReadOptions
from ddbound.data.preparation import Preparation, prepare
from ddbound.data.reader import read_specimens
from ddbound.data.specimen import Specimen, count_rows
from ddbound.data.text import decode

__all__ = [
    "Preparation",
    "ReadOptions",
    "Specimen",
    "count_rows",
    "decode",
    "looks_like_curve",
    "noise",
    "prepare",
    "read_specimens",
    "refuse_cyclic",
]
