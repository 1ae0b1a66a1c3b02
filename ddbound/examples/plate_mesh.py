"""The mesh of the `plate` example: rings of eight-node quadrilaterals round the hole, and a block at each end."""

import itertools
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ddbound.arrays import Floats

LENGTH, WIDTH, RADIUS = 120.0, 60.0, 10.0  # mm
ACROSS, RINGS, ALONG = 8, 5, 2  # elements: across the plate, from the hole outwards, and along each end block
GROWTH = 6.0  # of the rings' thickness, from the hole outwards
NODES = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]  # of an element, in half steps
PER_LINE = 16  # the most numbers that a line of a deck may have


def plate_deck() -> str:
    """As an input file of Abaqus or CalculiX."""
    rings = list(_block(_round_the_hole, RINGS, 4 * ACROSS))
    ends = [*_block(_end_block(-LENGTH / 2), ALONG, ACROSS), *_block(_end_block(WIDTH / 2), ALONG, ACROSS)]
    places = np.round([*rings, *ends], 5) + 0.0
    points, nodes = np.unique(places.reshape(-1, 2), axis=0, return_inverse=True)
    x, y = points.T
    middles = places.mean(axis=1)
    is_root = (np.arange(len(places)) < 4 * ACROSS) & (abs(middles[:, 0]) < 0.4 * RADIUS) & (middles[:, 1] > 0)
    sets = {
        "*NSET, NSET=grip": x == -LENGTH / 2,
        "*NSET, NSET=pin": (x == -LENGTH / 2) & (y == 0),
        "*NSET, NSET=end": x == LENGTH / 2,
        "*ELSET, ELSET=root": is_root,
    }
    lines = [f"** A plate of {LENGTH:g} x {WIDTH:g} mm with a hole of {2 * RADIUS:g} mm.", "*NODE"]
    lines += [f"{number}, {point[0]:.7g}, {point[1]:.7g}" for number, point in enumerate(points, start=1)]
    lines += ["*ELEMENT, TYPE=CPS8, ELSET=plate"]
    lines += [_line([number, *own]) for number, own in enumerate(nodes.reshape(-1, len(NODES)) + 1, start=1)]
    for card, chosen in sets.items():
        numbers = np.flatnonzero(chosen) + 1
        lines += [card, *(_line(numbers[first : first + PER_LINE]) for first in range(0, len(numbers), PER_LINE))]
    return "\n".join([*lines, ""])


def _block(place: Callable[[float, float], Floats], rows: int, columns: int) -> Iterator[list[Floats]]:
    """The places of each element's nodes. `place` maps the unit square onto the block."""
    for row, column in itertools.product(range(rows), range(columns)):
        yield [place((row + i / 2) / rows, (column + j / 2) / columns) for i, j in NODES]


def _round_the_hole(outwards: float, around: float) -> Floats:
    angle = 2 * np.pi * around - np.pi / 4
    corners = WIDTH / 2 * np.array([(1, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)])
    on_square = np.array([np.interp(4 * around, range(5), own) for own in corners.T])
    share = (GROWTH**outwards - 1) / (GROWTH - 1)
    return (1 - share) * RADIUS * np.array([np.cos(angle), np.sin(angle)]) + share * on_square


def _end_block(start: float) -> Callable[[float, float], Floats]:
    return lambda along, across: np.array([start + along * (LENGTH - WIDTH) / 2, (across - 0.5) * WIDTH])


def _line(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, numbers))
