"""The start of a curve: idle rows, seating, a toe and an offset of the zero.

Every function takes a curve of first loading whose strain and stress run in the positive direction.
"""

from dataclasses import replace

import numpy as np

from ddbound.data.curves.elastic_line import ElasticLine, keeps_stiffening, straight_part
from ddbound.data.curves.noise import MIN_ROWS, NOISE_WIDTH, STRAIN_ROUNDING, noise
from ddbound.data.curves.row_order import UNLOADED
from ddbound.data.options import option
from ddbound.data.specimen import Specimen
from ddbound.errors import InputError

# Of a row's own elastic strain. A share of the peak's would let the first rows keep any secant modulus.
_ON_THE_LINE = 0.02
# Shares of the elastic strain at the peak stress:
_BACKWARDS = 0.01  # a smaller step back cannot turn the first fitted line
_LARGE_TOE = 0.04  # a curve that bends over smoothly misses the origin by less
_LARGE_OFFSET = 0.25  # enough to spoil a bound on displacement
_STUCK = 0.25  # of the elastic strain: a gauge that shows less than this is not yet following


def without_idle_rows(specimen: Specimen) -> Specimen:
    """Leave out what was recorded before the machine moved. It is only noise, and a line through it has any slope."""
    strain, stress = specimen.strain, specimen.stress
    loaded = int(np.argmax(stress > 2 * UNLOADED * stress.max()))
    if loaded <= MIN_ROWS:
        return specimen
    strain, stress = strain[:loaded], stress[:loaded]
    unmoved = np.abs(strain - np.median(strain[:MIN_ROWS])) <= NOISE_WIDTH / 2 * noise(strain)
    unloaded = stress <= np.median(stress[:MIN_ROWS])
    last = int(np.flatnonzero(unmoved & unloaded).max(initial=0))
    if last < MIN_ROWS:
        return specimen
    for readings in (strain[:last], stress[:last]):
        earlier, later = np.array_split(readings, 2)
        if abs(later.mean() - earlier.mean()) > noise(readings):
            return specimen
    return specimen.only(np.arange(len(specimen.strain)) >= last, "idle before the loading")


def without_toe(specimen: Specimen) -> Specimen:
    """Move the straight part onto the origin, which replaces the rows that are not yet on it."""
    strain, stress = specimen.strain, specimen.stress
    line = straight_part(strain, stress)
    if line is None or keeps_stiffening(strain, stress, line):
        raise InputError(f"{specimen.name} has no straight part to extend to zero stress. Leave out {option('toe')}.")
    elastic = line.compliance * stress
    off_line = np.abs(strain - line.offset - elastic) > _ON_THE_LINE * elastic + STRAIN_ROUNDING
    last = np.flatnonzero(off_line[: line.start]).max(initial=-1)
    specimen = specimen.only(np.arange(len(strain)) > last, "the toe")
    specimen = specimen.with_note(f"toe: took {line.offset:.4g} off the strain, and began the curve at the origin")
    return replace(specimen, strain=np.r_[0.0, specimen.strain - line.offset], stress=np.r_[0.0, specimen.stress])


def with_start_checked(specimen: Specimen, zero_offset: bool) -> Specimen:
    """Take the offset away if asked to, and warn of what else is amiss. A toe may be real, so it stays."""
    strain, stress = specimen.strain, specimen.stress
    line = straight_part(strain, stress)
    # A preload is real, and so is the strain that goes with it.
    offset = strain[0] - (line.compliance * stress[0] if line else 0.0)
    if line is not None:
        specimen = _with_seating_checked(specimen, line, offset)
    if zero_offset:
        specimen = specimen.with_note(f"zero offset: took {offset:.4g} off the strain")
        return replace(specimen, strain=specimen.strain - offset)
    if line is None:
        return specimen
    harmless = max(_LARGE_OFFSET * line.compliance * stress.max(), NOISE_WIDTH * noise(strain))
    if min(abs(offset), abs(strain[0]), abs(line.offset)) > harmless:
        return specimen.with_warning(
            f"the strain starts {abs(offset):.3g} away from zero; if that is not real, set {option('zero_offset')}"
        )
    missing = max(_LARGE_TOE * line.compliance * stress.max(), NOISE_WIDTH * noise(strain))
    if min(-offset, -line.offset, line.compliance * stress[0]) > missing:
        return specimen.with_warning(
            f"the strain was zeroed under a preload, and lacks {-offset:.3g}; to add it, set {option('zero_offset')}"
        )
    return specimen


def _with_seating_checked(specimen: Specimen, line: ElasticLine, offset: float) -> Specimen:
    strain, stress = specimen.strain, specimen.stress
    if line.start < 2:  # one step shows no shape
        return specimen
    elastic_range = line.compliance * stress.max()
    scatter = np.hypot(noise(strain), line.compliance * noise(stress))
    least = 2 * max(NOISE_WIDTH * scatter, line.scatter)  # twice, as the line is extended beyond its rows
    remedy = f"set {option('toe')} to begin at the straight part"

    before = np.arange(len(strain)) < line.start
    behind = before & (strain < strain[0])
    backwards = strain[0] - strain[before].min() > max(NOISE_WIDTH * noise(strain), _BACKWARDS * elastic_range)
    # The elastic strain that the gauge should have shown, where it showed next to none.
    due = line.compliance * (stress - stress[0])
    missed = due[before & (strain - strain[0] < _STUCK * due)].max(initial=0)
    toe = line.offset - offset
    if backwards or min(missed, -toe) > max(least, _LARGE_TOE * elastic_range):
        specimen = specimen.only(~behind, "the strain runs backwards at the start (seating)")
        return specimen.with_warning(
            f"at the start the strain stands still or runs backwards while the load rises (seating), "
            f"so the first fitted line is not the modulus; {remedy}"
        )
    if toe > max(least, _LARGE_TOE * elastic_range) and not keeps_stiffening(strain, stress, line):
        return specimen.with_warning(
            f"the curve has a toe: a soft start adds {toe:.3g} to the strain, so the first fitted line may lie far "
            f"below the modulus; if that is slack in the machine and not the material, {remedy}"
        )
    return specimen
