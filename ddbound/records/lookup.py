"""Picking bounds out of a result, for the plots that show one quantity or one load."""

import math
from collections.abc import Sequence

from ddbound.checks import suggest
from ddbound.errors import InputError
from ddbound.records.record import Bound, ResultRecord
from ddbound.structure import Model, asked_quantities, split_quantity
from ddbound.structure.continuum.quantities import NAME as OF_A_BODY

# A load factor copied from the printed table, which gives six digits, finds its bound.
SAME_LOAD = 1e-5
# A gap below this share of the width cannot be seen in a plot, and changes no decision.
SMALL_GAP = 0.01


def of_quantity(bounds: Sequence[Bound], quantity: str) -> list[Bound]:
    """The bounds on this quantity, or on all those of a pattern such as member.*.stress."""
    found = [bound for bound in bounds if quantity in (bound.quantity, family(bound.quantity))]
    if not found:
        names = dict.fromkeys(bound.quantity for bound in bounds)
        raise InputError(f"the result has no quantity {quantity!r}. {suggest(quantity, names)}")
    return found


def of_one_quantity(bounds: Sequence[Bound], quantity: str | None) -> list[Bound]:
    """The bounds on this quantity, by default the first."""
    found = of_quantity(bounds, quantity or at_load(bounds, None)[0].quantity)
    if len({bound.quantity for bound in found}) > 1:
        raise InputError(f"{quantity!r} is several quantities. Name one, such as {found[0].quantity!r}.")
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


def combinations_of(bounds: Sequence[Bound]) -> list[str]:
    return list(dict.fromkeys(bound.combination for bound in bounds if bound.combination is not None))


def in_combination(bounds: Sequence[Bound], combination: str | None) -> list[Bound]:
    """The bounds of this combination; by default those of all."""
    names = combinations_of(bounds)
    if combination is not None and combination not in names:
        remedy = suggest(combination, names) if names else "It has no combinations."
        raise InputError(f"the result has no combination {combination!r}. {remedy}")
    return [bound for bound in bounds if combination in (None, bound.combination)]


def featured(
    bounds: Sequence[Bound],
    quantity: str | None = None,
    load_factor: float | None = None,
    combination: str | None = None,
) -> Bound:
    """The bound whose states to draw.

    Of those that fit and have states, it is that of the first quantity at the largest load factor, in the combination
    that takes the quantity farthest from zero.
    """
    fitting = in_combination(bounds if quantity is None else of_quantity(bounds, quantity), combination)
    if load_factor is not None:
        fitting = at_load(fitting, load_factor)
    candidates = at_load([bound for bound in fitting if any(bound.states)] or fitting, None)
    return max((bound for bound in candidates if bound.quantity == candidates[0].quantity), key=_farthest_attained)


def _farthest_attained(bound: Bound) -> float:
    return max(abs(value or 0.0) for value in bound.attained)


def governs(result: ResultRecord, bound: Bound) -> bool:
    """Whether it is the bound that decides a verdict."""
    own = bound.quantity, bound.load_factor, bound.combination
    return any((verdict.quantity, verdict.load_factor, verdict.combination) == own for verdict in result.verdicts)


def is_sharp(bound: Bound) -> bool:
    """Whether states reach both bounds, or come so near that it makes no difference."""
    return bound.status == "optimal" or (bound.status == "bounded" and bound.gap is not None and bound.gap <= SMALL_GAP)


def family(quantity: str) -> str:
    """The pattern that a quantity shares with those of the other members, nodes or groups.

    >>> family("member.a.1.stress"), family("member.b.moment@0.25"), family("drift")
    ('member.*.stress', 'member.*.moment@0.25', 'drift')
    """
    parts = name_parts(quantity)
    return quantity if parts is None else f"{parts[0]}.*.{parts[2]}"


def bounded_groups(model: Model) -> list[str]:
    """The groups of a mesh whose means are bounded."""
    mesh, names = model.mesh, list[str]()
    assert mesh is not None
    for quantity in asked_quantities(model):
        for text in [quantity] if isinstance(quantity, str) else quantity.terms:
            kind, name, _ = name_parts(text.strip()) or ("", "", "")
            if kind == "group":
                names += mesh.grid.groups if name == "*" else [mesh.group_name(name, f"quantity {text!r}")]
    return list(dict.fromkeys(names))


def name_parts(quantity: str) -> tuple[str, str, str] | None:
    """The kind, id and component of a quantity of a structure or of a body, unless the name is the user's own.

    >>> name_parts("group.Part-1.top.uy"), name_parts("node.3.ux")
    (('group', 'Part-1.top', 'uy'), ('node', '3', 'ux'))
    """
    parts = OF_A_BODY.fullmatch(quantity)
    return split_quantity(quantity) or (None if parts is None else (parts[1], parts[2], parts[3]))
