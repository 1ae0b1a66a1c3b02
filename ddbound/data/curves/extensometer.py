"""Rows in which the extensometer does not follow the specimen.

Nothing here depends on the direction of the strain, because that can be judged only once these rows are gone.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ddbound.arrays import Bools, Floats, Ints
from ddbound.data.curves.noise import MIN_ROWS, NOISE_WIDTH, STRAIN_ROUNDING, noise
from ddbound.data.curves.row_order import is_shuffled

_RECENT = 10  # rows whose steps show how fast the strain is moving
_SUDDEN = 5.0  # times the largest recent step: neither noise nor a change of speed in one row
_JUMP = 0.05  # of the strain so far: a smaller jump does no harm
_SEATED = 0.03  # of the peak stress: below this, the strain jumps as the grips settle
_STALLED = 0.2  # of the strain that was to be expected: less than this is drift
_HANDLING = 50  # rows in which an extensometer is taken off and laid down
CARRIES = 0.5  # of the peak stress: below this, what a specimen carries after its peak is residual strength
_MIN_STALL = 4  # rows: fewer cannot show that the strain has stopped
FROZEN_RISE = 0.02  # of the peak stress: no specimen takes this much more without straining


def spikes(strain: Floats) -> Bools:
    """Single rows whose strain leaps away from its neighbours and straight back."""
    found = np.zeros(len(strain), dtype=bool)
    if len(strain) >= MIN_ROWS:
        rows = _jumps(strain[:-1]) + 1
        leap = np.abs(strain[rows] - strain[rows - 1])
        across = np.abs(strain[rows + 1] - strain[rows - 1])
        onward = np.abs(strain[np.minimum(rows + 2, len(strain) - 1)] - strain[rows + 1])
        found[rows] = _SUDDEN * np.maximum(across, onward) < leap
    return found & (not is_shuffled(strain[~found]))


def last_attached_row(strain: Floats, stress: Floats) -> int | None:
    """The row after which the strain jumps and stalls, or freezes, while the specimen still carries its load."""
    load = np.abs(stress)
    to_peak = slice(int(load.argmax()) + 1)
    to_failure = slice(int(np.flatnonzero(load >= CARRIES * load.max())[-1]) + 1)
    # Up to the peak first, because fracture can jolt an extensometer that is already loose.
    return (
        _jumps_off(strain[to_peak], load[to_peak])
        or _frozen_from(strain[to_peak], load[to_peak])
        or _jumps_off(strain[to_failure], load[to_failure])
    )


def _jumps_off(strain: Floats, load: Floats) -> int | None:
    if len(strain) < MIN_ROWS:
        return None
    seated = int(np.argmax(load > _SEATED * load.max()))
    rows = (row for row in _jumps(strain).tolist() if row > seated + 1)
    return next((row for row in rows if _stalls_after(strain[seated:], row - seated)), None)


def _jumps(strain: Floats) -> Ints:
    """The rows that are followed by a sudden, large step."""
    steps = np.abs(np.diff(strain))
    recent = sliding_window_view(np.r_[np.zeros(_RECENT), steps[:-1]], _RECENT).max(axis=1)
    travel = np.maximum.accumulate(np.abs(strain[:-1] - strain[0]))
    rows = np.flatnonzero((steps > _SUDDEN * recent) & (steps > _JUMP * travel))
    return rows[rows >= _MIN_STALL]


def _stalls_after(strain: Floats, row: int) -> bool:
    """Whether the jump after `row` leads to a level that the strain then keeps, apart from ringing and drift.

    At yield the strain can leap too, but then it goes on rising.
    """
    after = strain[row + 1 :] - strain[row]
    if len(after) < _MIN_STALL:
        return False
    _, middle, level = (float(np.median(part)) for part in np.array_split(after, 3))
    expected = abs(strain[row] - strain[0]) / row * len(after) / 3
    if abs(level - middle) > max(_STALLED * min(expected, abs(level)), noise(after)):
        return False
    arrival = int(np.argmax(after * np.sign(level) >= (1 - _STALLED) * abs(level)))
    if arrival < min(_RECENT, len(after) // 2):
        return True
    # On its way there it may be held and shaken, but it must not advance as a specimen does.
    onward = np.diff(after[: arrival + 1]) * after[0] > 0
    return bool(arrival < min(_HANDLING, len(after) // 2) and onward.mean() < 1 - _STALLED)


def _frozen_from(strain: Floats, load: Floats) -> int | None:
    """The row from which the strain stays within its noise, although it moved briskly before and the load rises."""
    if len(strain) < MIN_ROWS:
        return None
    level = float(np.median(strain[-MIN_ROWS:]))
    # Not the median, which is zero for a reading that flickers in its last digit.
    scatter = np.diff(strain[-max(MIN_ROWS, len(strain) // 4) :], 2).std() / np.sqrt(6)
    scatter = max(scatter, STRAIN_ROUNDING)
    moving = np.flatnonzero(np.abs(strain - level) > NOISE_WIDTH * scatter)
    if not len(moving):
        return None
    row = int(moving[-1]) + 1
    still = len(strain) - row
    if still < MIN_ROWS:
        return None
    first_half, second_half = np.array_split(strain[row:], 2)
    creeps = abs(first_half.mean() - second_half.mean()) > 2 * scatter
    moved_before = _STALLED * np.ptp(strain[max(row - still, 0) : row + 1]) > NOISE_WIDTH * scatter
    rises = load[-1] - load[row] > max(FROZEN_RISE * load[-1], NOISE_WIDTH * noise(load))
    return row if moved_before and rises and not creeps else None
