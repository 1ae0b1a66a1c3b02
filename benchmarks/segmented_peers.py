"""The same fit by other packages."""

import numpy as np

from seglsq.samples import Floats

# The least that skchange allows, so every program gets it.
MIN_SIZE = 3


def skchange_cuts(x: Floats, y: Floats, penalty: float) -> list[int]:
    from skchange.detectors import PELT
    from skchange.interval_scorers import LinearTrendCost

    detector = PELT(LinearTrendCost(time_col=0), penalty=penalty, min_segment_length=MIN_SIZE)
    return [0, *detector.fit_predict(np.column_stack([x, y])), len(x)]


def ruptures_cuts(x: Floats, y: Floats, penalty: float) -> list[int]:
    import ruptures

    signal = np.column_stack([y, x, np.ones(len(x))])
    return [0, *ruptures.Pelt(model="linear", min_size=MIN_SIZE, jump=1).fit_predict(signal, pen=penalty)]


def pwlf_sse(x: Floats, y: Floats, lines: int) -> float:
    import pwlf

    model = pwlf.PiecewiseLinFit(x, y, seed=0)
    model.fit(lines)
    return float(model.ssr)
