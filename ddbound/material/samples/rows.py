"""Samples in an order that the file and the units do not affect, and their random split."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ddbound.arrays import Floats, Ints

# The fingerprint keeps four digits: fine enough to differ between data sets, and so coarse that a change of units
# leaves it alone. The odd offset keeps round numbers away from the steps.
FINGERPRINT_STEPS, FINGERPRINT_OFFSET = 1e4, 0.3819660112501051


@dataclass(frozen=True, eq=False)
class Samples:
    """Independent points, or specimens whose rows begin at `starts` and are sorted by strain."""

    strain: Floats
    stress: Floats
    starts: Ints | None = None

    def __len__(self) -> int:
        return len(self.strain if self.starts is None else self.starts)

    def curves(self) -> list[tuple[Floats, Floats]]:
        """The (strain, stress) of each specimen."""
        assert self.starts is not None
        return [(self.strain[a:b], self.stress[a:b]) for a, b in pairwise([*self.starts, len(self.strain)])]

    def take(self, indices: Ints) -> "Samples":
        if self.starts is None:
            return Samples(self.strain[indices], self.stress[indices])
        curves = self.curves()
        return _joined([curves[index] for index in indices])


def point_samples(strain: Floats, stress: Floats) -> Samples:
    return Samples(*sorted_by_strain(strain, stress))


def specimen_samples(curves: Sequence[tuple[Floats, Floats]]) -> Samples:
    ordered = [sorted_by_strain(*curve) for curve in curves]
    return _joined(sorted(ordered, key=lambda curve: (curve[1].mean(), curve[0].mean(), len(curve[0]))))


def sorted_by_strain(strain: Floats, stress: Floats) -> tuple[Floats, Floats]:
    order = np.lexsort((stress, strain))
    return strain[order], stress[order]


def split(samples: Samples, fitting: int, seed: int) -> tuple[Samples, Samples]:
    """A fitting part of `fitting` samples, and the calibration part in random order.

    Whatever the data, a random seed makes every split equally likely. With the seed alone, though, everyone who
    leaves it at 0 would give the same ranks to each part, and share the bias of those ranks. Mixing in a
    fingerprint of the data makes one seed act as a new one on each data set.
    """
    entropy = [int(seed), len(samples), _fingerprint(samples.strain), _fingerprint(samples.stress)]
    # NumPy keeps the raw stream the same between versions; it does not promise that for `permutation`.
    order = np.argsort(np.random.PCG64(entropy).random_raw(len(samples)), kind="stable")
    return samples.take(np.sort(order[:fitting])), samples.take(order[fitting:])


def _fingerprint(values: Floats) -> int:
    sizes = np.abs(values)
    return int(FINGERPRINT_STEPS * sizes.mean() / (sizes.max() or 1.0) + FINGERPRINT_OFFSET)


def _joined(curves: Sequence[tuple[Floats, Floats]]) -> Samples:
    strains, stresses = zip(*curves, strict=True)
    return Samples(np.concatenate(strains), np.concatenate(stresses), np.cumsum([0, *map(len, strains[:-1])]))
