"""The same fit by other packages."""

import importlib

import numpy as np

from seglsq.samples import Floats

# The least that skchange allows, so every program gets it.
MIN_SIZE = 3


def skchange_cuts(x: Floats, y: Floats, penalty: float) -> list[int]:
    from skchange.detectors import PELT
    from skchange.interval_scorers import LinearTrendCost

    detector = PELT(LinearTrendCost(time_col=0), penalty=penalty, min_segment_length=MIN_SIZE)
    return [0, *detector.fit_predict(np.column_stack([x, y])), len(x)]


def ruptures_cuts(x: Floats, y: Floats, penalty: float, package: str = "ruptures") -> list[int]:
    """ruptures-rs has the same interface."""
    detector = importlib.import_module(package).Pelt(model="linear", min_size=MIN_SIZE, jump=1)
    return [0, *detector.fit_predict(np.column_stack([y, x, np.ones(len(x))]), pen=penalty)]


def mvsr_cuts(x: Floats, y: Floats, lines: int) -> list[int]:
    """Its dynamic program, which takes a number of lines and no penalty. Its default for long data is not exact."""
    import mvsr

    return [*map(int, mvsr.mvsr(x, y, lines, algorithm=mvsr.Algorithm.DP).starts), len(x)]


def pwlf_sse(x: Floats, y: Floats, lines: int, method: str = "fit") -> float:
    """`fit` is differential evolution, and `fitfast` a local search from two random starts."""
    import pwlf

    model = pwlf.PiecewiseLinFit(x, y, seed=0)
    getattr(model, method)(lines)
    return float(model.ssr)
