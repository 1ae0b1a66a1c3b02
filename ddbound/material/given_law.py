"""A law that the user gives, as points or as a modulus."""

from typing import Any

import numpy as np

from ddbound.checks import is_list, listed, number, wrong
from ddbound.errors import InputError
from ddbound.polyline import Polyline

NOMINAL_STRAIN = 0.01  # a single line has no strain of its own to show; few structures go further
POINTS = "a list of two or more [strain, stress] points, such as [[0, 0], [0.001, 200], [0.02, 250]]"


def curve_through(points: Any, where: str, mirror: bool = False) -> Polyline:
    """The curve through the user's points, and through their images with `mirror`."""
    rows = listed(points, where, POINTS)
    if len(rows) < 2 or not all(is_list(row) and len(row) == 2 for row in rows):
        raise wrong(where, POINTS, points)
    x, y = np.array([[number(value, f"each value in {where}") for value in row] for row in rows]).T
    for place in np.flatnonzero(np.diff(x) <= 0)[:1]:
        raise InputError(
            f"{where}: the points are out of order. Point {place + 2} has the strain {x[place + 1]:g}, which is not "
            f"above the {x[place]:g} before it. List them by rising strain, each as [strain, stress]."
        )
    if mirror:
        if x[0] < 0 < x[-1] or y[x == 0].any():
            raise InputError(
                f"{where}: with mirror, give the points on one side of the origin, with no stress at zero strain. "
                "Or give both sides, and leave mirror out."
            )
        x, places = np.unique(np.r_[x, -x] + 0.0, return_index=True)
        y = np.r_[y, -y][places] + 0.0
    return Polyline.through(x, y)


def linear_law(modulus: float) -> Polyline:
    return Polyline(
        NOMINAL_STRAIN * np.array([-1.0, 1.0]), modulus * NOMINAL_STRAIN * np.array([-1, 1]), modulus, modulus
    )
