"""A comparison as text."""

import itertools
import textwrap
from collections.abc import Sequence

from ddbound.records.rounding import DOWN, NEAREST, UP, last_place, rounded
from ddbound.records.wording import STATUSES, printable
from ddbound.report.table import LINE_WIDTH, aligned
from ddbound.rivals.comparison import Comparison, Estimate
from ddbound.rivals.methods import FOR_BODIES, GUARANTEED, METHODS, PEAK, TOLERANCE

TEXT_COLUMNS = {"quantity", "combination", "method", "kind", "unit", "status"}
TERMS = {
    "bounded": "the bounds hold, but were not shown to be the narrowest for this method's set.",
    "unbounded": STATUSES["unbounded"],
    "infeasible": "proved that no state in this method's set carries the load. It is no sign of safety.",
    "stopped": "a limit on time or steps ended the method before it had finished.",
    "widened": "the first hulls held no state that carries the load, so the search used larger ones.",
    "incomplete": "some solves found no equilibrium. Those structures may collapse, and the range leaves them out.",
    "not found": "the method found no state that carries the load. This proves nothing.",
    "extrapolated": "a state lies outside the range of the data, where no method has anything to go on.",
}
BODY_TERMS = TERMS | {
    "incomplete": TERMS["incomplete"].replace("structures", "bodies"),
    PEAK: "the greatest at any node of the mesh, in each solve. At a sharp corner it grows as the mesh is refined.",
}


def comparison_table(comparison: Comparison) -> str:
    """Lay a comparison out as text: one table, then what each method promises, and its time.

    Parameters
    ----------
    comparison : Comparison
        From `compare`.

    Returns
    -------
    str

    Examples
    --------
    >>> import ddbound
    >>> comparison = ddbound.rivals.compare(ddbound.example_model("truss"), methods=["distance"], load_factors=[1])
    >>> comparison_table(comparison).splitlines()[2].split()[:5]
    ['node.12.uy', '1', 'distance', 'point', 'estimate']
    """
    estimates = comparison.estimates
    cases = itertools.groupby(estimates, key=lambda each: (each.quantity, each.combination, each.load_factor))
    rows = [row for _, case in cases for row in _rows(list(case))]
    used = {each.status for each in estimates} | {"extrapolated" for each in estimates if each.extrapolated}
    rivals, terms = (FOR_BODIES, BODY_TERMS) if comparison.has_mesh else (METHODS, TERMS)
    used |= {each.quantity for each in estimates} & {PEAK}
    notes = [f"{name} ({seconds:.3f} s): {rivals[name].meaning}" for name, seconds in comparison.seconds.items()]
    notes += [f"{name} was not run: {printable(reason)}" for name, reason in comparison.skipped.items()]
    notes += [f"{term}: {meaning}" for term, meaning in terms.items() if term in used]
    lines = [*aligned(rows, TEXT_COLUMNS), "", *(textwrap.fill(n, LINE_WIDTH, subsequent_indent="  ") for n in notes)]
    if banded := [name for name in ("segmented", "single-line") if name in comparison.seconds]:
        lines += ["", textwrap.fill(f"Guarantee ({', '.join(banded)}): {printable(comparison.statement)}", LINE_WIDTH)]
    if comparison.replay_statement is not None:
        lines += ["", textwrap.fill(f"Guarantee (replay): {printable(comparison.replay_statement)}", LINE_WIDTH)]
    return "\n".join(lines)


def _rows(estimates: Sequence[Estimate]) -> list[dict[str, str]]:
    """The rows of one quantity under one load, all rounded to the same place. Guarantees are rounded outwards."""
    place = last_place([end for e in estimates for end in (e.lower, e.value, e.upper)])

    def show(value: float | None, direction: str = NEAREST, otherwise: str = "") -> str:
        return otherwise if value is None else rounded(value, place, direction)

    rows = []
    for e in estimates:
        holds = e.kind in (GUARANTEED, TOLERANCE) and e.status != "infeasible"
        row = {"quantity": printable(e.quantity)}
        if e.combination is not None:
            row["combination"] = printable(e.combination)
        row |= {
            "load factor": f"{e.load_factor:.6g}",
            "method": e.method,
            "kind": e.kind,
            "lower": show(e.lower, DOWN, "-inf") if holds else show(e.lower),
            "value": show(e.value),
            "upper": show(e.upper, UP, "+inf") if holds else show(e.upper),
            "width": show(e.width),
            "unit": printable(e.unit),
            "status": _status(e),
        }
        rows.append(row)
    return rows


def _status(estimate: Estimate) -> str:
    failures = f" ({estimate.failed:,} of {estimate.solves:,} failed)" if estimate.failed else ""
    return estimate.status + failures + (", extrapolated" if estimate.extrapolated else "")
