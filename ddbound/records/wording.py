"""What the statuses and marks of a result mean, in the same words wherever it is shown."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ddbound.records.rounding import DOWN, rounded

if TYPE_CHECKING:
    from ddbound.records.record import ResultRecord

STATUSES = {
    "optimal": "checked admissible states reach both bounds, so no narrower interval holds.",
    "bounded": (
        "the bounds hold, but were not proved to be the narrowest: the exact ones lie between them and the attained "
        "values. The gap is the extra width, as a share of the attained width."
    ),
    "unbounded": "proved to have no finite bound on one side at least, as when a flat or falling band lets a member "
    "stretch without end.",
    "infeasible": "proved that no state within the band carries this load. It is no sign of safety.",
}
EXTRAPOLATED = (
    "an extreme state leaves the strains at which its material is known, from tests or from the points of its law. "
    "The guarantee does not reach there."
)
NO_BOUND = "no finite bound on this side: none exists if unbounded, and none was proved if bounded."
NO_VALUE = "no value: no admissible state, or no solution with the law, was found."
BIG_M = "its bounds hold only if M is large enough. Too small an M cuts off admissible states."
INCOMPLETE = "Incomplete: the run did not finish. These are the bounds that it had finished; each of them holds."
CRITICAL = "the multiple of the axial forces at which the reference buckles, by its tangent stiffness."
GIVES_WAY = "the share of the load at which the displaced reference buckles or collapses."
VERDICTS = {
    "holds": "proved that no state within the bands goes beyond the limit. The structure also passed the checks on the "
    "range of its materials, on collapse and on stability.",
    "broken": "a checked state within the bands goes beyond the limit. The real structure need not be in that state.",
    "open": "the limit was neither proved to hold nor shown to be broken.",
}
BODY_VERDICTS = {
    "holds": "proved that no state of the mesh within the bands goes beyond the limit, with room for the estimated "
    "error of the mesh. The body also passed the checks on the range of its materials and on collapse.",
    "broken": "a checked state within the bands goes beyond the limit. The real body need not be in that state.",
}
MESH_ERROR = (
    "an estimate of how far a much finer mesh would move the reference. The bounds do not allow for it, but a verdict "
    "does."
)
USED = "the bound as a share of what is allowed."


def explanations(result: ResultRecord) -> list[tuple[str, str]]:
    """The terms that the table of a result uses, each with its meaning."""
    bounds = result.bounds
    present = {bound.status for bound in bounds}
    terms = [(status, meaning) for status, meaning in STATUSES.items() if status in present]
    if result.has_mesh and bounds:
        terms.append(("mesh error", MESH_ERROR))
    if any(bound.extrapolated for bound in bounds):
        terms.append(("extrapolated", EXTRAPOLATED))
    if any(bound.status != "infeasible" and None in (bound.lower, bound.upper) for bound in bounds):
        terms.append(("-inf, +inf", NO_BOUND))
    if "infeasible" in present or any(
        bound.reference is None or (bound.status == "bounded" and None in bound.attained) for bound in bounds
    ):
        terms.append(("n/a", NO_VALUE))
    if rests_on_big_m(result):
        terms.append(("paper formulation", BIG_M))
    if (ratio := result.critical_load_ratio) is not None:
        worst = next(bound for bound in bounds if bound.critical_load_ratio == ratio)
        where = f"at load factor {worst.load_factor:.6g}" + (f" in {printable(c)}" if (c := worst.combination) else "")
        shown = rounded(ratio, -2 if ratio < 10 else -1, DOWN)
        terms.append((f"critical load ratio {shown}, {where}", GIVES_WAY if ratio < 1 else CRITICAL))
    return terms


def scope(result: ResultRecord) -> str:
    """The theory behind the bounds."""
    second_order = result.model is not None and result.model.second_order
    theory = (
        "in second order: equilibrium is that of the displaced structure, with moderate rotations"
        if second_order
        else "in first order, with small displacements"
    )
    return f"The analysis is nonlinear elastic, and {theory}. It checks strength only against the model's limits."


def verdict_sentence(result: ResultRecord) -> str:
    """Such as 'Of 3 limits, 1 is broken and 2 hold.'"""
    statuses = [verdict.status for verdict in result.verdicts]
    verbs = {"broken": ("is broken", "are broken"), "open": ("is open", "are open"), "holds": ("holds", "hold")}
    counts = {status: statuses.count(status) for status in verbs if status in statuses}
    if len(statuses) == 1:
        sentence = f"The limit {verbs[statuses[0]][0]}."
    elif len(counts) == 1:
        sentence = f"All {len(statuses):,} limits {verbs[statuses[0]][1]}."
    else:
        *first, last = (f"{count:,} {verbs[status][count > 1]}" for status, count in counts.items())
        sentence = f"Of {len(statuses):,} limits, {', '.join(first)} and {last}."
    if any(verdict.extrapolated for verdict in result.verdicts):
        sentence += " Some states have strains beyond the tests or the law, where the guarantee does not reach."
    if rests_on_big_m(result):
        sentence += " A limit that holds does so only if M is large enough."
    return sentence


def verdict_explanations(result: ResultRecord) -> list[tuple[str, str]]:
    """The terms that the table of limits uses, and the reasons that single limits give."""
    present = {verdict.status for verdict in result.verdicts}
    meanings = VERDICTS | BODY_VERDICTS if result.has_mesh else VERDICTS
    terms = [(status, meaning) for status, meaning in meanings.items() if status in present]
    if any(verdict.utilisation is not None for verdict in result.verdicts):
        terms.append(("used", USED))
    limits: dict[str, list[str]] = {}
    for verdict in result.verdicts:
        limits.setdefault(verdict.reason, []).append(verdict.limit)
    terms += [(", ".join(names), reason) for reason, names in limits.items() if reason]
    if unchecked := dict.fromkeys(what for verdict in result.verdicts for what in verdict.unchecked):
        terms.append(("not checked", f"{'; '.join(unchecked)}."))
    return terms


def rests_on_big_m(result: ResultRecord) -> bool:
    return result.settings.get("formulation") == "paper"


def printable(text: str) -> str:
    r"""Text with its control characters spelt out, so that a name cannot break a line or drive a terminal.

    >>> print(printable("a\nb"))
    a\nb
    """
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
