"""The mesh of the fibre beams that yield: the coarsest that agrees with a very fine one."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import cache

import numpy as np

from ddbound.analysis.mesh.errors import width_tolerance
from ddbound.analysis.mesh.meshed import Meshed
from ddbound.analysis.mesh.meshes import FINE, LADDER, Mesh, count_points, finest_that_fits, much_finer, own_or
from ddbound.analysis.mesh.trials import Trial, members_that_yield
from ddbound.analysis.mesh.watched import asked_for, names_a_station, sizes_of, watched_quantities
from ddbound.analysis.mesh.widths import Estimate, widths_by_name
from ddbound.structure import Model, split_quantity

OF_HALF_WIDTH = 0.1  # at the weak edge of the bands, this share of the response's own change is allowed
# The strain in a plastic hinge grows without end as the mesh is refined, and the estimate of a width jumps as fibres
# yield. So these are pursued for only so many rungs.
FURTHER_RUNGS = 4


class _Agreement(IntEnum):
    NONE = 0
    BUT_FOR_STRAINS = 1
    BUT_FOR_WIDTHS = 2
    BUT_FOR_WIDTHS_OF_FIBRES = 3
    FULL = 4


class PastYield:
    """`members` are those that yield, and `fine` has a very fine mesh on them. `model` is as the user gave it."""

    def __init__(self, model: Model, coarse: Meshed, trials: Sequence[Trial]) -> None:
        self.model, self.coarse, self.trials = model, coarse, trials
        self.members: set[str] = set()
        self.fine, self._finest = coarse, FINE[0]
        self._fine_widths: dict[bool, list[dict[str, Estimate]]] = {}
        # A member that sheds load on a finer mesh may make another one yield.
        while more := members_that_yield(self.fine, trials) - self.members:
            self.members |= more
            self._finest = finest_that_fits(model, self.members)
            self.fine = coarse.remeshed({name: much_finer(model.members[name], self._finest) for name in self.members})

    def choose(self, most_points: int) -> Meshed:
        model, members = self.model, self.members
        if all(model.members[name].stations and model.members[name].layers for name in members):
            return self.coarse
        watched = watched_quantities(model, self.coarse.structure, members)
        tried: dict[Mesh, Meshed] = {}

        @cache
        def agreement(mesh: Mesh) -> _Agreement:
            meshed = self._with(mesh)
            if found := self._agreement(meshed, watched):
                tried[mesh] = meshed
            return found

        room = most_points - len(self.coarse.structure.points)
        ladder = [mesh for mesh in LADDER if mesh < self._finest and count_points(model, members, mesh) <= room]
        chosen = _climb(ladder or LADDER[:1], agreement)
        return tried.get(chosen) or self._with(chosen)

    def _with(self, mesh: Mesh) -> Meshed:
        return self.coarse.remeshed({name: own_or(self.model.members[name], mesh) for name in self.members})

    def _agreement(self, meshed: Meshed, watched: Sequence[str]) -> _Agreement:
        is_strain = np.array([name.rpartition(".")[2].startswith("strain") for name in watched])
        missed = np.zeros(len(watched), dtype=bool)
        for trial in self.trials:
            theirs = self.fine.response(watched, trial.loading)
            if theirs is None and trial.raised_from:
                continue
            ours = meshed.response(watched, trial.loading)
            if ours is None or theirs is None:
                if ours is not theirs:
                    return _Agreement.NONE
                continue
            allowed = trial.tolerance * sizes_of(self.model, watched, theirs)
            if trial.raised_from and (centre := self.fine.response(watched, trial.raised_from)) is not None:
                allowed = np.maximum(allowed, OF_HALF_WIDTH * abs(theirs - centre))
            missed |= abs(ours - theirs) > allowed
            if missed[~is_strain].any():
                return _Agreement.NONE
        if missed.any():
            return _Agreement.BUT_FOR_STRAINS
        if not self._widths_agree(meshed, of_fibres=False):
            return _Agreement.BUT_FOR_WIDTHS
        return _Agreement.FULL if self._widths_agree(meshed, of_fibres=True) else _Agreement.BUT_FOR_WIDTHS_OF_FIBRES

    def _widths_agree(self, meshed: Meshed, of_fibres: bool) -> bool:
        """Of the fibres, only those count that every mesh has, and that belong to the members that yield."""
        asked = [one for one in asked_for(self.model, of_fibres) if not names_a_station(one)]
        if of_fibres not in self._fine_widths:
            coarse = self.coarse.resolved(asked)
            names = {name for name in (coarse.names if coarse else ()) if not of_fibres or self._counts(name)}
            self._fine_widths[of_fibres] = widths_by_name(self.fine, asked, names)
        fine = self._fine_widths[of_fibres]
        tolerance = width_tolerance(self.model.mesh_tolerance, past_yield=True)
        return all(
            abs(theirs[name].width - width) <= tolerance * width + rounding + theirs[name].rounding
            for ours, theirs in zip(widths_by_name(meshed, asked, set().union(*fine)), fine, strict=True)
            for name, (width, rounding) in ours.items()
            if name in theirs
        )

    def _counts(self, fibre: str) -> bool:
        parts = split_quantity(fibre)
        return parts is None or (parts[1] in self.members and not names_a_station(fibre))


def _climb(ladder: Sequence[Mesh], agreement: Callable[[Mesh], _Agreement]) -> Mesh:
    """Of the first mesh that agrees and the next few, the cheapest of the best, with as few layers as will do."""
    first = next((rung for rung, mesh in enumerate(ladder[:-1]) if agreement(mesh)), None)
    if first is None:
        return ladder[-1]
    near = ladder[first : first + 1 + FURTHER_RUNGS]
    deeper = {Mesh(near[0].stations, mesh.layers) for mesh in ladder if mesh.layers > near[-1].layers}
    near = sorted([*near, *deeper], key=lambda mesh: (math.prod(mesh), mesh))
    chosen = next((mesh for mesh in near if agreement(mesh) == _Agreement.FULL), None) or max(near, key=agreement)
    for layers in sorted({mesh.layers for mesh in ladder if mesh.layers < chosen.layers}, reverse=True):
        if agreement(Mesh(chosen.stations, layers)) < agreement(chosen):
            break
        chosen = Mesh(chosen.stations, layers)
    return chosen
