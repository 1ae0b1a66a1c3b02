"""Exact segmented least squares: the best straight lines through ordered data, and where they break."""

from seglsq import datasets
from seglsq.errors import CorrelationWarning, PenaltyWarning, SolverError, SolverWarning
from seglsq.fitting import continuous_fits, fit, schwarz_penalty
from seglsq.penalty_path import PathStep, path
from seglsq.result import Fit
from seglsq.uncertainty import Uncertainty

__all__ = [
    "CorrelationWarning",
    "Fit",
    "PathStep",
    "PenaltyWarning",
    "SolverError",
    "SolverWarning",
    "Uncertainty",
    "continuous_fits",
    "datasets",
    "fit",
    "path",
    "schwarz_penalty",
]
