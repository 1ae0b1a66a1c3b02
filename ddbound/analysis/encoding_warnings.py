"""What a user must be told about an encoding whose bound is not given."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection

from ddbound.analysis.milp_names import point_labels
from ddbound.bounds.mechanics.stiffness import Matrices
from ddbound.extremes.audit import Finding
from ddbound.extremes.encoded import EncodedExtreme
from ddbound.extremes.strain_range import NO_RANGE
from ddbound.extremes.sweep import Finished

INSTEAD = "The bounds given are those of the tight formulation"
CHECK = "ddbound.testing.check_encoding looks for a small example"

FINDINGS = {
    "cuts off": "the encoding is wrong: it cuts off admissible points of the band{place}, so its bound can be too "
    "narrow",
    "lets in": "the encoding is wrong: it lets in a state that is not admissible, with a point outside the band{place}",
    "unconfirmed": "the encoding's bound could not be confirmed. The encoding was not proved to hold all of each "
    "band, and the tight formulation did not close its gap",
    "no range": f"the encoding was not used: {NO_RANGE}",
}
REMEDIES = {"cuts off": CHECK, "lets in": CHECK, "unconfirmed": "A higher limit on time or work may confirm it"}


def describe(finding: Finding, structure: Matrices) -> str:
    place = ""
    if finding.place is not None:
        point, strain, stress = finding.place
        place = f" (strain {strain:.6g} and stress {stress:.6g}, in {point_labels(structure)[point]})"
    return FINDINGS[finding.kind].format(place=place)


class EncodingWarnings:
    """One warning for each kind of finding, with the example from the first bound that has it."""

    def __init__(self, structure: Matrices) -> None:
        self._structure = structure
        self._found: dict[str, dict[int, Finding]] = defaultdict(dict)

    def add(self, index: int, finished: Finished) -> None:
        for extreme in (finished.lowest, finished.highest):
            if isinstance(extreme, EncodedExtreme) and extreme.finding is not None:
                self._found[extreme.finding.kind].setdefault(index, extreme.finding)

    def warnings(self, name_bounds: Callable[[Collection[int]], str]) -> list[str]:
        warnings = []
        for kind, found in sorted(self._found.items()):
            sentences = [describe(found[min(found)], self._structure), INSTEAD, REMEDIES.get(kind)]
            warnings.append(f"{name_bounds(found)}: {'. '.join(filter(None, sentences))}.")
        return warnings
