"""Reading the exports of test machines, and preparing the specimens in them."""

from ddbound.data.curves import looks_like_curve, refuse_cyclic
from ddbound.data.options import ReadOptions
from ddbound.data.preparation import Preparation, prepare
from ddbound.data.reader import read_specimens
from ddbound.data.specimen import Specimen

__all__ = ["Preparation", "ReadOptions", "Specimen", "looks_like_curve", "prepare", "read_specimens", "refuse_cyclic"]
