"""Random bodies with random curves in their bands: `python -m tests.continuum.campaign [COUNT [FIRST_SEED]]`."""

import sys
from collections import Counter
from typing import NamedTuple

import numpy as np

import ddbound
from ddbound.analysis.continuum.problem import pose_body
from ddbound.analysis.options import Options
from tests.continuum.plain_solver import PlainBody, Points, respond
from tests.continuum.random_bodies import random_body

METHODS = ({}, {"gap": 0.001}, {}, {"work_limit": 30}, {"gap": 0.0, "work_limit": 2000})
ROUNDING = 1e-7  # of the terms of a quantity


class Trial(NamedTuple):
    """`reached` has the share of the width of each bound that the trial's own states span."""

    faults: list[str]
    states: int
    reached: list[float]


class Choices:
    """The first share of a point places its modulus in its range, and the others place the knots of its curve."""

    def __init__(self, posed):
        names, kinds = posed.body.mesh.material_names, posed.body.point_materials
        self.bands, self.kinds = [posed.calibration.bands[name] for name in names], kinds
        knots = np.unique(np.concatenate([edge.x for band in self.bands for edge in (band.lower, band.upper)]))
        knots = knots[knots > 1e-9]
        self.strains = np.unique([0, *knots, *np.geomspace(1e-5, 1e2, 15)])
        self.strains = self.strains[np.diff(self.strains, prepend=-1) > 1e-9]
        self.lower, self.upper, law = (
            np.array([getattr(band, edge)(self.strains) for band in self.bands])[kinds]
            for edge in ("lower", "upper", "law")
        )
        self.lower = np.maximum(self.lower, 1e-3 * abs(law))
        self.moduli = np.array([band.moduli for band in posed.sweep.sets.bands])[kinds].T
        self.poisson = np.array([posed.model.poisson(name) for name in names])[kinds]

    def points(self, shares):
        stresses = (self.lower + shares[:, 1:] * (self.upper - self.lower)) * (self.strains > 0)
        moduli = self.moduli[0] + shares[:, 0] * (self.moduli[1] - self.moduli[0])
        steepest = 0.95 * 3 * moduli / (1 - 2 * self.poisson)  # beyond which the deviator would shrink as it is pulled
        ramp = np.outer(steepest, self.strains)
        stresses = np.minimum.accumulate(stresses - ramp, axis=1) + ramp
        return Points(np.tile(self.strains, (len(shares), 1)), stresses, moduli, self.poisson)

    def admit(self, response):
        for kind, band in enumerate(self.bands):
            strain, stress = response.tensile_strain[self.kinds == kind], response.von_mises[self.kinds == kind]
            outside = np.maximum(band.lower(strain) - stress, stress - band.upper(strain))
            if outside.max() > 1e-10 * response.von_mises.max() or strain.max() > band.domain[1] or stress.min() < 0:
                return False
        return True


class Search:
    """Every admissible state that it passes counts for every quantity."""

    def __init__(self, posed, rng):
        self.plain, self.choices, self.rng = PlainBody(posed.body, posed.loadings[0]), Choices(posed), rng
        self.objectives = [posed.sweep.objective(quantity, 0) for quantity in range(len(posed.quantities.names))]
        self.values, self.sizes = [], np.zeros(len(self.objectives))

    def visit(self, shares, start=None):
        if (solution := self.plain.solve(self.choices.points(shares), start)) is None:
            return None
        u, response = solution
        rows = (response.stress @ self.plain.to_rows.T).ravel()
        values = np.array([objective(u, rows) for objective in self.objectives])
        if self.choices.admit(response):
            self.values.append(values)
            everywhere = [np.full_like(own, abs(own).max()) for own in (u, rows)]
            self.sizes = np.maximum(self.sizes, [objective.terms(*everywhere) for objective in self.objectives])
        return u, response, values

    def random_shares(self):
        count, knots = len(self.choices.kinds), len(self.choices.strains)
        if self.rng.random() < 0.5:
            return self.rng.integers(0, 2, (count, 2)).astype(float)
        return np.clip(self.rng.random((count, 1)) + self.rng.normal(0, 0.1, (count, 1 + knots)).cumsum(axis=1), 0, 1)

    def climb(self, quantity, sign, shares, rounds):
        """Each point goes to the edge that the adjoint favours. After a loss, only a random few of them do."""
        best, share_moved = self.visit(shares), 1.0
        for _ in range(rounds if best else 0):
            wanted = (sign * self._gains(quantity, shares, *best[:2]) > 0).astype(float)
            if (wanted == shares).all():
                wanted = np.where(self.rng.random(shares.shape) < 2 / shares.size, 1 - shares, shares)
            tried = np.where(self.rng.random(shares.shape) < share_moved, wanted, shares)
            found = self.visit(tried, best[0])
            if found and sign * found[2][quantity] >= sign * best[2][quantity]:
                best, shares = found, tried
            else:
                share_moved /= 2

    def _gains(self, quantity, shares, u, response):
        plain, strain = self.plain, self.plain.strain(u)
        strain_rows = np.linalg.solve(plain.to_tensor, strain.T).T.ravel()
        linear = self.objectives[quantity].near(strain_rows, (response.stress @ plain.to_rows.T).ravel())
        changes = [respond(self.choices.points(shares + step), strain).stress for step in 1e-5 * np.eye(2)]
        return np.einsum("pi,kpi->pk", plain.sensitivity(response, linear), changes - response.stress)


def try_body(seed, restarts=2, rounds=6):
    model, rng = random_body(seed), np.random.default_rng(seed)
    search, count = Search(posed := pose_body(model, Options()), rng), len(posed.body.places)
    for shares in [*(np.full((count, 2), share) for share in (0, 0.5, 1)), *(search.random_shares() for _ in range(6))]:
        search.visit(shares)
    for quantity in range(len(search.objectives)):
        for sign in (-1, 1):
            for restart in range(restarts):
                search.climb(quantity, sign, rng.random((count, 2)) if restart else np.full((count, 2), 0.5), rounds)
    if not search.values:
        return Trial([], 0, [])
    faults, reached = [], []
    bounds = ddbound.analyze(model, **METHODS[seed % len(METHODS)]).bounds
    for bound, values, size in zip(bounds, np.transpose(search.values), search.sizes, strict=True):
        lower, upper = -np.inf if bound.lower is None else bound.lower, np.inf if bound.upper is None else bound.upper
        if bound.status == "infeasible" or max(lower - values.min(), values.max() - upper) > ROUNDING * size:
            faults.append(
                f"seed {seed} ({model.title}), {bound.quantity}: {bound.status} in [{lower}, {upper}], but states "
                f"reach [{values.min()}, {values.max()}]"
            )
        elif upper - lower > 100 * ROUNDING * size:
            reached.append(float(np.ptp(values) / (upper - lower)))
    return Trial(faults, len(search.values), reached)


def main(count=300, first=0):
    tally, reached = Counter(), []
    for seed in range(first, first + count):
        try:
            trial = try_body(seed)
        except ddbound.InputError as error:
            print(f"seed {seed} was refused: {error}", flush=True)
            tally["refused"] += 1
            continue
        for fault in trial.faults:
            print(fault, flush=True)
        tally.update({"bodies with a state": trial.states > 0, "states": trial.states, "faults": len(trial.faults)})
        reached += trial.reached
    print(dict(tally), f"{len(reached)} bounds, of which {reached.count(0.0)} are not finite")
    print("share of the width that the states span, by deciles:", np.quantile(reached, np.linspace(0, 1, 11)).round(3))
    return tally["faults"]


if __name__ == "__main__":
    sys.exit(bool(main(*map(int, sys.argv[1:]))))
