"""The default law: a few continuous lines, which rise unless the material really softens."""

from dataclasses import dataclass

import numpy as np

from ddbound.arrays import Floats
from ddbound.material.fit.mean_curve import points_to_fit
from ddbound.material.fit.segments import Segments
from ddbound.material.fit.spline import Spline, SplineSearch
from ddbound.material.options import Material
from ddbound.material.samples.rows import Samples

# Stresses below are shares of the stress range, and slopes are shares of stress range over strain range.
MOST_LINES, MOST_MIRRORED_LINES = 8, 5  # the latter on each side of the origin
LEAST_GAIN = 0.05  # a further line must cut the residual spread by this share, however many points there are
FIRST_KNEE_GAIN = 0.2  # and the knot nearest the origin of a mirrored law by this much more
YIELDED = 1 / 3  # unless the slope falls to this share there, which is no artefact of the grips
FINE_ENOUGH = 5e-3  # a misfit below the accuracy of a load cell is not worth a line
SPECIMEN_SCATTER = 0.01  # specimens differ by this much at least, though a single one cannot show it
SCATTERS_WIDE = 2.0  # the least half-width of a band of specimens; finer detail would be lost in it
EXACT = 1e-6  # data that lines fit this well are free of noise, but for their printed digits
LEAST_SLOPE = 5e-3  # tilts a plateau too little to see, and keeps every bound finite
SOFTENING_DIP, SOFTENING_END = 0.15, 0.02  # the least fall that counts: on the way (not a yield drop), and at an end
LARGEST_OFFSET = 0.2  # a law that passes further above the origin lacks its first line, not a zeroed gauge
LEAST_OFFSET, STRAIGHT = 0.02, 0.7  # one that passes below it, nearly at its steepest, does lack a zeroed gauge
OUTLIERS, POINTS_FOR_AN_OUTLIER = 2, 20  # the largest residuals are not counted, or each would earn a spike
PATIENCE = 2  # lines added in vain before the search ends


def default_law(samples: Samples, material: Material) -> Segments:
    """With `mirror` the law is odd, and one line runs through the origin."""
    mirror, max_segments = material.mirror, material.max_segments
    strain, stress, scatter = points_to_fit(samples, mirror)
    start, base = (0.0, 0.0) if mirror else (strain[0], stress.min())
    size = np.abs(stress).max() or 1.0
    width, height = strain[-1] - start, np.abs(stress - base).max()
    height = height if height > EXACT * size else size  # a constant stress has no range
    most = max_segments or MOST_LINES
    if mirror:
        most = (max_segments + 1) // 2 if max_segments else MOST_MIRRORED_LINES
    x, y = (strain - start) / width, (stress - base) / height
    floor = FINE_ENOUGH if samples.starts is None else np.hypot(SPECIMEN_SCATTER, SCATTERS_WIDE * scatter / height)
    # The mean of curves that were cut at their peaks falls only because the strong specimens end first.
    choice = _Choice(most, float(floor), ends_may_fall=samples.starts is None or material.cut_at_peak is False)
    spline = choice.best(SplineSearch(x, y, mirror, anchored=False))
    if mirror:
        spline = choice.through_origin(spline, SplineSearch(x, y, mirror, anchored=True))

    bends = np.diff(spline.slopes) != 0  # neighbours held at the least slope are one line
    slopes = spline.slopes[np.append(True, bends)] * height / width
    knots = start + width * spline.knots[bends]
    intercepts = base + height * spline.level - slopes[0] * start - np.append(0, np.cumsum(np.diff(slopes) * knots))
    if mirror:
        slopes, intercepts = np.append(slopes[:0:-1], slopes), np.append(-intercepts[:0:-1], intercepts)
        knots = np.append(-knots[::-1], knots)
    return Segments.meeting(slopes, intercepts, knots)


@dataclass(frozen=True)
class _Choice:
    """How to choose among fits of up to `most` lines. A misfit well below `floor` does not matter."""

    most: int
    floor: float
    ends_may_fall: bool

    def best(self, search: SplineSearch) -> Spline:
        free = self._cheapest(search, -np.inf)
        if free.slopes.min() >= LEAST_SLOPE:
            return free
        rising = self._cheapest(search, LEAST_SLOPE)
        return free if self._softens(free) and self._cost(free) < self._cost(rising) else rising

    def through_origin(self, spline: Spline, anchored: SplineSearch) -> Spline:
        """Anchor a fit at the origin. An offset or a toe gets no line of its own, as it would if fitted anchored."""
        if spline.level > LARGEST_OFFSET:
            return self.best(anchored)
        least_slope = -np.inf if self._softens(spline) else LEAST_SLOPE

        def refit(knots: Floats) -> Spline:
            return anchored.polish(anchored.fit(knots, least_slope), least_slope)

        starts_late = spline.level < -LEAST_OFFSET and spline.slopes[0] > STRAIGHT * spline.slopes.max()
        kept = refit(spline.knots)
        while starts_late and len(kept.knots) and kept.slopes[0] < kept.slopes[1]:
            kept = refit(kept.knots[1:])
        if not len(kept.knots) or _is_exact(kept) or kept.slopes[1] < YIELDED * kept.slopes[0]:
            return kept
        merged = refit(kept.knots[1:])
        return merged if self._cost(merged) < self._cost(kept) + FIRST_KNEE_GAIN else kept

    def _cheapest(self, search: SplineSearch, least_slope: float) -> Spline:
        fits: list[Spline] = []
        for spline in search.grow(self.most, least_slope):
            fits.append(spline)
            if _is_exact(spline):
                return spline
            if len(spline.slopes) >= len(min(fits, key=self._cost).slopes) + PATIENCE:
                break
        return min(fits, key=self._cost)

    def _softens(self, spline: Spline) -> bool:
        values = np.append(0, np.cumsum(spline.slopes * np.diff([0, *spline.knots, 1])))
        falls = np.maximum.accumulate(values) - values
        at_an_end = max(falls[-1], -values.min()) if self.ends_may_fall else 0.0
        return bool(falls.max() > SOFTENING_DIP or at_an_end > SOFTENING_END)

    def _cost(self, spline: Spline) -> float:
        """Log spread, plus a price for each line: Schwarz's for its two parameters, or the least gain."""
        count = len(spline.residuals)
        squares = np.sort(spline.residuals**2)[: count - min(OUTLIERS, count // POINTS_FOR_AN_OUTLIER)]
        price = max(LEAST_GAIN, np.log(count) / count)
        return float(np.log(squares.mean() + self.floor**2) / 2 + price * len(spline.slopes))


def _is_exact(spline: Spline) -> bool:
    return bool(np.abs(spline.residuals).max() < EXACT and len(spline.residuals) > 2 * len(spline.slopes))
