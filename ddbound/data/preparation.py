"""From the record of a test to the samples of a material. Each specimen is prepared from its own rows alone."""

from dataclasses import dataclass, replace

import numpy as np

from ddbound.arrays import Bools
from ddbound.data import loading
from ddbound.data import vocabulary as known
from ddbound.data.curves import UNLOADED, is_monotonic, is_shuffled, refuse_cyclic, restart_row
from ddbound.data.options import option, require_positive
from ddbound.data.specimen import Specimen, count_rows
from ddbound.errors import InputError

_OTHER_SIGN = 0.1  # of the largest value: more than this with the other sign is no zero error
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
            require_positive(self.max_strain, "max_strain")
        for key in ("toe", "zero_offset", "compression"):
            value = getattr(self, key)
            if not isinstance(value, bool) and not (value is None and key == "compression"):
                raise InputError(f"{option(key)} must be true or false, not {value!r}.")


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
        specimen = _signed_points(specimen, preparation)
    if (limit := preparation.max_strain) is not None:
        within = np.abs(specimen.strain) <= limit
        if within.sum() < min(2, len(within)):
            raise InputError(
                f"{specimen.name}: {option('max_strain')} of {limit:g} leaves {count_rows(int(within.sum()))}. "
                "Raise it (it is a ratio), or check the unit and the zero of the strain."
            )
        specimen = _keep(specimen, within, f"strain beyond {limit:g}")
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
    if abs(specimen.stress[0]) > 0 and _has_both_signs(specimen, preparation):
        return _cut_both_tails(specimen, preparation)
    peak = specimen.peak
    rise = specimen.strain[: peak + 1] - specimen.strain[0]
    strain_sign, stress_sign = np.sign(rise[np.abs(rise).argmax()]) or 1.0, np.sign(specimen.stress[peak])
    specimen = _corrected(_first_loading(_scaled(specimen, strain_sign, stress_sign)), preparation)
    return _signed(_scaled(specimen, strain_sign, stress_sign), strain_sign, stress_sign, preparation)


def _in_order_of_loading(specimen: Specimen) -> Specimen:
    strain, stress = np.abs(specimen.strain), np.abs(specimen.stress)
    backwards = (
        is_monotonic(specimen.strain) and strain[-1] < _OTHER_SIGN * strain[0] and stress[-1] < UNLOADED * stress.max()
    )
    if not backwards and not is_shuffled(specimen.strain):
        return specimen
    order = np.lexsort((stress, specimen.strain * np.sign(specimen.strain[strain.argmax()])))
    notes = (*specimen.notes, "sorted the rows by strain: they were not in the order of a test")
    return replace(specimen, strain=specimen.strain[order], stress=specimen.stress[order], notes=notes)


def _has_both_signs(specimen: Specimen, preparation: Preparation) -> bool:
    """Whether the rows cover tension and compression, in which case their signs are their own."""
    strain, stress = specimen.strain, specimen.stress
    sides = [(sign * strain > _OTHER_SIGN * np.abs(strain).max()) & (sign * stress > 0) for sign in (1, -1)]
    both = all(side.mean() > _OTHER_SIGN for side in sides)
    if both and preparation.compression is not None:
        raise InputError(f"{specimen.name} has both tension and compression. Leave out {option('compression')}.")
    return both


def _cut_both_tails(specimen: Specimen, preparation: Preparation) -> Specimen:
    if preparation.toe or preparation.zero_offset:
        raise InputError(f"{specimen.name} does not start from rest, so leave out toe and zero_offset.")
    strain, stress = specimen.strain, specimen.stress
    within = np.ones(len(strain), dtype=bool)
    for sign in (1, -1):
        side = np.flatnonzero(sign * strain > 0)
        side = side[np.argsort(sign * strain[side], kind="stable")]
        within[side[loading.last_useful_row(sign * strain[side], sign * stress[side]) + 1 :]] = False
    return _keep(specimen, within, "beyond the peak stress (necking, fracture)")


def _first_loading(specimen: Specimen) -> Specimen:
    strain, stress = specimen.strain, specimen.stress
    astray = loading.excursions(strain, stress)
    rows = np.flatnonzero(~astray)
    end = rows[loading.last_useful_row(strain[rows], stress[rows])]
    if end == 0:
        raise InputError(
            f"{specimen.name}: the stress is largest in the first row, so this is no curve of loading. "
            "Check the columns and the order of the rows."
        )
    reason = "after the peak stress (necking, fracture)"
    if stress[end + 1 :].max(initial=0) > stress[: end + 1].max() + loading.NOISE_WIDTH * loading.noise(stress):
        reason = "the strain stops advancing (extensometer taken off?)"
        specimen = _warn(specimen, f"the curve ends at a strain of {strain[end]:.4g}, before its peak: {reason}")
    specimen = _keep(specimen, np.arange(len(strain)) <= end, reason)
    if loops := int(astray[: end + 1].sum()):
        specimen = _warn(specimen, f"left out {count_rows(loops)} in which the strain goes back (unloading or slip)")
    return _keep(specimen, ~astray[: end + 1], "unloading and reloading")


def _corrected(specimen: Specimen, preparation: Preparation) -> Specimen:
    strain, stress = specimen.strain, specimen.stress
    line = loading.straight_part(strain, stress)
    if preparation.toe:
        if line is None or loading.keeps_stiffening(strain, stress, line):
            raise InputError(
                f"{specimen.name} has no straight part to extend to zero stress. Leave out {option('toe')}."
            )
        slack = max(line.scatter, _ON_THE_LINE * line.compliance * stress.max())
        off_line = np.abs(strain - line.offset - line.compliance * stress) > slack
        last = np.flatnonzero(off_line[: line.start]).max(initial=-1)
        specimen = _keep(specimen, np.arange(len(strain)) > last, "the toe")
        note = f"toe: took {line.offset:.4g} off the strain, and began the curve at the origin"
        strain, stress = np.r_[0.0, specimen.strain - line.offset], np.r_[0.0, specimen.stress]
        return replace(specimen, strain=strain, stress=stress, notes=(*specimen.notes, note))
    # A preload is real, and so is the strain that goes with it.
    offset = strain[0] - (line.compliance * stress[0] if line else 0.0)
    if preparation.zero_offset:
        note = f"zero offset: took {offset:.4g} off the strain"
        return replace(specimen, strain=strain - offset, notes=(*specimen.notes, note))
    if line and min(abs(offset), abs(strain[0]), abs(line.offset)) > _LARGE_OFFSET * line.compliance * stress.max():
        return _warn(
            specimen,
            f"the strain starts {abs(offset):.3g} away from zero; if that is not real, set {option('zero_offset')}",
        )
    return specimen


def _signed_points(specimen: Specimen, preparation: Preparation) -> Specimen:
    """Scattered points show no direction of loading, so only the user or a heading changes their signs."""
    if _has_both_signs(specimen, preparation):
        return specimen
    if preparation.compression is not None or _headed_compression(specimen):
        strain_sign, stress_sign = (np.sign(values.sum()) or 1.0 for values in (specimen.strain, specimen.stress))
        return _signed(specimen, strain_sign, stress_sign, preparation)
    if np.mean(np.sign(specimen.strain) * np.sign(specimen.stress)) < -0.5:
        return _warn(
            specimen, f"strain and stress have opposite signs; if this is compression, set {option('compression')}"
        )
    return specimen


def _headed_compression(specimen: Specimen) -> bool:
    return any(known.COMPRESSIVE.among(known.words(source.name)) for source in specimen.columns.values())


def _signed(specimen: Specimen, strain_sign: float, stress_sign: float, preparation: Preparation) -> Specimen:
    """Give strain and stress, which now run in the directions stated, the sign of the kind of test."""
    compression, reason = preparation.compression, ""
    if compression is None:
        headed = _headed_compression(specimen)
        compression = headed or strain_sign < 0 or stress_sign < 0
        reason = "its headings say so" if headed else "its strain and stress have opposite signs"
    sign = -1.0 if compression else 1.0
    if strain_sign == stress_sign == sign:
        return specimen
    kind = "compression, which is negative" if compression else "tension, which is positive"
    specimen = replace(specimen, notes=(*specimen.notes, f"changed the sign to that of {kind}"))
    if reason:
        specimen = _warn(
            specimen, f"taken as a compression test, because {reason}; set compression to true or false to decide"
        )
    return _scaled(specimen, sign * strain_sign, sign * stress_sign)


def _scaled(specimen: Specimen, strain_sign: float, stress_sign: float) -> Specimen:
    return replace(specimen, strain=specimen.strain * strain_sign, stress=specimen.stress * stress_sign)


def _warn(specimen: Specimen, warning: str) -> Specimen:
    return replace(specimen, warnings=(*specimen.warnings, f"{specimen.name}: {warning}"))


def _keep(specimen: Specimen, rows: Bools, reason: str) -> Specimen:
    count = int((~rows).sum())
    if not count:
        return specimen
    return replace(
        specimen,
        strain=specimen.strain[rows],
        stress=specimen.stress[rows],
        notes=(*specimen.notes, f"left out {count_rows(count)}: {reason}"),
        left_out={**specimen.left_out, reason: specimen.left_out.get(reason, 0) + count},
    )
