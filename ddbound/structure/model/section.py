"""A cross-section, as the user describes it."""

import dataclasses
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ddbound.checks import check_keys, identifier, listed, number, one_of, positive
from ddbound.errors import InputError

DIMENSIONS = {
    "rectangle": ("h", "b"),
    "i": ("h", "b", "tf", "tw"),
    "box": ("h", "b", "t"),
    "circle": ("d",),
    "tube": ("d", "t"),
}
# Rectangles that overlap by less than this share of the smaller one's size only touch, with rounded coordinates.
TOUCHING = 1e-3


@dataclass(frozen=True)
class Section:
    """A standard shape with its dimensions, or any shape made of rectangles and single fibres.

    The member's axis passes through the centroid of the area.

    Parameters
    ----------
    shape : {"rectangle", "i", "box", "circle", "tube"}, optional
        A standard shape. Leave it out to give `rectangles`, `fibres` or both.
    h, b : float, optional
        The overall depth and width of a rectangle, an I or a box.
    tf, tw : float, optional
        The thickness of an I's flanges and of its web.
    t : float, optional
        The wall thickness of a box or a tube.
    d : float, optional
        The outer diameter of a circle or a tube.
    rectangles : list of dict, optional
        Each has `h` and `b`, and may have `up` and `across` (where its centre is, 0 by default) and `material`.
    fibres : list of dict, optional
        Each has `area`, and may have `up`, `across` and `material`. They are not divided further.

    Examples
    --------
    >>> Section("i", h=200, b=100, tf=10, tw=5).area
    2900.0
    >>> tee = Section(rectangles=[{"h": 10, "b": 100, "up": 50}, {"h": 90, "b": 10}])
    >>> tee.area
    1900.0
    """

    shape: str | None = None
    h: float | None = None
    b: float | None = None
    tf: float | None = None
    tw: float | None = None
    t: float | None = None
    d: float | None = None
    rectangles: Sequence[Mapping[str, Any]] = ()
    fibres: Sequence[Mapping[str, Any]] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "rectangles", _parts(self.rectangles, "rectangles", ("h", "b")))
        object.__setattr__(self, "fibres", _parts(self.fibres, "fibres", ("area",)))
        if (self.shape is None) != bool(self.parts):
            raise InputError(f"give either a shape ({', '.join(DIMENSIONS)}), or rectangles and fibres.")
        if self.shape is not None:
            shape = self.shape.lower() if isinstance(self.shape, str) else self.shape
            object.__setattr__(self, "shape", one_of(shape, "shape", tuple(DIMENSIONS)))
        needed = DIMENSIONS.get(self.shape or "", ())
        takes = f"The shape {self.shape!r} takes {', '.join(needed)}." if needed else "It is for standard shapes."
        for key in ("h", "b", "tf", "tw", "t", "d"):
            if (getattr(self, key) is None) == (key in needed):
                raise InputError(f"{key} {'is missing' if key in needed else 'does not belong here'}. {takes}")
            if key in needed:
                object.__setattr__(self, key, positive(getattr(self, key), key))
        _refuse_thick_walls(self.shape, self.dimensions)
        _refuse_overlaps(self.rectangles)

    @property
    def dimensions(self) -> dict[str, float]:
        """Those of a standard shape, by name."""
        return {key: getattr(self, key) for key in DIMENSIONS.get(self.shape or "", ())}

    @property
    def parts(self) -> tuple[Mapping[str, Any], ...]:
        """The rectangles, then the fibres."""
        return (*self.rectangles, *self.fibres)

    @property
    def area(self) -> float:
        """The area of the whole section."""
        match self.shape, list(self.dimensions.values()):
            case "rectangle", [h, b]:
                return h * b
            case "i", [h, b, tf, tw]:
                return 2 * b * tf + (h - 2 * tf) * tw
            case "box", [h, b, t]:
                return 2 * t * (h + b - 2 * t)
            case "circle", [d]:
                return math.pi * d**2 / 4
            case "tube", [d, t]:
                return math.pi * t * (d - t)
        return sum(part["area"] if "area" in part else part["h"] * part["b"] for part in self.parts)

    @property
    def torsion_constant(self) -> float | None:
        """Saint-Venant's J of a standard shape. That of an I or a box is the usual one for thin walls."""
        match self.shape, list(self.dimensions.values()):
            case "rectangle", [h, b]:
                return _rectangle_torsion(max(h, b), min(h, b))
            case "i", [h, b, tf, tw]:
                return (2 * b * tf**3 + (h - tf) * tw**3) / 3
            case "box", [h, b, t]:
                return 2 * t * ((h - t) * (b - t)) ** 2 / (h + b - 2 * t)
            case "circle", [d]:
                return math.pi * d**4 / 32
            case "tube", [d, t]:
                return math.pi * (d**4 - (d - 2 * t) ** 4) / 32
        return None


def section_from_table(table: Any, where: str) -> Section:
    check_keys(table, [field.name for field in dataclasses.fields(Section)], where)
    return Section(**table)


def _rectangle_torsion(long: float, short: float) -> float:
    series = sum(math.tanh(n * math.pi * long / (2 * short)) / n**5 for n in range(1, 100, 2))
    return long * short**3 / 3 * (1 - 192 / math.pi**5 * short / long * series)


def _parts(value: object, where: str, sizes: Sequence[str]) -> tuple[dict[str, Any], ...]:
    parts = []
    for count, given in enumerate(listed(value, where, f"a list of tables, each with {' and '.join(sizes)}"), start=1):
        here = f"number {count} of the {where}"
        check_keys(given, (*sizes, "up", "across", "material"), here)
        for key in sizes:
            if key not in given:
                raise InputError(f"{here}: {key} is missing. Each needs {' and '.join(sizes)}.")
        part: dict[str, Any] = {key: positive(given[key], f"{here}: {key}") for key in sizes}
        part |= {key: number(given.get(key, 0), f"{here}: {key}") for key in ("up", "across")}
        if "material" in given:
            part["material"] = identifier(given["material"], f"{here}: material")
        parts.append(part)
    return tuple(parts)


def _refuse_thick_walls(shape: str | None, size: Mapping[str, float]) -> None:
    walls = {"i": [("tf", "h")], "box": [("t", "h"), ("t", "b")], "tube": [("t", "d")]}
    for wall, overall in walls.get(shape or "", ()):
        if 2 * size[wall] >= size[overall]:
            raise InputError(
                f"two walls of {wall} = {size[wall]:g} leave no room within {overall} = {size[overall]:g}. "
                f"Make {wall} less than half of {overall}, or choose a solid shape."
            )
    if shape == "i" and size["tw"] > size["b"]:
        raise InputError(f"the web, tw = {size['tw']:g}, is wider than the flanges, b = {size['b']:g}. Correct one.")


def _refuse_overlaps(rectangles: Sequence[Mapping[str, Any]]) -> None:
    def overlap(a: Mapping[str, Any], b: Mapping[str, Any], centre: str, size: str) -> bool:
        return (a[size] + b[size]) / 2 - abs(a[centre] - b[centre]) > TOUCHING * min(a[size], b[size])

    for (i, a), (j, b) in itertools.combinations(enumerate(rectangles, start=1), 2):
        if overlap(a, b, "up", "h") and overlap(a, b, "across", "b"):
            raise InputError(
                f"rectangles {i} and {j} overlap, so some area would count twice. "
                "up and across give the centre of each: move or shorten one."
            )
