"""Exact segmented least squares: the best straight lines through ordered data, and where they break."""

from seglsq import datasets
from seglsq.errors import SolverError, SolverWarning
from seglsq.fitting import continuous_fits, fit
from seglsq.penalty_path import PathStep, path
from seglsq.result import Fit

__all__ = ["Fit", "PathStep", "SolverError", "SolverWarning", "continuous_fits", "datasets", "fit", "path"]
