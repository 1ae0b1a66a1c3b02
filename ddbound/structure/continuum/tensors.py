"""The rows of a material point: its dilatation, and then its deviator.

The deviator is scaled so that its length is the von Mises stress, or the equivalent strain √(2/3 e:e), and so that
stress times strain is work. Shear strains are those of the tensor: half the change of the angle.
"""

import numpy as np

from ddbound.arrays import Floats

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")

_ROWS = np.diag(np.full(6, 2 / 3**0.5))
_ROWS[:3, :3] = [[1, 1, 1], [3**-0.5, -(3**-0.5), 0], [1 / 3, 1 / 3, -2 / 3]]


def rows_per_point(dimension: int) -> int:
    return 2 * dimension


def strain_to_rows(width: int) -> Floats:
    return _ROWS[:width, :width]


def rows_to_strain(width: int) -> Floats:
    return np.linalg.inv(strain_to_rows(width)).astype(float)


def rows_to_stress(width: int) -> Floats:
    """
    >>> (rows_to_stress(4) @ [1, 3**0.5 * 1.5, 1.5, 0]).round(12).tolist()  # a pull of 3 along x
    [3.0, 0.0, 0.0, 0.0]
    """
    return strain_to_rows(width).T / np.where(np.arange(width) < 3, 1, 2)[:, None]
