"""The automatic penalty: Schwarz's, raised where outliers, correlated noise or a smooth curve would earn lines."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from seglsq.correlation import correlation_length, correlation_score
from seglsq.errors import PenaltyWarning
from seglsq.lines import separate_lines
from seglsq.penalty import estimate_noise, least_penalty, schwarz
from seglsq.samples import Floats
from seglsq.search import Search

# Outliers. Lines of SHORT points earn a warning, and lines of RATHER_SHORT points a trial of higher penalties, each
# RISE times the last. Among fewer than FEWEST_POINTS, short lines are to be expected.
SHORT, RATHER_SHORT, RISE, FEWEST_POINTS = 3, 10, 2, 40
# The lines around an outlier remove up to twice the square by which it strays from the chord of its neighbours.
OUTLIER_GAIN = 2
# In that trial a point is charged this share of the penalty at most, and the lines are fitted this many times.
OUTLIER_SHARE, REFITS = 0.5, 3

# Correlation. A score above this starts a second look, which does no harm if the noise is independent after all.
SIGNIFICANT = 2.0
# More lines than this are believed only if most of them outlast a penalty this many times as high. On a smooth curve
# the error of k lines falls as k⁻⁴, so 76 % of them would.
HANDFUL, HIGHER, LASTING = 8, 4, 0.85
# Where the data show no number of lines, each line must remove this share of the error of one line. That describes
# the curve of a tensile test to about 1 %, usually in four to eight lines.
SHARE_OF_VARIANCE = 3e-4
# Residuals count as noise if a line holds this many independent ones. A bend that a line misses is worth about four.
INDEPENDENT_ON_A_LINE = 8
# Needless lines hide part of the correlation, so it is measured again after each rise of the penalty.
MOST_RISES = 6

UNCLEAR = (
    "the data do not show how many lines they have: they are smooth, or their noise is strongly correlated. The "
    "automatic penalty keeps only the main lines; to choose for yourself, give n_segments, max_segments or penalty"
)
SHORT_LINES = (
    "{} of the {} lines hold so few samples that they may only follow outliers; give such samples a weight of zero, "
    "or raise min_size"
)


@dataclass(frozen=True, eq=False)
class Choice:
    """A penalty in the points' scaled units, and the cuts of the best fit for it."""

    penalty: float
    cuts: list[int]
    is_clear: bool = True

    @property
    def lines(self) -> int:
        return len(self.cuts) - 1


def choose_penalty(search: Search, is_capped: bool) -> Choice:
    """A caller who caps the number of lines has said how closely to follow a smooth curve, and is not warned."""
    noise = estimate_noise(search.points)
    chooser = _Chooser(search, float(noise.squares.max(initial=0.0)))
    penalty = schwarz(search.points, noise.variance)
    if penalty <= least_penalty(search.points) and chooser.is_exact(choice := chooser.plain(penalty)):
        return choice
    choice = chooser.robust(penalty)
    if chooser.is_misspecified(choice):
        raised = chooser.for_correlated_noise(penalty)
        choice = raised if raised.is_clear or not is_capped else choice
    if not is_capped and not choice.is_clear:
        warnings.warn(UNCLEAR, PenaltyWarning, stacklevel=3)
    elif not is_capped and (short := chooser.short_lines(choice, SHORT)):
        warnings.warn(SHORT_LINES.format(short, choice.lines), PenaltyWarning, stacklevel=3)
    return choice


@dataclass(frozen=True, eq=False)
class _Chooser:
    """`spike` is the largest of the squares by which points stray from the chord of their neighbours."""

    search: Search
    spike: float

    def plain(self, penalty: float) -> Choice:
        return Choice(penalty, self.search.best_cuts(penalty, None))

    def robust(self, penalty: float) -> Choice:
        """Of the fits for this penalty and higher ones, the best if no single point may pay for a line."""
        fits = [self.plain(penalty)]
        if not self.short_lines(fits[0], RATHER_SHORT):
            return fits[0]
        while fits[-1].lines > 1 and fits[-1].penalty < OUTLIER_GAIN * self.spike:
            fits.append(self.plain(RISE * fits[-1].penalty))
        most = OUTLIER_SHARE * penalty
        return min(fits, key=lambda fit: np.minimum(self._residuals(fit, most) ** 2, most).sum() + penalty * fit.lines)

    def short_lines(self, choice: Choice, most_points: int) -> int:
        if len(self.search.points) < FEWEST_POINTS or OUTLIER_GAIN * self.spike < choice.penalty:
            return 0
        return int(np.count_nonzero(np.diff(choice.cuts) <= most_points))

    def is_exact(self, choice: Choice) -> bool:
        return bool(np.sum(self._residuals(choice, np.inf) ** 2) <= choice.penalty)

    def is_misspecified(self, choice: Choice) -> bool:
        """Whether the fit contradicts the premise of Schwarz's criterion: true lines under independent noise."""
        if choice.lines > 1 and correlation_score(self._noise(choice)) > SIGNIFICANT:
            return True
        return self._is_fragile(choice)

    def for_correlated_noise(self, least: float) -> Choice:
        """Schwarz's penalty for the long-run variance of the residuals, which is first measured about a coarse fit."""
        points = self.search.points
        variation = float(np.sum(self._residuals(Choice(least, [0, len(points)]), np.inf) ** 2))
        choice = self.robust(max(least, SHARE_OF_VARIANCE * variation))
        for _ in range(MOST_RISES):
            noise = self._noise(choice)
            length = correlation_length(noise)
            if len(points) / length < INDEPENDENT_ON_A_LINE * choice.lines:
                break
            before, choice = choice, self.robust(max(least, schwarz(points, length * np.mean(noise**2))))
            if choice.lines >= before.lines:
                return replace(choice, is_clear=not self._is_fragile(choice))
        return replace(choice, is_clear=False)

    def _is_fragile(self, choice: Choice) -> bool:
        return choice.lines > HANDFUL and self.plain(HIGHER * choice.penalty).lines < LASTING * choice.lines

    def _noise(self, choice: Choice) -> Floats:
        """The residuals, with zeros for outliers."""
        most = OUTLIER_SHARE * choice.penalty
        residuals = self._residuals(choice, most)
        return np.where(residuals**2 > most, 0.0, residuals)

    def _residuals(self, choice: Choice, most: float) -> Floats:
        """Scaled by the roots of the weights, about lines that points beyond a square of `most` hardly influence."""
        points, cuts = self.search.points, np.array(choice.cuts)
        weight, roots = points.weight, np.sqrt(points.weight)
        for _ in range(REFITS):
            residuals = roots * separate_lines(points.x, points.y, weight, cuts)[2]
            if (squares := residuals**2).max() <= most:
                break
            weight = points.weight * most / np.maximum(squares, most)
        return residuals
