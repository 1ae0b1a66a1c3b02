"""Choosing the stations and layers of fibre beams.

The cost of the bounds grows with the number of fibres, and no one mesh is both cheap and right. A coarse one is exact
for a member that stays elastic. For the members that yield, the reference solution is found on a very fine mesh, and
the coarsest mesh that agrees with it is taken.
"""

from __future__ import annotations

import contextlib
import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ddbound.analysis.displaced import DisplacedModel
from ddbound.analysis.mesh.errors import OF_WIDTH
from ddbound.arrays import Floats
from ddbound.bounds.geometry.regions import Region
from ddbound.bounds.mechanics.equilibrium import Solution, newton
from ddbound.bounds.problem import Problem
from ddbound.bounds.second_order.path import follow
from ddbound.errors import InputError
from ddbound.polyline import Polyline
from ddbound.structure import (
    Loading,
    Model,
    Quantities,
    Role,
    Structure,
    asked_quantities,
    assemble,
    element_type,
    resolve_quantities,
)
from ddbound.structure.model.axes import FORCE_ALONG, TRANSLATIONS
from ddbound.structure.model.fibres import SIDES, divide
from ddbound.structure.model.member import MOST_DIVISIONS


class Mesh(NamedTuple):
    stations: int
    layers: int


# Fewer stations or layers than the first are exact for a linear law too, but can make some bounds a fifth too narrow.
LADDER = [Mesh(7, 4), Mesh(9, 8), Mesh(11, 8), Mesh(13, 12), Mesh(15, 12), Mesh(17, 12), Mesh(21, 16)]
LADDER += [Mesh(25, 16), Mesh(31, 16), Mesh(39, 24), Mesh(49, 24), Mesh(61, 32)]
# What they are compared with: the first of these that fits. A yield plateau makes the curvature jump, and needs many.
FINE = [Mesh(99, 40), Mesh(71, 24), Mesh(45, 16), Mesh(29, 16), Mesh(19, 12), Mesh(13, 8)]
MOST_FINE_POINTS = 100_000  # a larger fine mesh would take longer than the bounds
CURVED = 0.01  # a law that strays from a line by this share of the range of stress needs more than the coarsest mesh
BETWEEN_STATIONS = 1.15  # how much higher the strain may peak between the stations of the coarsest mesh
MOST_WEAKENING = 0.3  # the bounds of a wider band dwarf any error of the mesh
# An error is measured against the value itself, but at least against these shares of the largest value of the same
# component, and of the largest displacement or force of any kind.
OF_COMPONENT, OF_KIND = 0.2, 0.02
OF_PEAK_STRAIN = 2.0  # and that of a strain against this multiple of the largest, for it converges more slowly
OF_HALF_WIDTH = 0.1  # at the weak edge of the bands, this share of the response's own change is allowed
# The strain in a plastic hinge grows without end as the mesh is refined, so it is pursued for only so many rungs.
RUNGS_FOR_STRAINS = 4
OF_A_FIBRE = re.compile(r"\.(stress|strain)_(top|bottom|left|right|outer|part)")


class _Trial(NamedTuple):
    """A load at which meshes are compared. One that is `raised_from` another stands for the weak edge of the bands."""

    loading: Loading
    tolerance: float
    raised_from: Loading | None = None


class _Agreement(IntEnum):
    NONE = 0
    BUT_FOR_STRAINS = 1
    FULL = 2


class _Meshed:
    """The model with one mesh, and its reference solutions. Meshes are compared by the quantities in `watched`."""

    def __init__(self, model: Model, regions: Mapping[str, Region], watched: Sequence[str] = ()) -> None:
        self.model, self.watched = model, watched
        self.structure = assemble(model)
        self.problem = problem_of(self.structure, regions)
        self._solutions: dict[tuple[tuple[str, float], ...], Solution | None] = {}

    def solve(self, loading: Loading) -> Solution | None:
        key = tuple(loading.factors.items())
        if key not in self._solutions:
            if self.model.second_order:
                path = follow(self._displaced.under(loading), self.problem.laws)
                self._solutions[key] = path.state[:3] if path.stands else None
            else:
                self._solutions[key] = newton(self.structure.under(loading), self.problem.laws, 1.0)
        return self._solutions[key]

    def values(self, quantities: Quantities, loading: Loading) -> Floats | None:
        if (solution := self.solve(loading)) is None:
            return None
        if self.model.second_order:
            return self._displaced.values(quantities, loading, self._displaced.under(loading).completed(*solution))
        return quantities.under(loading).values(solution[0], solution[2], 0.0)

    @cached_property
    def _displaced(self) -> DisplacedModel:
        return DisplacedModel(self.model, self.structure)

    def spread(self, loading: Loading) -> float:
        """The bands' half-width as a share of the stress, averaged by strain energy."""
        solution = self.solve(loading)
        if solution is None:
            return 0.0
        _, strain, stress = solution
        weights, regions = self.structure.volumes * abs(strain), self.problem.regions
        half_width = weights @ (regions.upper(strain) - regions.lower(strain)) / 2
        return min(float(half_width / (weights @ abs(stress) or 1.0)), MOST_WEAKENING)

    def members_that_yield(self, trials: Sequence[_Trial]) -> set[str]:
        """Without an equilibrium nothing is known, so then it is all of them."""
        solutions = [
            self.solve(trial.loading) for trial in trials if not trial.raised_from or self.solve(trial.loading)
        ]
        if any(solution is None for solution in solutions):
            return set(self.structure.members_with(Role.FIBRE))
        strains = np.array([solution[1] for solution in solutions if solution])
        low, high = BETWEEN_STATIONS * strains.min(axis=0), BETWEEN_STATIONS * strains.max(axis=0)
        pieces = defaultdict(list)
        for point, ((owner, _), kind) in enumerate(zip(self.structure.points, self.problem.kinds, strict=True)):
            if self.structure.roles[point] == Role.FIBRE:
                pieces[owner, kind].append(point)
        return {
            member
            for (member, kind), points in pieces.items()
            if _is_curved(self.problem.bands[kind].law, low[points].min(), high[points].max())
        }

    def agreement_with(self, fine: _Meshed, trials: Sequence[_Trial]) -> _Agreement:
        is_strain = np.array([name.rpartition(".")[2].startswith("strain") for name in self.watched])
        missed = np.zeros(len(self.watched), dtype=bool)
        for trial in trials:
            theirs = fine.response(trial.loading)
            if theirs is None and trial.raised_from:
                continue
            ours = self.response(trial.loading)
            if ours is None or theirs is None:
                if ours is not theirs:
                    return _Agreement.NONE
                continue
            allowed = trial.tolerance * _sizes(self.model, self.watched, theirs)
            if trial.raised_from and (centre := fine.response(trial.raised_from)) is not None:
                allowed = np.maximum(allowed, OF_HALF_WIDTH * abs(theirs - centre))
            missed |= abs(ours - theirs) > allowed
            if missed[~is_strain].any():
                return _Agreement.NONE
        return _Agreement.BUT_FOR_STRAINS if missed.any() else _Agreement.FULL

    def response(self, loading: Loading) -> Floats | None:
        return self.values(self._watched, loading)

    @cached_property
    def _watched(self) -> Quantities:
        return resolve_quantities(self.model, self.structure, self.watched)

    def asked_values(self) -> list[dict[str, float] | None]:
        values: list[dict[str, float] | None] = []
        found = []
        for asked in asked_quantities(self.model):
            with contextlib.suppress(InputError):  # a fibre at a station that only the other mesh has
                found.append(resolve_quantities(self.model, self.structure, [asked]))
        for loading in self.model.loadings():
            named: dict[str, float] = {}
            for some in found:
                if (theirs := self.values(some, loading)) is not None:
                    named.update(zip(some.names, theirs.tolist(), strict=True))
            values.append(self.solve(loading) and named)
        return values


def problem_of(structure: Structure, regions: Mapping[str, Region]) -> Problem:
    kind_of = {name: kind for kind, name in enumerate(regions)}
    kinds = np.array([kind_of[name] for name in structure.point_materials], dtype=np.intp)
    return Problem(structure, list(regions.values()), kinds)


def coarsest(model: Model) -> Model:
    return _with_mesh(model, (), LADDER[0])


def choose_mesh(
    model: Model, regions: Mapping[str, Region], most_points: int
) -> tuple[Model, list[dict[str, float] | None]]:
    """The model with stations and layers on every fibre beam, and the reference values on a much finer mesh.

    The values are those of the quantities asked for, at each loading, with None where no equilibrium was found.
    There are none at all if no member yields, for then the mesh is exact.
    """
    coarse = _Meshed(coarsest(model), regions)
    trials = _trials(coarse)
    yielding = coarse.members_that_yield(trials)
    if not yielding:
        return coarse.model, []
    while True:  # a member that sheds load on a finer mesh may make another one yield
        finest = next((mesh for mesh in FINE if _points(model, yielding, mesh) <= MOST_FINE_POINTS), FINE[-1])
        fine = _Meshed(
            _with_mesh(model, yielding, finest, refining=True), regions, _watched(model, coarse.structure, yielding)
        )
        if (more := fine.members_that_yield(trials)) <= yielding:
            break
        yielding = yielding | more

    @cache
    def agreement(mesh: Mesh) -> _Agreement:
        if all(model.members[name].stations and model.members[name].layers for name in yielding):
            return _Agreement.FULL  # there is nothing to choose
        return _Meshed(_with_mesh(model, yielding, mesh), regions, fine.watched).agreement_with(fine, trials)

    room = most_points - len(coarse.structure.points)
    ladder = [mesh for mesh in LADDER if mesh < finest and _points(model, yielding, mesh) <= room] or LADDER[:1]
    return _with_mesh(model, yielding, _climb(ladder, agreement)), fine.asked_values()


def _climb(ladder: Sequence[Mesh], agreement: Callable[[Mesh], _Agreement]) -> Mesh:
    """The first mesh that agrees, with as few layers as will do."""
    first = next((rung for rung, mesh in enumerate(ladder[:-1]) if agreement(mesh)), None)
    if first is None:
        return ladder[-1]
    near = ladder[first : first + 1 + RUNGS_FOR_STRAINS]
    deeper = {Mesh(near[0].stations, mesh.layers) for mesh in ladder if mesh.layers > near[-1].layers}
    near = sorted([*near, *deeper], key=lambda mesh: (math.prod(mesh), mesh))
    chosen = next((mesh for mesh in near if agreement(mesh) == _Agreement.FULL), ladder[first])
    for layers in sorted({mesh.layers for mesh in ladder if mesh.layers < chosen.layers}, reverse=True):
        if agreement(Mesh(chosen.stations, layers)) < agreement(chosen):
            break
        chosen = Mesh(chosen.stations, layers)
    return chosen


def _trials(coarse: _Meshed) -> list[_Trial]:
    """The model's loadings, the largest first, and each combination's largest raised by the width of the bands."""
    model, trials, weakened = coarse.model, [], set()
    for loading in sorted(model.loadings(), key=lambda one: -abs(one.load_factor)):
        spread, tolerance = coarse.spread(loading), model.mesh_tolerance
        # A narrow band calls for a finer mesh, or the error would show beside the bounds.
        trials.append(_Trial(loading, float(np.clip(2 * OF_WIDTH * spread, tolerance / 2, tolerance))))
        if spread > tolerance and (side := (loading.combination, loading.load_factor > 0)) not in weakened:
            weakened.add(side)
            raised = {case: factor / (1 - spread) for case, factor in loading.factors.items()}
            trials.append(_Trial(replace(loading, factors=raised), 2 * tolerance, loading))
    return trials


def _watched(model: Model, structure: Structure, yielding: Collection[str]) -> list[str]:
    """They do not depend on the quantities asked for, except that fibres, which are costly, count only if one is."""
    names = [f"node.{node}.{part}" for node, part in structure.dofs if part in FORCE_ALONG]
    names += [f"reaction.{node}.{FORCE_ALONG[part]}" for node, part in structure.fixed_dofs]
    moments = ["moment"] if model.dimension == 2 else ["moment_y", "moment_z"]
    sides = ["top", "bottom"] if model.dimension == 2 else [side for side in SIDES if "_" in side]
    asked = [term for one in asked_quantities(model) for term in ([one] if isinstance(one, str) else one.terms)]
    if not any(OF_A_FIBRE.search(quantity) for quantity in asked):
        sides = []
    for name in sorted(yielding):
        at_stations = ("start", "mid", "end") if (model.members[name].stations or 1) % 2 else ("start", "end")
        names += [f"member.{name}.{part}_mid" for part in TRANSLATIONS[model.dimension]]
        names += [f"member.{name}.{moment}_{place}" for moment in moments for place in ("start", "mid", "end")]
        names += [f"member.{name}.strain_{side}_{place}" for side in sides for place in at_stations]
    return names


def _sizes(model: Model, watched: Sequence[str], values: Floats) -> Floats:
    """What the error of each value is measured against."""
    components = np.array([name.rpartition(".")[2].partition("_")[0] for name in watched])
    is_strain = components == "strain"
    kinds = np.select([is_strain, np.isin(components, list(FORCE_ALONG))], ["strain", "motion"], "force")
    length = max(map(model.length, model.members))
    levers = np.array([{"r": length, "m": 1 / length}.get(component[0], 1.0) for component in components])
    sizes = abs(values) * levers
    for groups, share in ((components, OF_COMPONENT), (kinds, OF_KIND)):
        for group in np.unique(groups):
            sizes[groups == group] = np.maximum(sizes[groups == group], share * sizes[groups == group].max())
    return np.where(is_strain, OF_PEAK_STRAIN * sizes[is_strain].max(initial=0), sizes / levers)


def _with_mesh(model: Model, yielding: Collection[str], mesh: Mesh, refining: bool = False) -> Model:
    """What a member sets itself stays, except that `refining` at least doubles it on the members that yield."""
    members = dict(model.members)
    for name, member in model.members.items():
        if not element_type(member).has_mesh:
            continue
        stations, layers = mesh if name in yielding else LADDER[0]
        if refining and name in yielding:
            stations = min(max(stations, 2 * (member.stations or 0) + 1), MOST_DIVISIONS - 1)
            layers = min(max(layers, 2 * (member.layers or 0)), MOST_DIVISIONS)
        else:
            stations, layers = member.stations or stations, member.layers or layers
        members[name] = replace(member, stations=stations, layers=layers)
    return model if members == model.members else replace(model, members=members)


def _points(model: Model, members: Collection[str], mesh: Mesh) -> int:
    """About how many material points these members have. Loads at points add stations."""
    sections = [model.members[name].section or "" for name in members]
    fibres = {name: len(divide(model.sections[name], mesh.layers, model.dimension).areas) for name in set(sections)}
    return mesh.stations * sum(fibres[name] for name in sections)


def _is_curved(law: Polyline, low: float, high: float) -> bool:
    strains = np.array([low, *law.x[(low < law.x) & (law.x < high)], high])
    stresses = law(strains)
    chord = np.interp(strains, strains[[0, -1]], stresses[[0, -1]])
    return bool(abs(stresses - chord).max() > CURVED * np.ptp(stresses))
