"""The law of a material: the default one, or the lines of segmented least squares if there is a penalty."""

from dataclasses import replace

import numpy as np

from ddbound.errors import InputError
from ddbound.material.fit.default_law import default_law
from ddbound.material.fit.segments import Segments, join
from ddbound.material.options import Material
from ddbound.material.samples.rows import Samples, sorted_by_strain


def fit_law(samples: Samples, material: Material, softening: bool) -> Segments:
    """`softening` says that the samples were not cut at their peaks."""
    strain, stress = samples.strain, samples.stress
    if material.mirror:
        strain, stress = np.append(strain, -strain), np.append(stress, -stress)
    strain, stress = sorted_by_strain(strain, stress)
    if strain[0] == strain[-1]:
        raise InputError(
            f"the samples that fit the lines all have the strain {strain[0]:g}, so they give no slope. "
            "Give data over a range of strains."
        )
    if material.penalty is None:
        return default_law(samples, material.max_segments, material.mirror, softening).with_points(strain, stress)

    import seglsq

    fit = seglsq.fit(strain, stress, penalty=material.penalty, max_segments=material.max_segments)
    joined = join(np.array(fit.slopes), np.array(fit.intercepts), np.array(fit.sizes), strain)
    return replace(joined, objective=float(fit.objective))
