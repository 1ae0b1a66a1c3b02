"""Picking bounds out of a result, for the plots that show one quantity or one load."""

import math
from collections.abc import Sequence

from ddbound.checks import suggest
from ddbound.errors import InputError
from ddbound.records.record import Bound

# A load factor copied from the printed table, which gives six digits, finds its bound.
SAME_LOAD = 1e-5


def of_quantity(bounds: Sequence[Bound], quantity: str) -> list[Bound]:
    """The bounds on this quantity, or on all those of a pattern such as member.*.stress."""
    found = [bound for bound in bounds if quantity in (bound.quantity, family(bound.quantity))]
    if not found:
        names = dict.fromkeys(bound.quantity for bound in bounds)
        raise InputError(f"the result has no quantity {quantity!r}. {suggest(quantity, names)}")
    return found


def at_load(bounds: Sequence[Bound], load_factor: float | None) -> list[Bound]:
    """The bounds at this load factor; by default at the largest in size."""
    if not bounds:
        raise InputError("the result has no bounds to show. Run the analysis to its end.")
    factors = list(dict.fromkeys(bound.load_factor for bound in bounds))
    if load_factor is None:
        chosen = max(factors, key=abs)
    else:
        chosen = min(factors, key=lambda factor: abs(factor - load_factor))
        if not math.isclose(chosen, load_factor, rel_tol=SAME_LOAD):
            raise InputError(f"the result has no load factor {load_factor:g}. The nearest is {chosen:.6g}.")
    return [bound for bound in bounds if bound.load_factor == chosen]


def featured(bounds: Sequence[Bound], quantity: str | None = None, load_factor: float | None = None) -> Bound:
    """The bound whose states to draw: of those that fit, the first at the largest load that has any states."""
    fitting = bounds if quantity is None else of_quantity(bounds, quantity)
    if load_factor is not None:
        fitting = at_load(fitting, load_factor)
    return at_load([bound for bound in fitting if any(bound.states)] or fitting, None)[0]


def split_name(quantity: str) -> tuple[str, str, str] | None:
    """Kind, id and component, unless this is a name of the user's own."""
    kind, _, rest = quantity.partition(".")
    name, _, component = rest.rpartition(".")
    return (kind, name, component) if name and kind in ("node", "member", "reaction") else None


def family(quantity: str) -> str:
    """The pattern that a quantity shares with those of the other members or nodes.

    >>> family("member.a.1.stress"), family("drift")
    ('member.*.stress', 'drift')
    """
    parts = split_name(quantity)
    return quantity if parts is None else f"{parts[0]}.*.{parts[2]}"
