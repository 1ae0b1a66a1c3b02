"""Medium problems under random short limits: `python -m tests.bounds.stopped_campaign [COUNT [FIRST_SEED]]`.

They are too large to enumerate. Every interval must hold the states that a full search attains, and those of a plain
adjoint search that shares no code with ddbound.bounds.
"""

import sys
from collections import Counter
from contextlib import closing

import numpy as np

import ddbound
from ddbound.analysis.options import Options
from ddbound.solvers.solver import Solver
from ddbound.structure import resolve_quantities
from tests.bounds.campaign import natural_size, solve
from tests.bounds.problems import medium_model

STOPPED = {
    "tight": {},
    "CBC alone": {"solver_only": True},
    "HiGHS alone": {"solver_only": True, "solver": "highs"},
    "paper, CBC": {"formulation": "paper", "big_m": 1e4},
    "paper, HiGHS": {"formulation": "paper", "big_m": 1e4, "solver": "highs"},
}


def adjoint_search(model, sign, moves=20):
    """The greatest sign × quantity that is met on moving every bar to the edge that the adjoint picks."""
    s, band = ddbound.assemble(model), model.materials["m"]
    asked, L, N = resolve_quantities(model, s, model.quantities), s.L.toarray(), s.N.toarray()
    on_u, on_stress = (sign * matrix.toarray()[0] for matrix in (asked.on_displacements, asked.on_stresses))
    shares, u, best = np.full(len(L), 0.5), np.zeros(len(s.f)), -np.inf
    least_slope = 1e-3 * band.law.slopes.max()
    for _ in range(moves):
        for _ in range(200):
            strain = L @ u + s.initial_strain
            stress = (1 - shares) * band.lower(strain) + shares * band.upper(strain)
            low, high = (edge.slopes[np.searchsorted(edge.x, strain)] for edge in (band.lower, band.upper))
            moduli, unbalanced = np.maximum((1 - shares) * low + shares * high, least_slope), s.f - N @ stress
            if abs(unbalanced).max() < 1e-10 * abs(s.f).max():
                break
            step = np.linalg.solve(N @ (moduli[:, None] * L), unbalanced)
            u = u + step * min(1, np.ptp(band.tested) / 20 / abs(L @ step).max())
        else:
            break
        if band.domain[0] <= strain.min() and strain.max() <= band.domain[1]:
            best = max(best, on_u @ u + on_stress @ stress + sign * (asked.constant[0] + asked.per_load[0]))
        adjoint = np.linalg.solve(N @ (moduli[:, None] * L), on_u + L.T @ (moduli * on_stress))
        shares = (on_stress - s.volumes * (L @ adjoint) > 0).astype(float)
    return best


def holds(bound, least, most, size):
    if bound.status == "infeasible":
        return least > most
    slack = 1e-6 * size
    return (bound.lower is None or bound.lower <= least + slack) and (
        bound.upper is None or most - slack <= bound.upper
    )


def random_limit(rng):
    if rng.random() < 0.5:
        return {"work_limit": int(10 ** rng.uniform(0, 2.5))}
    return {"time_limit": 10 ** rng.uniform(-2, 0.3)}


def main(count=150, first=0):
    verdicts, searches = Counter(), Counter()
    with closing(Solver("cbc")) as cbc, closing(Solver("highs")) as highs:
        for seed in range(first, first + count):
            model, rng = medium_model(seed), np.random.default_rng(seed)
            result = solve(model, Options(time_limit=10), cbc)
            full, size = result.bounds[0], natural_size(model, result)
            searches[full.status] += 1
            plain = -adjoint_search(model, -1), adjoint_search(model, 1)
            own = [limit if x is None else x for x, limit in zip(full.attained, (np.inf, -np.inf), strict=True)]
            least, most = min(own[0], plain[0]), max(own[1], plain[1])
            runs = {"tight, 10 s": full}
            for name in ("tight", list(STOPPED)[1 + seed % (len(STOPPED) - 1)]):
                options = Options(**STOPPED[name], **random_limit(rng))
                runs[name] = solve(model, options, highs if options.solver == "highs" else cbc).bounds[0]
            if full.status != "unbounded" and not np.allclose([least, most], own, rtol=0, atol=1e-6 * size):
                searches["beaten by the plain search"] += 1
                print(seed, "plain search:", plain, full, flush=True)
            for name, bound in runs.items():
                verdict = "holds" if holds(bound, least, most, size) else "TOO NARROW"
                verdicts[name, "stopped" if any(bound.stopped) else "ended by itself", verdict] += 1
                if verdict.isupper():
                    print(seed, name, verdict, bound, (least, most), flush=True)
    print(f"\n{count} problems: {dict(searches)}\n\n| Method | Run | Verdict | Problems |\n|---|---|---|---|")
    for key, times in sorted(verdicts.items()):
        print(f"| {' | '.join(key)} | {times} |")
    return int(any(key[-1].isupper() for key in verdicts))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
