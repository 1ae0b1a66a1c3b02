"""Random small problems against enumeration: `python -m tests.bounds.campaign [COUNT [FIRST_SEED]]`."""

import sys
from collections import Counter
from contextlib import closing
from dataclasses import replace

import numpy as np

import ddbound
from ddbound.analysis.collector import ResultCollector
from ddbound.analysis.options import Options
from ddbound.analysis.problem import pose
from ddbound.bounds.budget import Budget
from ddbound.bounds.presolve.condensation import condense
from ddbound.bounds.presolve.enclosure import Enclosure
from ddbound.bounds.presolve.work_box import work_box
from ddbound.bounds.relaxation.certificate import Centre
from ddbound.bounds.settings import DEFAULTS
from ddbound.extremes.refinement import Effort, Refinement, relax_sides, search_locally
from ddbound.extremes.side import Side
from ddbound.extremes.sweep import Finished
from ddbound.formulations import ENCODINGS
from ddbound.solvers.settings import BACK_END_NAMES
from ddbound.solvers.solver import Solver
from ddbound.testing import OracleFailed, enumerated_bounds
from tests.bounds.problems import EVERY_KIND, random_model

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


def solve(model, options, solver, settings=DEFAULTS):
    """`analyze`, but on a solver whose process outlives the call."""
    posed = pose(model, options)
    posed = replace(posed, sweep=replace(posed.sweep, method=replace(posed.sweep.method, settings=settings)))
    collector = ResultCollector(posed, options.settings())
    collector.add(*posed.sweep.bound(0, posed.sweep.prepare(0), range(1), solver))
    return collector.result()


def relax_only(model):
    """The result that a large structure would get: from the relaxation and its tightening, with no branching."""
    posed = pose(model, Options())
    problem, load, objective = posed.sweep.problem_at(0), posed.sweep.loads[0].factor, posed.sweep.objective(0, 0)
    case = posed.sweep.prepare(0)
    solution = None if case.reference is None else case.reference.solution
    box = problem.regions.domain
    if problem.monotone is not None:
        centre = Centre(problem, load, solution)
        box = box.meet(work_box(problem.structure.volumes, problem.monotone, centre.strain, centre.stress))
    enclosure = Enclosure(box if not box.empty else problem.regions.domain, np.arange(len(problem.kinds)))
    sides = [Side.of(condense(problem, load, enclosure), q, case.reference) for q in (-objective, objective)]
    search_locally([sides], Budget())
    centre, budget = Centre(problem, load, solution), Budget.of(steps=400)
    influence = relax_sides(centre, enclosure.box, [sides], 1e-9, budget)
    Refinement(centre, enclosure, [sides], Effort(1e-9, weight=1e9), influence).run(budget)
    collector = ResultCollector(posed, {})
    collector.add(Finished(0, 0, case, *(side.extreme(0) for side in sides)))
    result = collector.result()
    # A bound that a checked state contradicts would be withdrawn, and that must not hide a wrong proof.
    lower, upper = -sides[0].bound, sides[1].bound
    if result.bounds[0].status == "infeasible" or not np.isfinite([lower, upper]).all():
        return result
    return replace(result, bounds=(replace(result.bounds[0], lower=lower, upper=upper),))


def natural_size(model, result):
    """A size for the quantity that stays sensible when its value is zero."""
    bands = result.bands.values()
    stress, span = max(np.abs(band.stress).max() for band in bands), np.abs(list(model.nodes.values())).max()
    if "stress" in result.bounds[0].quantity:
        return stress
    if result.bounds[0].quantity.endswith("mz"):
        return stress * ddbound.assemble(model).volumes.max()
    return span * min(np.abs(band.tested).max() for band in bands)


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


def main(count=2800, first=0):
    """Every problem is solved by the default method, by the relaxation alone, and by one of the others in turn."""
    verdicts, statuses = Counter(), Counter()
    with closing(Solver("cbc")) as cbc, closing(Solver("highs")) as highs:
        for number in range(first, first + count):
            seed, kind = number // len(EVERY_KIND), EVERY_KIND[number % len(EVERY_KIND)]
            model = random_model(kind, seed)
            try:
                exact = enumerated_bounds(model, model.materials)
            except OracleFailed as failure:
                print(kind, seed, "oracle failed:", failure, flush=True)
                statuses["oracle failed"] += 1
                continue
            statuses["infeasible" if exact is None else "finite" if np.isfinite(exact).all() else "unbounded"] += 1
            for name in ("tight", "relaxation alone", list(EVERY_METHOD)[1 + seed % (len(EVERY_METHOD) - 1)]):
                options = EVERY_METHOD.get(name)
                solver = highs if options and options.solver == "highs" else cbc
                result = relax_only(model) if options is None else solve(model, options, solver)
                verdict = judge(model, result, exact)
                verdicts[name, verdict] += 1
                if verdict.isupper() or (verdict == "wider" and name in METHODS):
                    b = result.bounds[0]
                    print(kind, seed, name, verdict, b.status, (b.lower, b.upper), b.attained, exact, flush=True)
    print(f"\n{count} problems: {dict(statuses)}\n\n| Method | Verdict | Problems |\n|---|---|---|")
    for (name, verdict), times in sorted(verdicts.items()):
        print(f"| {name} | {verdict} | {times} |")
    return int(any(verdict.isupper() for _, verdict in verdicts))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
