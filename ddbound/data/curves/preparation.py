"""From the record of a test to the samples of a material. Each specimen is prepared from its own rows alone."""

from dataclasses import dataclass, replace

import numpy as np

from ddbound.checks import flag, positive
from ddbound.data.curves.cycles import refuse_cyclic
from ddbound.data.curves.elastic_line import keeps_stiffening, straight_part
from ddbound.data.curves.first_loading import excursions, last_useful_row
from ddbound.data.curves.row_order import NOISE_WIDTH, UNLOADED, is_monotonic, is_shuffled, noise, restart_row
from ddbound.data.curves.signs import NEAR_ZERO, has_both_signs, signed, signed_points
from ddbound.data.options import option
from ddbound.data.specimen import Specimen, count_rows
from ddbound.errors import InputError

_ON_THE_LINE = 0.01  # of the elastic strain at the peak stress: a row this near the straight part is no seating
_LARGE_OFFSET = 0.25  # of the elastic strain at the peak stress: enough to spoil a bound on displacement


@dataclass(frozen=True)
class Preparation:
    """What to do to a specimen before it is fitted.

    `max_strain` leaves out rows of larger absolute strain, after any correction. `toe` moves the straight
    part of a curve onto the origin and leaves out the seating before it. `zero_offset` only takes the
    strain gauge's first reading away. `compression` makes the test negative (True) or positive (False),
    whatever signs the machine gave it; None goes by the signs and the headings.
    """

    max_strain: float | None = None
    toe: bool = False
    zero_offset: bool = False
    compression: bool | None = None

    def __post_init__(self) -> None:
        if self.max_strain is not None:
            positive(self.max_strain, option("max_strain"))
        flag(self.toe, option("toe"))
        flag(self.zero_offset, option("zero_offset"))
        if self.compression is not None:
            flag(self.compression, option("compression"))


def prepare(specimen: Specimen, preparation: Preparation, curve: bool) -> Specimen:
    """The rows that describe the material. `curve` says that they are one test, not independent points."""
    refuse_cyclic(specimen)
    if curve:
        specimen = _prepare_curve(specimen, preparation)
    elif preparation.toe or preparation.zero_offset:
        raise InputError(
            f"{specimen.name}: toe and zero_offset correct the curve of one test, but these rows are taken as "
            "independent points. Leave the correction out, or give each specimen's curve in the order of its test."
        )
    else:
        specimen = signed_points(specimen, preparation.compression)
    if (limit := preparation.max_strain) is not None:
        within = np.abs(specimen.strain) <= limit
        if within.sum() < min(2, len(within)):
            raise InputError(
                f"{specimen.name}: {option('max_strain')} of {limit:g} leaves {count_rows(int(within.sum()))}. "
                "Raise it (it is a ratio), or check the unit and the zero of the strain."
            )
        specimen = specimen.only(within, f"strain beyond {limit:g}")
    return specimen


def _prepare_curve(specimen: Specimen, preparation: Preparation) -> Specimen:
    if len(specimen.strain) < 3 or not specimen.stress.any():
        return specimen
    if (row := restart_row(specimen.strain, specimen.stress)) is not None:
        raise InputError(
            f"{specimen.name}: the curve starts again near its row {row + 1}, as if it held several tests. "
            f"Give each its own file or sheet, or an id in a column named by {option('specimen_column')}."
        )
    specimen = _in_order_of_loading(specimen)
    if has_both_signs(specimen, preparation.compression):
        return _cut_both_tails(specimen, preparation)
    peak = specimen.peak
    rise = specimen.strain[: peak + 1] - specimen.strain[0]
    strain_sign, stress_sign = np.sign(rise[np.abs(rise).argmax()]) or 1.0, np.sign(specimen.stress[peak])
    specimen = _corrected(_first_loading(specimen.scaled(strain_sign, stress_sign)), preparation)
    return signed(specimen.scaled(strain_sign, stress_sign), strain_sign, stress_sign, preparation.compression)


def _in_order_of_loading(specimen: Specimen) -> Specimen:
    strain, stress = np.abs(specimen.strain), np.abs(specimen.stress)
    backwards = (
        is_monotonic(specimen.strain) and strain[-1] < NEAR_ZERO * strain[0] and stress[-1] < UNLOADED * stress.max()
    )
    if not backwards and not is_shuffled(specimen.strain):
        return specimen
    order = np.lexsort((stress, specimen.strain * np.sign(specimen.strain[strain.argmax()])))
    notes = (*specimen.notes, "sorted the rows by strain: they were not in the order of a test")
    return replace(specimen, strain=specimen.strain[order], stress=specimen.stress[order], notes=notes)


def _cut_both_tails(specimen: Specimen, preparation: Preparation) -> Specimen:
    if preparation.toe or preparation.zero_offset:
        raise InputError(f"{specimen.name} does not start from rest, so leave out toe and zero_offset.")
    strain, stress = specimen.strain, specimen.stress
    within = np.ones(len(strain), dtype=bool)
    for sign in (1, -1):
        side = np.flatnonzero(sign * strain > 0)
        side = side[np.argsort(sign * strain[side], kind="stable")]
        within[side[last_useful_row(sign * strain[side], sign * stress[side]) + 1 :]] = False
    return specimen.only(within, "beyond the peak stress (necking, fracture)")


def _first_loading(specimen: Specimen) -> Specimen:
    strain, stress = specimen.strain, specimen.stress
    astray = excursions(strain, stress)
    rows = np.flatnonzero(~astray)
    end = rows[last_useful_row(strain[rows], stress[rows])]
    if end == 0:
        raise InputError(
            f"{specimen.name}: the stress is largest in the first row, so this is no curve of loading. "
            "Check the columns and the order of the rows."
        )
    reason = "after the peak stress (necking, fracture)"
    if stress[end + 1 :].max(initial=0) > stress[: end + 1].max() + NOISE_WIDTH * noise(stress):
        reason = "the strain stops advancing (extensometer taken off?)"
        specimen = specimen.with_warning(f"the curve ends at a strain of {strain[end]:.4g}, before its peak: {reason}")
    specimen = specimen.only(np.arange(len(strain)) <= end, reason)
    if loops := int(astray[: end + 1].sum()):
        specimen = specimen.with_warning(
            f"left out {count_rows(loops)} in which the strain goes back (unloading or slip)"
        )
    return specimen.only(~astray[: end + 1], "unloading and reloading")


def _corrected(specimen: Specimen, preparation: Preparation) -> Specimen:
    strain, stress = specimen.strain, specimen.stress
    line = straight_part(strain, stress)
    if preparation.toe:
        if line is None or keeps_stiffening(strain, stress, line):
            raise InputError(
                f"{specimen.name} has no straight part to extend to zero stress. Leave out {option('toe')}."
            )
        slack = max(line.scatter, _ON_THE_LINE * line.compliance * stress.max())
        off_line = np.abs(strain - line.offset - line.compliance * stress) > slack
        last = np.flatnonzero(off_line[: line.start]).max(initial=-1)
        specimen = specimen.only(np.arange(len(strain)) > last, "the toe")
        note = f"toe: took {line.offset:.4g} off the strain, and began the curve at the origin"
        strain, stress = np.r_[0.0, specimen.strain - line.offset], np.r_[0.0, specimen.stress]
        return replace(specimen, strain=strain, stress=stress, notes=(*specimen.notes, note))
    # A preload is real, and so is the strain that goes with it.
    offset = strain[0] - (line.compliance * stress[0] if line else 0.0)
    if preparation.zero_offset:
        note = f"zero offset: took {offset:.4g} off the strain"
        return replace(specimen, strain=strain - offset, notes=(*specimen.notes, note))
    if line and min(abs(offset), abs(strain[0]), abs(line.offset)) > _LARGE_OFFSET * line.compliance * stress.max():
        return specimen.with_warning(
            f"the strain starts {abs(offset):.3g} away from zero; if that is not real, set {option('zero_offset')}",
        )
    return specimen
