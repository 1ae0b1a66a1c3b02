"""Replay: one solve for each specimen, with that specimen's curve in every member.

If a structure is made from one lot, and lots are independent draws from the population that the specimens came from,
the n responses are an independent sample of the response itself. The share of all such structures whose response lies
between the least and the greatest of them then has the distribution Beta(n − 1, 2), whatever the population (Wilks'
tolerance interval; ties can only raise the share). So that share is at least R with the confidence

    1 − n Rⁿ⁻¹ + (n − 1) Rⁿ.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from ddbound.arrays import Ints
from ddbound.material.statistics.trials import Trials
from ddbound.material.words import percent, round_down
from ddbound.rivals.methods import SAMPLED
from ddbound.rivals.repeated_solves import (
    CurveTable,
    Solves,
    scattering_without_specimens,
    solve_each,
    specimen_table,
    warnings_about,
)
from ddbound.rivals.study import Outcome, Setting, Study
from ddbound.structure import Loading

NOT_WHOLE = (
    " Nothing is guaranteed at a load where the result is only a sampled range, because a solve left the tested "
    "strains, found no equilibrium or was not made."
)


def replay(study: Study) -> Outcome:
    table = specimen_table(study)
    choices = one_lot_each(study, table, study.structure.point_materials)
    solved = [(loading, solve_each(study, loading, table, choices)) for loading in study.model.loadings()]
    return replay_outcome(study, solved, warnings_about(study, table, solved))


def replay_outcome(study: Setting, solved: Sequence[tuple[Loading, Solves]], warnings: Sequence[str]) -> Outcome:
    independent = min(len(specimens.curves) for specimens in study.specimens.values())
    confidence = float(study.model.guarantee.confidence)
    reliability = range_reliability(independent, confidence, _paid_for(study))
    obstacle = _obstacle(study, independent)
    estimates = []
    for loading, solves in solved:
        for estimate in study.estimates("replay", loading, solves.answers(len(study.reported))):
            if solves.whole and obstacle is None:
                estimates.append(replace(estimate, reliability=reliability, confidence=confidence))
            else:
                estimates.append(replace(estimate, kind=SAMPLED))

    if obstacle is not None:
        statement = f"None, because {obstacle}."
    elif not any(solves.whole for _, solves in solved):
        statement = "None." + NOT_WHOLE
    else:
        statement = _statement(study, independent, reliability, confidence)
        statement += "" if all(solves.whole for _, solves in solved) else NOT_WHOLE
    return Outcome(estimates, warnings, statement)


def range_reliability(count: int, confidence: float, excluded: int = 0) -> float:
    """The share of a population that lies between the extremes of `count` independent draws, at this confidence.

    The draws are those that remain once the `excluded` are gone.

    >>> round(range_reliability(38, 0.9), 3), round(range_reliability(93, 0.95), 3)
    (0.901, 0.95)
    """
    return Trials(count + excluded, excluded).both_ends(confidence)


def _paid_for(study: Setting) -> int:
    """Excluded specimens count against a guarantee on the response. With another scope they are faulty tests."""
    excluded = sum(specimens.excluded for specimens in study.specimens.values())
    return excluded if study.model.guarantee.scope == "response" else 0


def one_lot_each(study: Setting, table: CurveTable, materials: Sequence[str]) -> list[Ints]:
    """As many structures as the best tested material has specimens. The other materials repeat theirs.

    Each material takes its specimens in a random order of its own, so the structures are independent until the first
    repeat, and those after it can only widen the range. Materials with the same curves get the same order: they
    are one lot. A structure has a row of `table` for each of `materials`.
    """
    count = max(len(rows) for rows in table.rows.values())
    orders = dict(table.rows)
    for name, specimens in study.specimens.items():
        rng = np.random.default_rng([int(study.model.guarantee.seed), specimens.fingerprint])
        orders[name] = rng.permutation(table.rows[name])
    by_point = np.array([np.resize(orders[name], count) for name in materials])
    return list(by_point.T)


def _obstacle(study: Setting, independent: int) -> str | None:
    """Why the solves are no independent sample of the response."""
    if independent < 2:
        return "a material has only one specimen"
    if (excluded := _paid_for(study)) and (len(study.specimens) > 1 or independent < excluded + 2):
        return "specimens are excluded, and the others do not make up for them"
    if names := scattering_without_specimens(study):
        return f"the scatter of materials.{names[0]} is left out"
    for (name, one), (other_name, other) in combinations(study.specimens.items(), 2):
        if one.files & other.files and one.fingerprint != other.fingerprint:
            return f"materials.{name} and materials.{other_name} share a test file, and may not be independent"
    return None


def _statement(study: Setting, independent: int, reliability: float, confidence: float) -> str:
    lots = len({specimens.fingerprint for specimens in study.specimens.values()})
    alike = f"all its {study.nouns.part}s{' of one material' * (len(study.bands) > 1)} follow"
    several = (
        f" The materials are taken to be independent, and the least tested one has {independent:,} specimens."
        if lots > 1
        else ""
    )
    left_out = ""
    if any(specimens.excluded for specimens in study.specimens.values()):
        left_out = f" Excluded specimens {'count against it' if _paid_for(study) else 'are taken as faulty tests'}."
    return (
        f"With {percent(confidence)} confidence, the response of a new {study.nouns.whole} lies in the range with "
        f"probability at least {percent(round_down(reliability))}, if {alike} one curve, and that curve and the tested "
        "ones are independent draws from one population. This holds for each quantity and load by itself."
        f"{several}{left_out}"
    )
