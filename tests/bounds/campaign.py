"""Random small problems against enumeration: `python -m tests.bounds.campaign [COUNT [FIRST_SEED]]`."""

import sys
from collections import Counter
from contextlib import closing

import numpy as np

from ddbound.analysis.collector import ResultCollector
from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose
from ddbound.formulations import ENCODINGS
from ddbound.solvers.settings import BACK_END_NAMES
from ddbound.solvers.solver import Solver
from ddbound.testing import OracleFailed, enumerated_bounds
from tests.bounds.problems import KINDS, random_model

METHODS = {
    "tight": Options(),
    "tight, HiGHS": Options(solver="highs"),
    "tight, CBC alone": Options(solver_only=True),
    "tight, HiGHS alone": Options(solver="highs", solver_only=True),
    "paper, CBC": Options("paper", big_m=1e4),
    "paper, HiGHS": Options("paper", big_m=1e4, solver="highs"),
}
# The suite tries these in tests/formulations, and the campaign takes them in turn with the others.
EVERY_METHOD = METHODS | {
    f"{name}, {back_end}{'' if enclosure else ', no enclosure'}": Options(name, solver=solver, enclosure=enclosure)
    for name in ENCODINGS
    for solver, back_end in BACK_END_NAMES.items()
    for enclosure in (True, False)
}
EVERY_METHOD["paper, CBC, enclosure"] = Options("paper", big_m=1e4, enclosure=True)


def solve(model, options, solver):
    """`analyze`, but on a solver whose process outlives the call."""
    posed = pose(model, options)
    collector = ResultCollector(posed, options.settings())
    collector.add(*posed.sweep.bound(0, posed.sweep.prepare(0), range(1), solver))
    return collector.result()


def natural_size(model, result):
    """A size for the quantity that stays sensible when its value is zero."""
    bands = result.bands.values()
    if result.bounds[0].quantity.endswith("stress"):
        return max(np.abs(band.stress).max() for band in bands)
    return np.abs(list(model.nodes.values())).max() * min(np.abs(band.tested).max() for band in bands)


def judge(model, result, exact):
    """ "equal", "wider" (conservative, and said to be), or what is wrong."""
    bound = result.bounds[0]
    if exact is None or bound.status == "infeasible":
        if bound.status == "bounded" and bound.attained == (None, None):
            return "wider"
        return "equal" if exact is None and bound.status == "infeasible" else "WRONG STATUS"
    size = max([1e-2 * natural_size(model, result), *(abs(value) for value in exact if np.isfinite(value))])
    lower, upper = -np.inf if bound.lower is None else bound.lower, np.inf if bound.upper is None else bound.upper
    if lower > exact[0] + 1e-7 * size or upper < exact[1] - 1e-7 * size:
        return "TOO NARROW"
    if any(
        not exact[0] - 1e-6 * size <= value <= exact[1] + 1e-6 * size for value in bound.attained if value is not None
    ):
        return "NOT ATTAINABLE"
    if bound.status == "bounded":
        return "wider, M too small" if any("is too small" in warning for warning in result.warnings) else "wider"
    if (bound.status == "unbounded") == np.isfinite(exact).all():
        return "WRONG STATUS"
    return "equal" if np.allclose([lower, upper], exact, rtol=0, atol=1e-6 * size) else "NOT OPTIMAL"


def main(count=6000, first=0):
    """Every problem is solved by the default method, and by one of the others in turn."""
    verdicts, statuses = Counter(), Counter()
    with closing(Solver("cbc")) as cbc, closing(Solver("highs")) as highs:
        for number in range(first, first + count):
            seed, kind = number // len(KINDS), KINDS[number % len(KINDS)]
            model = random_model(kind, seed)
            try:
                exact = enumerated_bounds(model, model.materials)
            except OracleFailed as failure:
                print(kind, seed, "oracle failed:", failure, flush=True)
                statuses["oracle failed"] += 1
                continue
            statuses["infeasible" if exact is None else "finite" if np.isfinite(exact).all() else "unbounded"] += 1
            for name in ("tight", list(EVERY_METHOD)[1 + seed % (len(EVERY_METHOD) - 1)]):
                options = EVERY_METHOD[name]
                result = solve(model, options, cbc if options.solver == "cbc" else highs)
                verdict = judge(model, result, exact)
                verdicts[name, verdict] += 1
                if verdict not in ("equal", "wider, M too small"):
                    b = result.bounds[0]
                    print(kind, seed, name, verdict, b.status, (b.lower, b.upper), b.attained, exact, flush=True)
    print(f"\n{count} problems: {dict(statuses)}\n\n| Method | CheckedAnswer | Problems |\n|---|---|---|")
    for (name, verdict), times in sorted(verdicts.items()):
        print(f"| {name} | {verdict} | {times} |")
    return int(any(verdict.isupper() for _, verdict in verdicts))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
