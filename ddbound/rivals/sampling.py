"""Sampling: many solves, each with a specimen drawn at random for every member."""

from collections.abc import Iterator

import numpy as np

from ddbound.arrays import Ints
from ddbound.rivals.repeated_solves import CurveTable, solve_each, specimen_table, warnings_about
from ddbound.rivals.study import Outcome, Study

DRAWS = 200  # their range holds 98 % of the structures that the specimens can make, with 90 % confidence


def sampling(study: Study) -> Outcome:
    table = specimen_table(study)
    solved = [(loading, solve_each(study, loading, table, _drawn(study, table))) for loading in study.model.loadings()]
    estimates = []
    for loading, solves in solved:
        estimates += study.estimates("sampling", loading, solves.answers(len(study.quantities.names)))
    return Outcome(estimates, warnings_about(study, table, solved))


def _drawn(study: Study, table: CurveTable) -> Iterator[Ints]:
    """The same structures for every load. The fibres or modes of one member and one material share a specimen."""
    structure = study.structure
    parts: dict[tuple[str, str], int] = {}
    part_of_point = [
        parts.setdefault((member, material), len(parts))
        for (member, _), material in zip(structure.points, structure.point_materials, strict=True)
    ]
    first, count = np.transpose([(table.rows[material][0], len(table.rows[material])) for _, material in parts])
    rng = np.random.default_rng(int(study.model.guarantee.seed))
    for _ in range(study.draws):
        yield (first + rng.integers(count))[part_of_point]
