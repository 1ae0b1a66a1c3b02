"""For each limit that the bounds keep at one load: whether what they leave out could still carry a quantity past it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from ddbound.analysis.checks.displaced_shift import DisplacedShift
from ddbound.analysis.checks.left_out import CAUSES, Omission
from ddbound.analysis.checks.peaks import Peaks
from ddbound.analysis.checks.subject import LoadStates
from ddbound.records.record import Bound

Place = tuple[str, str, int]  # the limit, the quantity, and the sign of the side

PEAK = "Between the places that are bounded, it can reach about {value:.4g}, near {place:.2f} of the member's length."
SECTION = "Between two stations, the weakest section cannot carry its forces."
AROUND = "Between two outer fibres of the round section, it could pass the limit. Strengthen the member."
MORE_PLACES = "Put a node at the peak, or strengthen the member."
TURNS = (
    "Members turn by up to {slope:.2g} rad, and the error of a theory of moderate rotations could carry it past the "
    "limit. Stiffen the structure, or check it with large displacements."
)
SOFTER = "The model leaves out {causes}, which could carry it past the limit. A warning names the members."


def limit_objections(
    states: LoadStates, bounds: Mapping[str, Bound], shift: DisplacedShift | None, omissions: Sequence[Omission]
) -> Iterator[tuple[Place, str]]:
    """`shift` is None if the bounds are of second order already."""
    posed, peaks = states.subject.posed, Peaks(states)
    rows = {name: row for row, name in enumerate(posed.quantities.names)}
    slope = max(float(abs(state.slopes).max(initial=0)) for state in states.standing)
    causes = " and ".join(dict.fromkeys(CAUSES[one.kind] for one in omissions if one.share))
    errors = [
        (slope**2, TURNS.format(slope=slope)),
        (sum(one.share for one in omissions), SOFTER.format(causes=causes)),
    ]
    for name, limit in posed.model.limits.items():
        if not limit.applies_in(states.loading.combination):
            continue
        on_outer_fibres = any("_outer" in text for text in limit.quantity)
        for sign, allowed in ((-1, -limit.allowed[0]), (1, limit.allowed[1])):
            ends = {quantity: _end(bounds[quantity], sign) for quantity in posed.limited[name]}
            if allowed == math.inf or max(ends.values()) > allowed:
                continue
            for quantity in sorted(ends, key=ends.__getitem__, reverse=True):
                errors_of = [(share * abs(ends[quantity]), text) for share, text in errors]
                if on_outer_fibres:
                    errors_of.append((peaks.around(quantity) * abs(ends[quantity]), AROUND))
                room, reason = allowed - sum(error for error, _ in errors_of), ""
                if ends[quantity] > room:
                    reason = max(errors_of)[1]
                elif shift is not None:
                    ends[quantity], reason = shift.reach(rows[quantity], bounds[quantity], sign, room)
                if reason:
                    yield (name, quantity, sign), reason
                    break
            else:
                for series in peaks.series(posed.limited[name]):
                    if peak := peaks.above(series, sign, ends, allowed):
                        found = PEAK.format(value=sign * peak.value, place=peak.place)
                        yield (name, peak.nearest, sign), f"{found if peak.value < math.inf else SECTION} {MORE_PLACES}"


def _end(bound: Bound, sign: int) -> float:
    end = bound.upper if sign > 0 else bound.lower
    return math.inf if end is None else sign * end
