"""Preparing a specimen."""

from dataclasses import dataclass, replace

import numpy as np

from ddbound.data.curves import refuse_cyclic
from ddbound.data.specimen import Specimen


@dataclass(frozen=True)
class Preparation:
    """`compression`: True if the test is one of compression, whichever sign the machine gave it."""

    max_strain: float | None = None
    toe: bool = False
    zero_offset: bool = False
    compression: bool | None = None


def prepare(specimen: Specimen, preparation: Preparation, curve: bool) -> Specimen:
    keep = np.abs(specimen.strain) <= (preparation.max_strain or np.inf)
    if curve:
        refuse_cyclic(specimen)
        keep[specimen.peak + 1 :] = False
    return replace(specimen, strain=specimen.strain[keep], stress=specimen.stress[keep])
