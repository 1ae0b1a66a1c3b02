"""Whether the bounds keep to the model's limits."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, Protocol

from ddbound.analysis.mesh.errors import MeshError
from ddbound.analysis.posed import Posed
from ddbound.records.record import VERDICTS, Bound, Verdict

UNFINISHED = "The run ended before this bound was found."
UNCHECKED = "The run ended before the structure was checked at every load."
NO_BOUND = "No bound was proved on this side. A warning says why."
INFEASIBLE = "No admissible state carries this load, which is no sign of safety."
UNBOUNDED = "Admissible states are proved to pass any limit on this side."
BETWEEN = "The limit lies between the bound and the worst state found. More time may settle it."
AT_THE_LIMIT = "The bound equals the limit to within rounding."
WITHIN_MESH = (
    "A finer mesh of the fibre beams may change the verdict. Lower mesh_tolerance under [analysis], or raise the "
    "members' stations and layers."
)
RESTS_ON_M = "The bounds of the paper formulation hold only if M is large enough. Use the tight formulation."


class Errors(NamedTuple):
    """The error that a checked state may have in a quantity, and how far a much finer mesh moves that quantity."""

    rounding: float
    mesh: MeshError


class Findings(Protocol):
    """At one load. `objection` opens every limit, and `limit_objections` single ones. Neither counts until `done`."""

    @property
    def done(self) -> bool: ...
    @property
    def objection(self) -> str: ...
    @property
    def limit_objections(self) -> Mapping[tuple[str, str, int], str]: ...


class Checks(Protocol):
    @property
    def findings(self) -> Mapping[int, Findings]: ...
    def unchecked(self) -> tuple[str, ...]: ...


def judge(
    posed: Posed, bounds: Mapping[int, Bound], errors: Mapping[int, Errors], checker: Checks, rests_on_big_m: bool
) -> tuple[Verdict, ...]:
    """`bounds` and `errors` go by their place in the whole result."""
    rows = {name: row for row, name in enumerate(posed.quantities.names)}
    unchecked = checker.unchecked() if posed.limited else ()
    verdicts = []
    for name, limit in posed.model.limits.items():
        sides = [side for side in zip(("min", "max"), limit.allowed, strict=True) if math.isfinite(side[1])]
        found = []
        for load, loading in enumerate(posed.loadings):
            for quantity in posed.limited[name] if limit.applies_in(loading.combination) else ():
                index, unit = load * len(rows) + rows[quantity], posed.quantities.units[rows[quantity]]
                for side, allowed in sides:
                    where = quantity, loading.load_factor, loading.combination
                    verdict = Verdict(name, "open", *where, side, allowed, None, None, unit=unit, reason=UNFINISHED)
                    if index in bounds:
                        verdict = _with_objections(
                            _judged(verdict, bounds[index], errors[index]), checker.findings[load]
                        )
                    found.append(verdict)
        governing = max(found, key=_severity)
        governing = replace(governing, extrapolated=any(one.extrapolated for one in found), unchecked=unchecked)
        if governing.status == "holds" and (reason := RESTS_ON_M if rests_on_big_m else _elsewhere(posed, checker)):
            governing = replace(governing, status="open", reason=reason)
        verdicts.append(governing)
    return tuple(verdicts)


def _with_objections(verdict: Verdict, findings: Findings) -> Verdict:
    """An objection about the structure says more than a bound that is missing because of it."""
    if verdict.status == "broken" or verdict.reason == INFEASIBLE:
        return verdict
    own = findings.limit_objections.get((verdict.limit, verdict.quantity, 1 if verdict.side == "max" else -1), "")
    reason = findings.objection or verdict.reason or (own if findings.done else UNCHECKED)
    return replace(verdict, status="open", reason=reason) if reason else verdict


def _elsewhere(posed: Posed, checker: Checks) -> str:
    """A structure that may fail under a load without limits must not pass either."""
    for load, loading in enumerate(posed.loadings):
        if not any(limit.applies_in(loading.combination) for limit in posed.model.limits.values()):
            if load not in checker.findings or not checker.findings[load].done:
                return UNCHECKED
            if objection := checker.findings[load].objection:
                return f"At {loading.label}, which has no limit of its own: {objection}"
    return ""


def _judged(blank: Verdict, bound: Bound, errors: Errors) -> Verdict:
    rounding, mesh = errors
    upper = blank.side == "max"
    ours, other = (bound.upper, bound.lower) if upper else (bound.lower, bound.upper)
    verdict = replace(blank, bound=ours, attained=bound.attained[upper], extrapolated=bound.extrapolated, reason="")
    if bound.status == "infeasible":
        return replace(verdict, reason=INFEASIBLE)
    if _excess(verdict, verdict.bound) <= 0:
        clear = _excess(verdict, verdict.bound) <= -mesh.outwards
        return replace(verdict, status="holds") if clear else replace(verdict, reason=WITHIN_MESH)
    if verdict.attained is not None and _excess(verdict, verdict.attained) > rounding:
        clear = _excess(verdict, verdict.attained) > mesh.inwards or math.isinf(mesh.inwards)
        return replace(verdict, status="broken") if clear else replace(verdict, reason=WITHIN_MESH)
    if bound.status == "unbounded" and ours is None and other is not None:  # so the proof is of this side
        return replace(verdict, status="broken", reason=UNBOUNDED)
    if ours is None:
        return replace(verdict, reason=NO_BOUND)
    return replace(verdict, reason=AT_THE_LIMIT if _excess(verdict, verdict.bound) <= rounding else BETWEEN)


def _excess(verdict: Verdict, value: float | None) -> float:
    """How far a value is beyond the limit."""
    if value is None:
        return math.inf
    return value - verdict.allowed if verdict.side == "max" else verdict.allowed - value


def _severity(verdict: Verdict) -> tuple[int, float]:
    by_state = verdict.status == "broken" and not verdict.reason
    return VERDICTS.index(verdict.status), _excess(verdict, verdict.attained if by_state else verdict.bound)
