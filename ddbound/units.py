"""Units of length, force, stress and strain, in the spellings that models and test machines use."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from ddbound.errors import InputError

Dimension = Literal["length", "force", "stress", "strain"]

_INCH, _POUND, _KILOPOND = 25.4, 4.4482216152605, 9.80665  # exact by definition
_PSI = _POUND / _INCH**2

# The size of each unit in mm, N, MPa or as a ratio. Quotients such as kN/cm2 and mm/m are derived from these.
_SIZES: dict[Dimension, dict[str, float]] = {
    "length": {"mm": 1, "cm": 10, "m": 1e3, "um": 1e-3, "nm": 1e-6, "in": _INCH, "uin": _INCH / 1e6, "ft": 12 * _INCH},
    "force": {"N": 1, "kN": 1e3, "MN": 1e6, "mN": 1e-3, "uN": 1e-6, "cN": 1e-2, "daN": 10, "lbf": _POUND}
    | {"kip": 1e3 * _POUND, "ozf": _POUND / 16, "gf": _KILOPOND / 1e3, "kgf": _KILOPOND, "tf": 1e3 * _KILOPOND},
    "stress": {"MPa": 1, "Pa": 1e-6, "kPa": 1e-3, "GPa": 1e3, "bar": 0.1, "psi": _PSI, "ksi": 1e3 * _PSI}
    | {"Msi": 1e6 * _PSI, "psf": _PSI / 144, "ksf": 1e3 * _PSI / 144},
    "strain": {"ratio": 1, "%": 1e-2, "permille": 1e-3, "millistrain": 1e-3, "microstrain": 1e-6},
}
_OTHER_SPELLINGS = {
    "mm": "millimeter millimeters millimetre millimetres мм",
    "cm": "centimeter centimeters centimetre centimetres см",
    "m": "meter meters metre metres м",
    "um": "micron microns micrometer micrometre мкм",
    "in": "inch inches",
    "ft": "foot feet",
    "N": "newton newtons н",
    "kN": "kilonewton kilonewtons кн",
    "lbf": "lb lbs pound pounds lb-f",
    "kip": "kips kipf klbf",
    "kgf": "kg kp кгс",
    "MPa": "megapascal megapascals мпа",
    "Pa": "pascal pascals па",
    "kPa": "кпа",
    "GPa": "гпа",
    "ksi": "kpsi",
    "ratio": "- – — 1 / strain dimensionless unitless none nounit nounits adim",
    "%": "percent percentage pct perc prozent %strain",
    "permille": "‰ o/oo promille",
    "millistrain": "mε mstrain",
    "microstrain": "micro microstrains ustrain ustr uε ue ueps ust micro-strain ppm",
}
_USUAL = {spelling: usual for usual, others in _OTHER_SPELLINGS.items() for spelling in others.split()}
_EXAMPLES = {
    "length": "mm, cm, m, in or ft",
    "force": "N, kN, MN, lbf, kip or kgf",
    "stress": "Pa, kPa, MPa, GPa, N/mm2, psi or ksi",
    "strain": "ratio, %, mm/mm or microstrain",
}


def unit_size(unit: str, dimension: Dimension) -> float | None:
    """One `unit` in mm, N, MPa or as a ratio; None if it is not a unit of that dimension.

    >>> unit_size("kN/cm²", "stress"), unit_size("µm/m", "strain"), unit_size("kN", "length")
    (10.0, 1e-06, None)
    """
    text = re.sub(r"[\s^*]", "", unicodedata.normalize("NFKC", unit)).replace("μ", "u").replace("−", "-")
    text = re.sub(r"\.(?=/|$)", "", text)  # in./in.
    size = _simple_size(text, dimension)
    if size is not None:
        return size
    if dimension == "stress" and (parts := re.fullmatch(r"(\w+)/(\w+)2|(\w+?)[.·]?(mm|cm|m|in)-2", text)):
        force, length = (part for part in parts.groups() if part)
        above, below = _simple_size(force, "force"), _simple_size(length, "length")
        return above / below**2 if above and below else None
    if dimension == "strain" and (power := re.fullmatch(r"[x×]?(?:10|1?[eE])-0?([1-9])(?:mm/mm|m/m|in/in)?", text)):
        return 10.0 ** -int(power[1])
    if dimension == "strain" and (parts := re.fullmatch(r"(\w+)/(\w+)", text)):
        above, below = (_simple_size(part, "length") for part in parts.groups())
        return above / below if above and below else None
    return None


def _simple_size(text: str, dimension: Dimension) -> float | None:
    sizes = _SIZES[dimension]
    if text in sizes:
        return float(sizes[text])
    # Case is forgiven only where it leaves no doubt: "mn" may be mN or MN, "mPa" is milli, and "Nm" is a moment.
    folded = _USUAL.get(text.lower(), text).lower()
    matches = [size for name, size in sizes.items() if name.lower() == folded and name != "nm"]
    return float(matches[0]) if len(matches) == 1 and text != "mPa" else None


def require_unit(unit: object, dimension: Dimension, where: str) -> float:
    """Like `unit_size`, but an unknown unit is an error that begins with `where`."""
    size = unit_size(unit, dimension) if isinstance(unit, str) else None
    if size is None:
        raise InputError(f"{where}: {unit!r} is not a unit of {dimension}. Use for example {_EXAMPLES[dimension]}.")
    return size


@dataclass(frozen=True)
class Units:
    """The units of a model. They need not be consistent with one another.

    Parameters
    ----------
    length : str, default "mm"
        For example mm, cm, m, in or ft. Areas and moments of inertia are in its powers.
    force : str, default "N"
        For example N, kN, MN, lbf, kip or kgf.
    stress : str, default "MPa"
        For example Pa, kPa, MPa, GPa, N/mm2, psi or ksi.

    Examples
    --------
    >>> units = Units("m", "kN", "MPa")
    >>> units.size("length"), units.force_per_stress_area
    (1000.0, 1000.0)
    """

    length: str = "mm"
    force: str = "N"
    stress: str = "MPa"

    def __post_init__(self) -> None:
        for dimension in ("length", "force", "stress"):
            self.size(dimension)

    def size(self, dimension: Dimension) -> float:
        """This system's unit of `dimension` in mm, N or MPa."""
        if dimension == "strain":
            return 1.0
        return require_unit(getattr(self, dimension), dimension, f"units.{dimension}")

    @property
    def force_per_stress_area(self) -> float:
        """The force, in force units, of one stress unit on one square length unit."""
        return self.size("stress") * self.size("length") ** 2 / self.size("force")
