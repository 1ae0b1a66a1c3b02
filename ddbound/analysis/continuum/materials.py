"""From the band of a material to the tensile curves of von Mises deformation theory, if the material fits it."""

from __future__ import annotations

import numpy as np

from ddbound.analysis.known_strains import ends_of
from ddbound.analysis.regions import region_of
from ddbound.bounds.continuum.tensile import STEEPEST, TensileBand, highest, lowest
from ddbound.bounds.geometry.regions import Region
from ddbound.bounds.tolerances import FEASIBLE
from ddbound.checks import located
from ddbound.errors import InputError
from ddbound.material import Band
from ddbound.polyline import Polyline

UNLIKE = 0.1  # of the stress, beyond the width of the band. The two sides of a metal differ by less
SOFTENING = 0.15  # of the highest stress so far. The drop after an upper yield point is less
YIELDED = 0.5  # of the modulus: the knee is where the law's slope falls below this for good
BRITTLE = 0.01  # a metal does not fail in compression at so small a strain
THEORY = "Von Mises deformation theory"


def tensile_band(name: str, band: Band, poisson: float) -> TensileBand:
    with located(f"materials.{name}"):
        region = region_of(band)
        lower, upper = _both_sides(band, region)
        _refuse_softening(band, region)
        modulus, moduli = _moduli(band, Region(lower, upper, region.law, region.domain, region.modulus))
        tensile = TensileBand(lower, upper, region.law, band.domain[1], modulus, moduli, poisson)
        strains = np.append(region.law.x[region.law.x > 0], 2 * band.tested[1])
        if (region.law(strains) - tensile.reference(strains)).max() > UNLIKE * region.law(strains).max():
            raise InputError(
                f"its law grows several times as steep as its modulus of {modulus:.4g}. {THEORY} is for metals, whose "
                "curves start steepest. If the start is slack in the test rig, set toe = true."
            )
        if tensile.end == np.inf and upper.right * tensile.compliances[0] >= STEEPEST:
            raise InputError(
                f"its moduli run from {moduli[0]:.4g} to {moduli[1]:.4g}, and with a Poisson's ratio of {poisson:g} "
                "so wide a band holds curves that are rigid in shear. Narrow the band, or check poisson."
            )
    return tensile


def is_from_compression(band: Band) -> bool:
    """Whether it was tested in compression only. A little tension is noise at rest."""
    return band.measured and bool(band.strain.max() < -UNLIKE * band.strain.min())


def knee_of(law: Polyline, modulus: float, end: float) -> float:
    """The last knot that a steep part of the law leads to, or `end` if it never bends over."""
    steep = law.x[(law.slopes[:-1] >= YIELDED * modulus) & (law.x > 0)]
    return float(steep[-1]) if len(steep) and law.right < YIELDED * modulus else end


def _moduli(band: Band, region: Region) -> tuple[float, tuple[float, float]]:
    """That of the law, and the range of those of the curves in the band.

    A curve that starts in a cone has its first slope. A band that is open at the origin admits any first slope. There,
    a curve's modulus is to that of the law as their stresses are at the knee, or is the one measured on its specimen.
    One that stands out among those comes from a faulty extensometer, and is passed over.
    """
    held = [record for record in band.specimens if not record.left_out and "modulus" not in record.odd]
    measured = [record.modulus for record in held if record.modulus]
    least, modulus, most = (_first_slope(line) for line in (region.lower, region.law, region.upper))
    if band.measured:  # the first line of a fit may be the toe, or the noise at rest
        strains = np.append(region.law.x[(region.law.x > 0) & (region.law.x < band.tested[1])], band.tested[1])
        modulus = float(np.median(measured) if measured else ((region.law(strains) - region.law(0.0)) / strains).max())
    knee = knee_of(region.law, modulus, band.tested[1])
    if band.measured or region.upper(0.0) - region.lower(0.0) > FEASIBLE * region.law(knee):
        least, most = (modulus * float(edge(knee) / region.law(knee)) for edge in (region.lower, region.upper))
    if not (modulus > 0 and least > 0):
        raise InputError(
            f"its band holds curves with no stiffness in tension. {THEORY} needs a modulus. Narrow the band, or use "
            "bars for a material that goes slack."
        )
    return modulus, (min(least, modulus, *measured), max(most, modulus, *measured))


def _first_slope(line: Polyline) -> float:
    return float(line.slopes[np.searchsorted(line.x, 0.0, "right")])


def _both_sides(band: Band, region: Region) -> tuple[Polyline, Polyline]:
    """The edges in tension, moved out to hold the image of whatever is known of compression."""
    if band.mirror and is_from_compression(band) and 0 < max(map(abs, band.peaks), default=0.0) < BRITTLE:
        raise InputError(
            f"its specimens failed in compression at a strain of {max(map(abs, band.peaks)):.2g} or less, as concrete "
            f"and rock do. {THEORY} would take it to be as strong in tension. Use bars or fibre beams for it. If it "
            "is a metal whose tests were only stopped there, set max_strain below that strain."
        )
    if band.mirror:
        return region.lower, region.upper
    compression, tension = ends_of(band)
    if tension.kind == "side" or band.known[1] <= 0:
        raise InputError(
            f"it has no curve in tension. {THEORY} takes a material to be alike in tension and compression, which "
            "concrete, rock and cast iron are not. For a metal that was tested in compression, set mirror = true."
        )
    if compression.kind == "side" or band.known[0] >= 0:
        return region.lower, region.upper
    sides = (
        (region.lower, region.upper.turned()),
        (region.upper, region.lower.turned()),
        (region.law, region.law.turned()),
    )
    x = np.unique(np.concatenate([[0.0], *(line.x for pair in sides for line in pair)]))
    end = -band.known[0] if np.isfinite(band.known[0]) else 2 * x[-1] or 1.0
    x = np.append(x[(x >= 0) & (x < end)], end)
    pulled, pushed = (law(x) for law in sides[2])
    excess = abs(pulled - pushed) - (region.upper(x) - region.lower(x)) / 2
    if excess.max() > UNLIKE * min(abs(pulled).max(), abs(pushed).max()):
        worst = excess.argmax()
        raise InputError(
            f"at a strain of {x[worst]:.3g} its law has {pulled[worst]:.4g} in tension and {pushed[worst]:.4g} in "
            f"compression. {THEORY} takes the two to be alike, so it does not fit concrete, rock or cast iron. Use "
            "bars or fibre beams for those. For a metal, give only the tensile curve, or its image in compression."
        )
    lower, upper = (_continued(image, own, end) for own, image in sides[:2])
    return lowest(region.lower, lower), highest(region.upper, upper)


def _continued(line: Polyline, beyond: Polyline, end: float) -> Polyline:
    """The line as far as `end`, and from there on parallel to the other."""
    before, after = np.append(line.x[line.x < end], end), beyond.x[beyond.x > end]
    stresses = np.append(line(before), beyond(after) - beyond(end) + line(end))
    return Polyline(np.append(before, after), stresses, line.left, beyond.right)


def _refuse_softening(band: Band, region: Region) -> None:
    law, end = region.law, band.domain[1]
    strains = np.append(law.x[(law.x > 0) & (law.x < end)], min(end, band.tested[1]))
    stresses = law(np.sort(strains))
    falls = np.maximum.accumulate(stresses) - stresses > SOFTENING * stresses.max()
    if falls.any() or (end == np.inf and min(region.lower.right, law.right, region.upper.right) < 0):
        raise InputError(
            "its curve falls after a peak. In a continuum the strain then gathers in one row of elements, and the "
            "result depends on the mesh. End the curve at its peak: cut the law there, or set max_strain."
        )
