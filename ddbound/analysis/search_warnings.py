"""What a user must be told about how the bounds were found."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Collection

from ddbound.analysis.encoding_warnings import EncodingWarnings
from ddbound.extremes.extreme import Extreme
from ddbound.extremes.paper import PaperFormulation
from ddbound.extremes.sweep import Finished, Sweep
from ddbound.formulations.paper import PaperMilp
from ddbound.records.record import Bound

CAUSES_NAMED = 3
SLIGHT = 10  # a stalled search is worth a warning if it leaves more than this multiple of the gap that was asked
SLIGHT_IN_SECOND_ORDER = 0.5  # there the gap never closes, and is worth a warning from this size
NEAR = 2.0  # a collapse load is worth a warning up to this multiple of the load

WARNINGS = {
    "stopped": "{which}: stopped before the extremes were proved. The bounds hold, but may be wider than needed; "
    "the true ones lie between them and the attained values. A higher limit on time or work may narrow them.",
    "stalled": "{which}: the search had stalled, and was ended before the extremes were proved. The bounds hold, but "
    "may be wider than needed; the true ones lie between them and the attained values. With a gap of 0 it goes on.",
    "no box": "{which}: a flat or falling end of a band lets strains grow without limit, and no finite bound was "
    "proved. If members stay within the tested strains, set extrapolate = false for the material.",
    "unbounded": "{which}: unbounded. A band ends flat or falling, and admissible states run along it for ever. "
    "If members stay within the tested strains, set extrapolate = false for the material.",
    "infeasible": "{which}: infeasible. No state with every member in its band carries the load.",
    "solver failed": "{which}: a solver crashed, or its answer did not pass the checks. That answer was discarded "
    "({causes}).",
    "ill-conditioned": "{which}: rounding errors keep the bounds from closing. They hold, but are wider than needed. "
    "Look for members, or segments of a band, whose stiffnesses differ by many orders of magnitude.",
    "no ranges": "{which}: no bound was proved in second order. The structure may be unstable, or near collapse, "
    "with some members on the weak edges of their bands. Stiffen or brace it, or lower the load.",
    "no time": "{which}: no bound was proved in second order within the limit on time or work. Raise that limit.",
    "relaxed": "{which}: in second order these bounds are much wider than the attained values. They hold, and the "
    "true ones lie between the two. That is usual near instability, or far past yield.",
    "M too small": "{which}: M = {big_m:g} is too small. The paper's MILP cuts off states that are admissible, so "
    "the wider bounds of the enclosure are given in place of its optimum. Raise M, or use the tight formulation.",
}


class SearchWarnings:
    """`big_m` is the M that the user gave, if any."""

    def __init__(self, sweep: Sweep, big_m: float | None) -> None:
        self.sweep, self.big_m = sweep, big_m
        self._flagged: dict[str, set[int]] = defaultdict(set)
        self._collapses: dict[tuple[str, str], set[int]] = defaultdict(set)
        self._of_encoding = EncodingWarnings(sweep.problem.structure)
        self._causes: set[str] = set()
        self._sufficient_m: dict[int, float] = {}

    def add(self, index: int, bound: Bound, finished: Finished) -> None:
        """`index` is that of the bound in the result."""
        status = bound.status
        self._of_encoding.add(index, finished)
        if bound.collapse is not None and abs(bound.collapse[0] or bound.collapse[1]) <= NEAR * abs(bound.load_factor):
            weakest, strongest = bound.collapse
            self._collapses["" if weakest is None else f"{weakest:.4g}", f"{strongest:.4g}"].add(index)
        slight = {"stalled": SLIGHT * self.sweep.method.gap, "relaxed": SLIGHT_IN_SECOND_ORDER}
        for extreme in (finished.lowest, finished.highest):
            self._causes.update(extreme.failures)
            for flag in _flags(extreme):
                if flag not in slight or not _within(bound, slight[flag]):
                    self._flagged[flag].add(index)
        if status in ("unbounded", "infeasible"):
            self._flagged[status].add(index)
        paper, box = self.sweep.method.formulation, finished.case.enclosure.box
        if isinstance(paper, PaperFormulation) and finished.load not in self._sufficient_m and not box.empty:
            self._sufficient_m[finished.load] = PaperMilp(self.sweep.problem, paper.rows, paper.big_m).sufficient_m(box)

    def warnings(self, name_bounds: Callable[[Collection[int]], str]) -> list[str]:
        causes = "; ".join(sorted(self._causes)[:CAUSES_NAMED])
        warnings = self._of_encoding.warnings(name_bounds) + [
            text.format(which=name_bounds(self._flagged[flag]), big_m=self.big_m, causes=causes)
            for flag, text in WARNINGS.items()
            if self._flagged[flag]
        ]
        for (weakest, strongest), which in self._collapses.items():
            collapses = f"between load factors {weakest} and" if weakest else "at a load factor of at most"
            warnings.append(
                f"{name_bounds(which)}: by limit analysis the structure collapses {collapses} {strongest}, "
                "depending on where in their bands the members are."
            )
        if isinstance(self.sweep.method.formulation, PaperFormulation):
            proof = proved_m(max(self._sufficient_m.values(), default=math.inf))
            warnings.append(
                f"The bounds of the paper formulation hold only if M = {self.big_m:g} is large enough. Here {proof}."
            )
        elif self.big_m is not None:
            warnings.append("M is ignored: only the paper formulation has one.")
        return warnings


def proved_m(sufficient: float) -> str:
    return f"M = {math.ceil(sufficient):,} or more is proved to be" if sufficient < math.inf else "no M is proved to be"


def _within(bound: Bound, gap: float) -> bool:
    return bound.gap is not None and bound.gap <= gap


def _flags(extreme: Extreme) -> list[str]:
    flags = ["solver failed"] if extreme.failures else []
    if extreme.status == "bounded":
        flags.append(extreme.caveat or ("stopped" if math.isfinite(extreme.bound) else "no box"))
    return flags
