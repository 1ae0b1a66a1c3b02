"""How far a much finer mesh would move the reference value of a quantity. It is an estimate, not a bound.

It has three parts, and the shares of the elements are added without their signs:

- The work of the error of the stresses on the error of the adjoint strains. Both errors come from recovery.
- The work on the adjoint strains of the yielding that falls between the material points.
- How much the quantity changes if it is read from the recovered field. That counts where the reading itself depends
  on the mesh: for a value that is extrapolated to nodes, and for a mean of von Mises stresses or equivalent strains.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ddbound.analysis.continuum.problem import PosedBody
from ddbound.arrays import Floats, Ints
from ddbound.bounds.mechanics.moduli import at_least
from ddbound.bounds.mechanics.stiffness import Singular, Stiffness
from ddbound.bounds.problem import State
from ddbound.bounds.tolerances import NEGLIGIBLE
from ddbound.structure.continuum.fields import named_fields, point_fields
from ddbound.structure.continuum.quantities import LENGTHS, Mean
from ddbound.structure.continuum.recovery import Recovery

# A patch is fitted to the very field whose error is sought, and so takes up some of that error: a quarter in a regular
# mesh, and about half at a boundary or a singular corner.
SAFETY = 2


class MeshErrors:
    def __init__(self, posed: PosedBody) -> None:
        self.posed = posed
        self._last: _AtLoad | None = None

    def of(self, quantity: int, load: int, reference: State | None) -> float | None:
        if reference is None:
            return None
        if self._last is None or self._last.load != load:
            self._last = _AtLoad(self.posed, self._recovery, load, reference)
        try:
            return self._last.error(quantity)
        except Singular:
            return None

    @cached_property
    def _recovery(self) -> Recovery:
        return Recovery(self.posed.body)


@dataclass(frozen=True, eq=False)
class _AtLoad:
    posed: PosedBody
    recovery: Recovery
    load: int
    state: State

    def error(self, quantity: int) -> float:
        body, recovery = self.posed.body, self.recovery
        linear = self.posed.sweep.objective(quantity, self.load).near(self.state.strains, self.state.stresses)
        adjoint = self._tangent.sensitivity(linear.on_displacements, linear.on_stresses) / body.volumes
        own = recovery.own(adjoint)
        missed = recovery.works(self._stress_errors, recovery.recovered(adjoint) - own)
        between = recovery.works(self._unseen_yielding, own)
        reading = sum(abs(mean.factor * self._reread(mean)) for mean in self.posed.quantities.means[quantity])
        return float(SAFETY * abs(missed).sum() + abs(between).sum() + reading)

    @cached_property
    def _tangent(self) -> Stiffness:
        problem = self.posed.sweep.problem_at(self.load)
        moduli = at_least(problem.laws.tangent(self.state.strains), NEGLIGIBLE * problem.points.modulus)
        return Stiffness(problem.structure, moduli)

    @cached_property
    def _stress_errors(self) -> Floats:
        return self.recovery.recovered(self.state.stresses) - self.recovery.own(self.state.stresses)

    @cached_property
    def _unseen_yielding(self) -> Floats:
        """What the law makes of each element's strains at the samples, less what it makes of them at the points."""
        body, recovery = self.posed.body, self.recovery
        at_points = self._stresses(recovery.smoothed(self.state.strains), body.point_elements)
        return self._stresses(recovery.own(self.state.strains), recovery.sample_elements) - recovery.own(at_points)

    def _reread(self, mean: Mean) -> float:
        body, recovery, extent = self.posed.body, self.recovery, mean.extent
        if extent.dimension < body.mesh.grid.dimension:
            return float(extent.weights @ self._node_changes[mean.component])
        if mean.component not in LENGTHS:
            return 0.0
        samples = recovery.volumes * np.isin(recovery.sample_elements, extent.elements)
        points = body.point_volumes * np.isin(body.point_elements, extent.elements)
        change = samples @ self._recovered_lengths[mean.component] - points @ self._fields[mean.component]
        return float(change / points.sum())

    @cached_property
    def _fields(self) -> dict[str, Floats]:
        return point_fields(self.posed.body, self.state.strains, self.state.stresses)

    @cached_property
    def _recovered_lengths(self) -> dict[str, Floats]:
        fields = named_fields(*map(self.recovery.recovered, (self.state.strains, self.state.stresses)))
        return {name: fields[name] for name in LENGTHS}

    @cached_property
    def _node_changes(self) -> dict[str, Floats]:
        """The deviators follow the law from the recovered strains, which are smoother than the stresses past yield."""
        body, recovery = self.posed.body, self.recovery
        strains = recovery.at_nodes(self.state.strains)
        stresses = self._stresses(strains, recovery.node_elements)
        stresses[:, 0] = recovery.at_nodes(body.acting_stresses @ self.state.stresses)[:, 0]
        return {
            name: body.node_means @ values - body.to_nodes @ self._fields[name]
            for name, values in named_fields(strains, stresses).items()
        }

    def _stresses(self, strains: Floats, elements: Ints) -> Floats:
        """By the law of these elements, with a row for each."""
        sets = self.posed.sweep.sets
        layout = sets.layout._replace(materials=self.posed.body.mesh.element_materials[elements])
        return replace(sets, layout=layout).reference(strains.ravel()).reshape(strains.shape)
