"""Exact segmented least squares."""

from seglsq.fitting import fit
from seglsq.result import Fit

__all__ = ["Fit", "fit"]
