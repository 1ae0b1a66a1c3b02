"""What a user can tell the reader about a file."""

import codecs
from dataclasses import dataclass

from ddbound.checks import positive, wrong
from ddbound.errors import InputError
from ddbound.units import Dimension, require_unit

ROLES: dict[str, Dimension] = {"strain": "strain", "stress": "stress", "force": "force", "extension": "length"}
DIMENSION_KEYS = {"force": "area", "extension": "gauge_length"}  # what each role is divided by
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True)
class ReadOptions:
    """What a user can tell the reader about a file: the options of `ddbound data`. None leaves the matter to the file.

    Parameters
    ----------
    area, gauge_length : float, optional
        The cross-section and the gauge length in the model's units. They turn force into stress, and extension into
        strain.
    strain_unit, stress_unit, force_unit, extension_unit : str, optional
        The unit of a column, such as ``"%"`` or ``"kN"``. It overrides the file's own, with a warning.
    strain_column, stress_column, force_column, extension_column : str or int, optional
        A heading, or a number from 1.
    sheet : str or int, optional
        The one sheet of a workbook to read: its name, or a number from 1.
    specimen_column : str or int, optional
        The column that says which specimen a row belongs to, or ``"none"`` to pool all rows.
    area_from : str, optional
        Where the file states each specimen's area: the label of an entry or a column with the area or the diameter,
        two labels as in ``"Width*Thickness"``, or ``"circle(LABEL)"`` for a diameter under any label.
    gauge_length_from : str, optional
        The label of the entry or the column with each specimen's gauge length.
    separator : str, optional
        What stands between cells: one character, ``"tab"`` or ``"space"``.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1250"``.

    Notes
    -----
    For `area_from`, the label of a diameter must be a word for diameter, or `d`, `d0` or `Ø`. The area is then that of
    a solid round bar.

    A label can stand above or beside the table, with its value to the right of it or below it. It can also be the
    heading of a column that repeats one value for each specimen. A value that stands only above the first block serves
    all blocks. In a workbook, it can also stand on a sheet of results, in the row that bears the specimen's name; the
    sheet `Values A` belongs to the row `A`. With `--sheet`, no other sheet is read.

    Every value needs a unit. ddbound never takes a dimension from the file unless you ask, but when one is missing, its
    message suggests the labels that seem to fit.

    Examples
    --------
    >>> ReadOptions(area_from="Width*Thickness", force_unit="kN").force_unit
    'kN'
    """

    area: float | None = None
    gauge_length: float | None = None
    strain_unit: str | None = None
    stress_unit: str | None = None
    force_unit: str | None = None
    extension_unit: str | None = None
    strain_column: str | int | None = None
    stress_column: str | int | None = None
    force_column: str | int | None = None
    extension_column: str | int | None = None
    sheet: str | int | None = None
    specimen_column: str | int | None = None
    area_from: str | None = None
    gauge_length_from: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for key in ("area", "gauge_length"):
            if getattr(self, key) is not None:
                positive(getattr(self, key), option(key))
        for role, dimension in ROLES.items():
            if self.unit(role) is not None:
                require_unit(self.unit(role), dimension, option(f"{role}_unit"))
        for key in (*(f"{role}_column" for role in ROLES), "specimen_column", "sheet"):
            value = getattr(self, key)
            if isinstance(value, bool) or not isinstance(value, str | int | None):
                raise wrong(option(key), "a name or a number from 1", value)
        for key in ("area_from", "gauge_length_from", "separator", "encoding"):
            if not isinstance(getattr(self, key), str | None):
                raise wrong(option(key), "text", getattr(self, key))
        for one, other in (
            ("strain_column", "extension_column"),
            ("stress_column", "force_column"),
            ("area", "area_from"),
            ("gauge_length", "gauge_length_from"),
        ):
            if getattr(self, one) is not None and getattr(self, other) is not None:
                raise InputError(f"{option(one)} and {option(other)} exclude each other. Set only one.")
        if self.decimal not in (None, ".", ","):
            raise wrong(option("decimal"), "'.' or ','", self.decimal)
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise wrong(option("separator"), "one character, 'tab' or 'space'", self.separator)
        if self.encoding is not None:
            try:
                codecs.encode("", self.encoding).decode(self.encoding)
            except (LookupError, TypeError, ValueError, AttributeError):
                raise InputError(
                    f"{option('encoding')}: {self.encoding!r} is unknown. Use a name like cp1250."
                ) from None

    @property
    def delimiter(self) -> str | None:
        """`separator` as a character."""
        return None if self.separator is None else _SEPARATOR_NAMES.get(self.separator, self.separator)

    def column(self, role: str) -> str | int | None:
        return getattr(self, f"{role}_column")

    def has_dimension(self, role: str) -> bool:
        """Whether the area (for a force) or the gauge length (for an extension) is given, or where to find it."""
        key = DIMENSION_KEYS[role]
        return getattr(self, key) is not None or getattr(self, f"{key}_from") is not None

    def unit(self, role: str) -> str | None:
        return getattr(self, f"{role}_unit")


def option(key: str) -> str:
    """An option under both its names, since a message may reach the command line or a model's author."""
    return f"--{key.replace('_', '-')} ({key} in a model)"
