"""Telling a unit from other text."""

import re

from ddbound.data.options import ROLES
from ddbound.units import unit_size

FOREIGN_UNIT = re.compile(r"m?s|secs?|min|h|d|hz|m?v|volts?|mv/v|°[cf]?|deg|rad|[km]?j|k?n[-.·]m+|.+/(?:s|sec|min)")
NO_UNIT = ("", "-", "1", "/", "strain")  # fillers in a row of units, and words that are ratios only in brackets


def role_of_unit(unit: str) -> str | None:
    return next((role for role, dimension in ROLES.items() if unit_size(unit, dimension) is not None), None)


def bare_unit(cell: str) -> str:
    """A cell of a row of units, without its brackets."""
    return re.sub(r"^in (?=\S)", "", cell.strip().strip("()[]{}<>").strip())


def is_unit(cell: str) -> bool:
    unit = bare_unit(cell)
    return unit.lower() not in NO_UNIT and bool(role_of_unit(unit) or FOREIGN_UNIT.fullmatch(unit.lower()))
