"""Every figure by name. Those of the paper come first, in its order."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from paper_figures import big_m, concepts, confidence, cost, examples, stresses
from paper_figures.canvas import Drawing


@dataclass(frozen=True)
class Entry:
    """`number` is the figure's number in the paper."""

    name: str
    number: int | None
    draw: Callable[[], Drawing]

    @property
    def stem(self) -> str:
        return self.name if self.number is None else f"{self.number:02}-{self.name}"

    @property
    def summary(self) -> str:
        return str(getattr(self.draw, "func", self.draw).__doc__)


def _of(example: str, *kinds: Callable[[str], Drawing]) -> dict[str, Callable[[], Drawing]]:
    return {f"{example}-{kind.__name__}": partial(kind, example) for kind in kinds}


_PAPERS: dict[str, Callable[[], Drawing]] = {
    "sets": concepts.sets,
    "procedure": concepts.procedure,
    "segments": concepts.segments,
    "border": concepts.border,
    "cases": concepts.cases,
    **_of("truss", examples.structure, examples.data, examples.fit, examples.load, examples.states),
    "truss-stresses": stresses.all_members,
    "truss-sweeps": stresses.sweeps,
    **_of("frame", examples.structure, examples.data, examples.fit, examples.load, examples.states),
    **_of("cable-strut", examples.structure, examples.data, examples.load, examples.states),
    "cable-strut-cost": cost.cable_strut,
}
_OURS = {
    "confidence": confidence.promised_and_reached,
    "scaling": cost.scaling,
    "big-m": big_m.wrong_m,
    "truss": examples.overview,
}
FIGURES = (
    *(Entry(name, number, draw) for number, (name, draw) in enumerate(_PAPERS.items(), start=1)),
    *(Entry(name, None, draw) for name, draw in _OURS.items()),
)
