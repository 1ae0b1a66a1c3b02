"""A model with one mesh, and its reference solutions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

from ddbound.analysis.displaced import DisplacedModel
from ddbound.analysis.mesh.meshes import Mesh, with_meshes
from ddbound.analysis.regions import problem_of
from ddbound.arrays import Floats
from ddbound.bounds.geometry.regions import Region
from ddbound.bounds.mechanics.equilibrium import Solution, newton
from ddbound.bounds.second_order.path import follow
from ddbound.errors import InputError
from ddbound.structure import (
    LinearQuantity,
    Loading,
    Model,
    Quantities,
    Structure,
    asked_quantities,
    assemble,
    resolve_quantities,
)

MOST_WEAKENING = 0.3  # the bounds of a wider band dwarf any error of the mesh

Asked = Sequence[str | LinearQuantity]


class Meshed:
    def __init__(self, model: Model, structure: Structure, regions: Mapping[str, Region]) -> None:
        self.model, self.structure, self.regions = model, structure, regions
        self.problem = problem_of(structure, regions)
        self._solutions: dict[tuple[tuple[str, float], ...], Solution | None] = {}
        self._quantities: dict[tuple[str, ...], Quantities | None] = {}

    def remeshed(self, meshes: Mapping[str, Mesh]) -> Meshed:
        model = with_meshes(self.model, meshes)
        return self if model is self.model else Meshed(model, assemble(model), self.regions)

    @cached_property
    def displaced(self) -> DisplacedModel:
        return DisplacedModel(self.model, self.structure)

    def solve(self, loading: Loading) -> Solution | None:
        key = tuple(loading.factors.items())
        if key not in self._solutions:
            if self.model.second_order:
                path = follow(self.displaced.under(loading), self.problem.laws)
                self._solutions[key] = path.state[:3] if path.stands else None
            else:
                self._solutions[key] = newton(self.structure.under(loading), self.problem.laws, 1.0)
        return self._solutions[key]

    def values(self, quantities: Quantities, loading: Loading) -> Floats | None:
        if (solution := self.solve(loading)) is None:
            return None
        if self.model.second_order:
            return self.displaced.values(quantities, loading, self.displaced.under(loading).completed(*solution))
        return quantities.under(loading).values(solution[0], solution[2], 0.0)

    def resolved(self, asked: Asked) -> Quantities | None:
        """Without any fibre at a station that only another mesh has. It is None if nothing is left."""
        if not (key := tuple(one if isinstance(one, str) else one.name for one in asked)):
            return None
        if key not in self._quantities:
            try:
                self._quantities[key] = resolve_quantities(self.model, self.structure, asked)
            except InputError:
                usable = [one for one in asked if len(asked) > 1 and self.resolved([one])]
                self._quantities[key] = self.resolved(usable) if len(usable) < len(asked) else None
        return self._quantities[key]

    def response(self, asked: Asked, loading: Loading) -> Floats | None:
        quantities = self.resolved(asked)
        return None if quantities is None else self.values(quantities, loading)

    def spread(self, loading: Loading) -> float:
        """The bands' half-width as a share of the stress, averaged by strain energy."""
        solution = self.solve(loading)
        if solution is None:
            return 0.0
        _, strain, stress = solution
        weights, regions = self.structure.volumes * abs(strain), self.problem.regions
        half_width = weights @ regions.widths(strain) / 2
        return min(float(half_width / (weights @ abs(stress) or 1.0)), MOST_WEAKENING)

    def asked_values(self) -> list[dict[str, float] | None]:
        """At each loading, or None where there is no equilibrium."""
        quantities, loadings = self.resolved(asked_quantities(self.model)), self.model.loadings()
        if quantities is None:
            return [self.solve(loading) and {} for loading in loadings]
        values = (self.values(quantities, loading) for loading in loadings)
        return [None if some is None else dict(zip(quantities.names, some.tolist(), strict=True)) for some in values]
