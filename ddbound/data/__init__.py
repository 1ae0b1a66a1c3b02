"""Reading the exports of test machines, and preparing the specimens in them.

The data pass through `formats` (bytes to cells), `detect` (cells to columns) and `curves` (preparing a specimen).
"""

from ddbound.data.curves.curve_or_points import looks_like_curve
from ddbound.data.curves.cycles import cyclic_reason, refuse_cyclic
from ddbound.data.curves.noise import noise
from ddbound.data.curves.preparation import Preparation, prepare
from ddbound.data.formats.encoding import decode
from ddbound.data.options import ReadOptions
from ddbound.data.reader import read_specimens
from ddbound.data.specimen import Specimen, count_rows

__all__ = [
    "Preparation",
    "ReadOptions",
    "Specimen",
    "count_rows",
    "cyclic_reason",
    "decode",
    "looks_like_curve",
    "noise",
    "prepare",
    "read_specimens",
    "refuse_cyclic",
]
