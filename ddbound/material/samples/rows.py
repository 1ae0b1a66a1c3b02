"""Samples in an order that the file and the units do not affect, and their random split."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ddbound.arrays import Floats, Ints

# The fingerprint keeps four digits: fine enough to differ between data sets, and so coarse that a change of units
# leaves it alone. The odd offset keeps round numbers away from the steps.
FINGERPRINT_STEPS, FINGERPRINT_OFFSET = 1e4, 0.3819660112501051


@dataclass(frozen=True, eq=False)
class Samples:
    """Independent points, or specimens whose rows begin at `starts` and are sorted by strain.

    `names` has the name of each specimen, where they are known.
    """

    strain: Floats
    stress: Floats
    starts: Ints | None = None
    names: tuple[str, ...] = ()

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
        names = tuple(self.names[index] for index in indices) if self.names else ()
        return replace(_joined([curves[index] for index in indices]), names=names)


def point_samples(strain: Floats, stress: Floats) -> Samples:
    return Samples(*sorted_by_strain(strain, stress))


def specimen_samples(curves: Sequence[tuple[Floats, Floats]], names: Sequence[str]) -> Samples:
    curves = [sorted_by_strain(*curve) for curve in curves]
    order = order_of(curves)
    return replace(_joined([curves[index] for index in order]), names=tuple(names[index] for index in order))


def order_of(curves: Sequence[tuple[Floats, Floats]]) -> list[int]:
    """The place among these curves of each of their samples."""
    ranks = [(stress.mean(), strain.mean(), len(strain)) for strain, stress in (sorted_by_strain(*c) for c in curves)]
    return sorted(range(len(curves)), key=ranks.__getitem__)


def strain_range(strain: Floats, mirror: bool) -> tuple[float, float]:
    """Of the rows, and of their mirror image if that is used."""
    low, high = float(strain.min()) + 0.0, float(strain.max()) + 0.0  # never -0
    return (min(low, -high), max(high, -low)) if mirror else (low, high)


def evenly(count: int, most: int) -> list[int]:
    """At most `most` indices, evenly spread from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()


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
