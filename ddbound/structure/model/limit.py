"""A limit that quantities must keep to."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ddbound.checks import check_keys, identifier, is_list, not_negative, number, words
from ddbound.errors import InputError


@dataclass(frozen=True)
class Limit:
    """The range within which some quantities must stay, at every load factor.

    Parameters
    ----------
    quantity : str or list of str
        Names such as ``"member.*.stress"``, or the name of a `LinearQuantity` among the model's quantities.
    min, max : float, optional
        The least and the greatest value allowed.
    max_abs : float, optional
        The greatest size allowed, whatever the sign. It replaces `min` and `max`.
    combinations : list of str, optional
        The combinations in which the limit applies. By default it applies in all.

    Examples
    --------
    >>> Limit("node.top.ux", max_abs=14, combinations=["service"]).allowed
    (-14.0, 14.0)
    """

    quantity: str | Sequence[str]
    min: float | None = None
    max: float | None = None
    max_abs: float | None = None
    combinations: Sequence[str] = ()

    def __post_init__(self) -> None:
        names = words(self.quantity, "quantity", 'a name such as "node.1.uy", or a list of names')
        if not names:
            raise InputError('quantity is empty. Name what the limit applies to, such as "node.1.uy".')
        object.__setattr__(self, "quantity", names)
        for key, check in (("min", number), ("max", number), ("max_abs", not_negative)):
            if getattr(self, key) is not None:
                object.__setattr__(self, key, check(getattr(self, key), key))
        given = self.combinations if is_list(self.combinations) else [self.combinations]
        object.__setattr__(self, "combinations", tuple(identifier(name, "each of combinations") for name in given))
        if (self.max_abs is None) == (self.min is None and self.max is None):
            raise InputError("give min, max or both; or else max_abs alone, for the size whatever the sign.")
        if self.allowed[0] > self.allowed[1]:
            raise InputError(f"min = {self.min:g} is above max = {self.max:g}. Swap them.")

    def applies_in(self, combination: str | None) -> bool:
        """Whether the limit applies in this combination."""
        return not self.combinations or combination in self.combinations

    @property
    def allowed(self) -> tuple[float, float]:
        """The least and the greatest value, infinite where there is no limit."""
        if self.max_abs is not None:
            return -self.max_abs, self.max_abs
        return -math.inf if self.min is None else self.min, math.inf if self.max is None else self.max


def limit_from_table(table: Any, name: str) -> Limit:
    """A limit that names no quantity applies to the one that it is named after."""
    check_keys(table, [field.name for field in dataclasses.fields(Limit)], f"limits.{name}")
    return Limit(**{"quantity": name, **table})
