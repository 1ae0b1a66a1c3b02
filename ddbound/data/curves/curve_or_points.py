"""Telling the record of one test from independent points."""

import numpy as np

from ddbound.arrays import Floats
from ddbound.data.curves.extensometer import CARRIES, last_attached_row, spikes
from ddbound.data.curves.first_loading import FAILED
from ddbound.data.curves.noise import MIN_ROWS, NOISE_WIDTH, SMOOTH, noise, smoothed
from ddbound.data.curves.row_order import UNLOADED, is_monotonic, is_shuffled, is_sorted_in_batches

_QUIET = 0.03  # of the peak: the most noise in a usual record
_NOISIEST = 0.15  # of the peak: the most noise from a load cell that is far too large for the specimen
_EVEN_STEPS = 0.25  # neighbouring steps differ by this share at most in a record, by 0.5 in a random sample
_STEPS_BACK = 0.05  # of all steps: more than the breaks between sorted batches
_WAITING = 0.2  # of all rows: a grid of points has fewer near zero stress
_CROWDED = 5.0  # times as many rows as elsewhere: no plan of separate tests asks for that
_OTHER_SIDE = 0.1  # of the range of strain: no error of the zero is larger


def looks_like_curve(strain: Floats, stress: Floats) -> bool:
    """Tell whether rows look like the record of one test, as opposed to independent points in any order.

    Parameters
    ----------
    strain, stress : ndarray
        The rows, in the order of the file.

    Returns
    -------
    bool
        True if the rows start near zero stress and follow one another as a machine records them. Fewer than 12 rows
        never do.

    Examples
    --------
    >>> strain = np.linspace(0, 0.01, 100)
    >>> looks_like_curve(strain, 400 * np.tanh(500 * strain))
    True
    >>> strain = np.random.default_rng(0).permutation(strain)
    >>> looks_like_curve(strain, 400 * np.tanh(500 * strain))
    False
    """
    if len(strain) < MIN_ROWS:
        return False
    sound = ~spikes(strain)
    strain, stress = strain[sound], stress[sound]
    if _is_record(strain, stress):
        return True
    last = last_attached_row(strain, stress)
    return last is not None and _is_record(strain[: last + 1], stress[: last + 1])


def _is_record(strain: Floats, stress: Floats) -> bool:
    if len(strain) < MIN_ROWS or np.ptp(strain) == 0 or is_shuffled(strain):
        return False
    peak = np.abs(stress).max()
    starts_at_rest = abs(stress[0]) < UNLOADED * peak and not (is_monotonic(strain) and _straddles_zero(strain))
    if not starts_at_rest:
        return False
    scatter = max(noise(stress) / peak, noise(strain) / np.ptp(strain))
    if scatter <= _NOISIEST and (_stands_idle(strain, stress) or _breaks(stress)):
        return True  # these marks of a machine are left even if the rows were sorted
    if scatter <= _QUIET:
        return noise(stress) < SMOOTH * peak or _has_even_steps(strain) or _jitters(strain)
    if scatter > _NOISIEST:
        return False
    # Points scatter as much as this, so it takes a mark that only a machine leaves.
    if is_monotonic(stress):
        return _has_even_steps(stress)
    if _jitters(strain) and not is_sorted_in_batches(strain):
        return True
    return _has_even_steps(strain) and _idles_or_fails(stress)


def _has_even_steps(readings: Floats) -> bool:
    steps = np.abs(np.diff(readings))
    pairs = np.maximum(steps[1:] + steps[:-1], np.finfo(float).tiny)
    return bool(np.median(np.abs(np.diff(steps)) / pairs) < _EVEN_STEPS)


def _jitters(strain: Floats) -> bool:
    """Whether the strain often takes a step back, which it never does in a sorted table."""
    trend = np.sign(strain[len(strain) // 2] - strain[0])
    return bool(np.mean(np.diff(strain) * trend < 0) > _STEPS_BACK)


def _idles_or_fails(stress: Floats) -> bool:
    """Whether a record waits before the loading, or goes on into necking or fracture."""
    load = np.abs(smoothed(stress)[0])
    waits = np.argmax(load > UNLOADED / 2 * load.max()) > _WAITING * len(load)
    final = np.abs(stress[-3:]).mean()
    return bool(waits or load.max() - final > max(FAILED * load.max(), NOISE_WIDTH / 2 * noise(stress)))


def _stands_idle(strain: Floats, stress: Floats) -> bool:
    """Whether rows crowd at one point before the loading: far more than follow in as much strain, or as much stress."""
    load = np.abs(stress) / np.abs(stress).max()
    rise = load[: load.argmax()]
    idle, following = np.flatnonzero(rise < UNLOADED / 2), np.sum((rise >= UNLOADED / 2) & (rise < UNLOADED))
    if len(idle) < MIN_ROWS:
        return False
    span = np.ptp(strain[idle]) / np.ptp(strain)
    return bool(len(idle) > _CROWDED * max(following + 1, span * len(strain)))


def _breaks(stress: Floats) -> bool:
    """Whether the load is lost in the very last rows. Points from many tests would go on at zero stress."""
    load = np.abs(stress) / np.abs(stress).max()
    carried = np.median(load[-MIN_ROWS:])
    return bool(load[-1] < UNLOADED / 2 and carried > CARRIES and carried - load[-1] > NOISE_WIDTH * noise(load))


def _straddles_zero(strain: Floats) -> bool:
    return bool(min(strain.max(), -strain.min()) > _OTHER_SIDE * np.ptp(strain))
