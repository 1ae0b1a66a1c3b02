"""From the record of a test to the samples of a material. Each specimen is prepared from its own rows alone."""

from dataclasses import dataclass, replace

import numpy as np

from ddbound.arrays import Bools
from ddbound.checks import flag, positive
from ddbound.data.curves.cycles import refuse_cyclic
from ddbound.data.curves.extensometer import last_attached_row, spikes
from ddbound.data.curves.first_loading import excursions, first_peak, last_useful_row
from ddbound.data.curves.noise import noise_range
from ddbound.data.curves.row_order import UNLOADED, is_monotonic, is_shuffled, restart_row
from ddbound.data.curves.signs import NEAR_ZERO, has_both_signs, loading_signs, signed, signed_points
from ddbound.data.curves.start import with_start_checked, without_idle_rows, without_toe
from ddbound.data.options import option
from ddbound.data.specimen import Specimen, count_rows
from ddbound.errors import InputError

_NEARLY_NOTHING = 0.2  # of the rise of the stress: a law from less than this says little about the material
_DETACHED = "the strain stops advancing (extensometer taken off?)"


@dataclass(frozen=True)
class Preparation:
    """What to do to a specimen before it is fitted.

    Parameters
    ----------
    max_strain : float, optional
        Leave out the rows of larger absolute strain, after any correction.
    toe : bool, default False
        Move the straight part of a curve onto the origin, and leave out the seating before it.
    zero_offset : bool, default False
        Shift the strain so that the first row lies on the elastic line through the origin.
    compression : bool, optional
        True makes the test negative (compression) and False positive (tension), whatever signs the machine gave it.
        By default the signs and the headings decide.

    Examples
    --------
    >>> Preparation(toe=True, max_strain=0.02)
    Preparation(max_strain=0.02, toe=True, zero_offset=False, compression=None)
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
    """Keep the rows of a specimen that describe its material, and correct them as asked.

    Only the specimen's own rows are used. If one specimen could change another, they would no longer be independent
    samples, and the guarantee would not hold.

    Parameters
    ----------
    specimen : Specimen
        The rows as they were read.
    preparation : Preparation
        The corrections to make.
    curve : bool
        True if the rows are the record of one test. Then idle rows, unloadings, necking and the rows after the
        extensometer came off are left out. False if they are independent points, which keep their shape.

    Returns
    -------
    Specimen
        Its `notes`, `warnings` and `left_out` tell what was done.

    Raises
    ------
    InputError
        For a cyclic test, for several tests in one record, and if nearly none of the loading would be left.

    Notes
    -----
    **A curve or separate points.** A record has at least 12 rows, starts near zero stress, and advances as a machine
    does. With noise between 3 % and 15 % of the peak, it must bear a further mark of a machine: a strain that jitters
    back and forth, or even steps together with an idle start or with necking. A noisy record that was sorted by strain
    is still known by a crowd of idle rows at its start, or by a break in its last rows. Without either, set `sample =
    "specimen"`.

    Only `compression` and `max_strain` apply to separate points.

    **What is left out of a curve.** All but the first and the last of these draw a warning.

    - Idle rows before the loading: They are only noise, and a line through them can have any slope.
    - Rows at the start whose strain runs backwards: The specimen or the extensometer is settling.
    - A single row with a spike in the strain: It is a fault of the signal.
    - Seating cycles, a loop to measure the modulus, or a slip: Only the first loading follows the material's law.
    - Rows after the extensometer came off: The strain freezes, or jumps to any value and stays there, while the test
      goes on.
    - Rows after the peak stress: They show necking, fracture and the return of the actuator.

    If the peak is an upper yield point, the plateau and the hardening after it are kept. A rounded peak after which the
    stress stays more than 15 % lower is a neck, so a polymer is cut there however far it is then drawn. If the stress
    later rises above that peak, as in a foam, all is kept, with a warning. In a noisy record the peak is found on a
    running median, and the rows themselves are not smoothed.

    If the rows that remain cover less than a fifth of the rise of the stress, the specimen is refused, because the
    strain was probably not measured. Take another column, or leave the specimen out. If you do want only that first
    part, set a `max_strain` within it.

    **Toes and signs.** A warning comes if a toe adds more than 4 % to the elastic strain at the peak stress, and
    likewise if the strain stands still at the start. A large offset of the zero draws a warning too, and so does a
    gauge that was zeroed under a preload.

    With `toe`, the straight part is the steepest one above the seating and up to about 60 % of the peak stress. The
    origin replaces the rows before it, up to the last one whose strain is more than 2 % off that line. This removes an
    offset of the zero as well. It is refused for a curve that keeps stiffening, such as that of rubber.

    Unless you set `compression`, a test keeps its signs. There are two exceptions, which are taken as compression with
    a warning: a heading says "compressive", or the strain and the stress of a curve run in opposite directions while it
    is loaded.

    **Cyclic tests.** A test counts as cyclic in any of these cases:

    - The load is reversed by more than 20 % of its peak.
    - It is reloaded after more than two unloadings by half the peak, or after more than five unloadings by 15 %.
    - It is reloaded after one deep unloading that takes back 60 % of the range of strain.

    Examples
    --------
    >>> record = Specimen("bar", np.array([0, 0.002, 0.1, 0.15]), np.array([0.0, 400, 500, 420]))
    >>> prepared = prepare(record, Preparation(), curve=True)
    >>> prepared.stress.tolist(), prepared.notes
    ([0.0, 400.0, 500.0], ('left out 1 row: after the peak stress (necking, fracture)',))
    """
    return within_max_strain(prepare_whole(specimen, preparation, curve), preparation.max_strain)


def prepare_whole(specimen: Specimen, preparation: Preparation, curve: bool) -> Specimen:
    """All of `prepare` but the cut at `max_strain`."""
    refuse_cyclic(specimen)
    if curve:
        return _prepare_curve(specimen, preparation)
    if preparation.toe or preparation.zero_offset:
        raise InputError(
            f"{specimen.name}: toe and zero_offset correct the curve of one test, but these rows are taken as "
            "independent points. Leave the correction out, or give each specimen's curve in the order of its test."
        )
    return signed_points(specimen, preparation.compression)


def within_max_strain(specimen: Specimen, limit: float | None) -> Specimen:
    if limit is not None:
        within = np.abs(specimen.strain) <= limit
        if within.sum() < min(2, len(within)):
            raise InputError(
                f"{specimen.name}: {option('max_strain')} of {limit:g} leaves {count_rows(int(within.sum()))}. "
                "Raise it (it is a ratio), or check the unit and the zero of the strain."
            )
        specimen = specimen.only(within, beyond(limit))
    return specimen


def beyond(max_strain: float) -> str:
    """The reason under which a specimen records the rows that `max_strain` left out."""
    return f"strain beyond {max_strain:g}"


def _prepare_curve(specimen: Specimen, preparation: Preparation) -> Specimen:
    if len(specimen.strain) < 3 or not specimen.stress.any():
        return specimen
    specimen = _without_spikes(specimen)
    if (row := restart_row(specimen.strain, specimen.stress)) is not None:
        raise InputError(
            f"{specimen.name}: the curve starts again near its row {row + 1}, as if it held several tests. "
            f"Give each its own file or sheet, or an id in a column named by {option('specimen_column')}."
        )
    specimen = _in_order_of_loading(specimen)
    if has_both_signs(specimen, preparation.compression):
        return _cut_both_tails(specimen, preparation)

    last = last_attached_row(specimen.strain, specimen.stress)
    attached = len(specimen.strain) if last is None else last + 1
    signs = loading_signs(specimen.strain[:attached], specimen.stress[:attached])
    specimen = without_idle_rows(_first_loading(specimen.scaled(*signs), attached, preparation.max_strain))
    specimen = without_toe(specimen) if preparation.toe else with_start_checked(specimen, preparation.zero_offset)
    return signed(specimen.scaled(*signs), *signs, preparation.compression)


def _without_spikes(specimen: Specimen) -> Specimen:
    stray = spikes(specimen.strain)
    if stray.any():
        specimen = specimen.with_warning(f"left out {count_rows(int(stray.sum()))} with a spike in the strain")
    return specimen.only(~stray, "a spike in the strain")


def _in_order_of_loading(specimen: Specimen) -> Specimen:
    strain, stress = np.abs(specimen.strain), np.abs(specimen.stress)
    backwards = (
        is_monotonic(specimen.strain) and strain[-1] < NEAR_ZERO * strain[0] and stress[-1] < UNLOADED * stress.max()
    )
    last = last_attached_row(specimen.strain, specimen.stress)  # a loose extensometer can swing at random
    if not backwards and not is_shuffled(specimen.strain[:last]):
        return specimen
    order = np.lexsort((stress, specimen.strain * np.sign(specimen.strain[strain.argmax()])))
    specimen = specimen.with_note("sorted the rows by strain: they were not in the order of a test")
    return replace(specimen, strain=specimen.strain[order], stress=specimen.stress[order])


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


def _first_loading(specimen: Specimen, attached: int, max_strain: float | None) -> Specimen:
    """The rows of first loading, among the first `attached`."""
    strain, stress = specimen.strain, specimen.stress
    astray = excursions(strain[:attached], stress[:attached])
    rows = np.flatnonzero(~astray)
    end = rows[last_useful_row(strain[rows], stress[rows])]
    on_course = ~astray[: end + 1]
    if stress.argmax() == 0 and end == 0:
        raise InputError(
            f"{specimen.name}: the stress is largest in the first row, so this is no curve of loading. "
            "Check the columns and the order of the rows."
        )
    if max_strain is None or max_strain > strain[end]:
        _require_most_of_loading(specimen, on_course)

    reason = "after the peak stress (necking, fracture)"
    rises_later = stress[end + 1 :].max(initial=0) > stress[: end + 1].max() + noise_range(stress)
    if rises_later or end + 1 == attached <= specimen.peak:
        reason = _DETACHED
        specimen = specimen.with_warning(f"the curve ends at a strain of {strain[end]:.4g}, before its peak: {reason}")
    specimen = specimen.only(np.arange(len(strain)) <= end, reason)
    if loops := int((~on_course).sum()):
        specimen = specimen.with_warning(
            f"left out {count_rows(loops)} in which the strain goes back (unloading or slip)"
        )
    specimen = specimen.only(on_course, "unloading and reloading")
    row = first_peak(specimen.strain, specimen.stress)
    if row is not None and (max_strain is None or max_strain > specimen.strain[row]):
        return specimen.with_warning(
            f"the stress falls after a first peak at a strain of {specimen.strain[row]:.3g}, and is kept because it "
            f"rises again; if that is a neck being drawn, set {option('max_strain')} below the peak"
        )
    return specimen


def _require_most_of_loading(specimen: Specimen, kept: Bools) -> None:
    """Refuse to go on if the rows `kept`, which begin with the first, carry little of the rise of the stress."""
    highest = np.maximum.accumulate(specimen.stress)
    gains = np.diff(highest, prepend=highest[0])
    gained = gains[: len(kept)][kept].sum()
    if gained >= _NEARLY_NOTHING * gains.sum():
        return
    reach = specimen.strain[len(kept) - 1]
    part = f"To use that part alone, set {option('max_strain')} below {reach:.3g}. " if min(reach, gained) > 0 else ""
    raise InputError(
        f"{specimen.name}: the strain follows the load in only {kept.sum()} of {count_rows(len(highest))}, which "
        f"cover {100 * gained / gains.sum():.0f} % of the rise of the stress. The extensometer may have slipped or "
        f"come off. Take another column of strain or extension, or leave this specimen out. {part}"
        "To fit every row as it is, set --no-cut-at-peak (cut_at_peak = false in a model)."
    )
