"""What the checks work on: the posed model, the same model in second order, and their states under each load."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ddbound.analysis.checks.edge_laws import edge_law
from ddbound.analysis.displaced import DisplacedModel
from ddbound.analysis.problem import PosedModel
from ddbound.analysis.regions import problem_of
from ddbound.arrays import Bools, Floats, Ints, dense_row
from ddbound.bounds.geometry.polylines import Polylines, tabulate
from ddbound.bounds.geometry.regions import Region
from ddbound.bounds.mechanics.equilibrium import Solution, newton
from ddbound.bounds.problem import Objective, Problem
from ddbound.bounds.second_order.kinematics import Displaced, DisplacedState
from ddbound.bounds.second_order.path import LoadPath, follow
from ddbound.bounds.second_order.response import Response, Responses
from ddbound.extremes.displaced import DisplacedLoad
from ddbound.extremes.displaced_sweep import DisplacedSweep
from ddbound.extremes.prepared_load import PreparedLoad
from ddbound.extremes.prover import Prover
from ddbound.polyline import Polyline
from ddbound.solvers.solver import Solver
from ddbound.structure import SPRING, Loading, Quantities, Role, asked_quantities, resolve_quantities
from ddbound.structure.elements.fibre_beam import FibreBeam


@dataclass(frozen=True, eq=False)
class Subject:
    """In second order, a beam given by its inertia has more points. So `displaced` may have a structure of its own."""

    posed: PosedModel
    _elements: dict[str, FibreBeam] = field(default_factory=dict)
    _provers: dict[int, tuple[Prover, Solver]] = field(default_factory=dict)

    @cached_property
    def regions(self) -> dict[str, Region]:
        return dict(zip([*self.posed.calibration.bands, SPRING], self.posed.sweep.problem.bands, strict=False))

    @cached_property
    def weak_laws(self) -> dict[str, Polyline]:
        return {name: edge_law(region, weak=True) for name, region in self.regions.items()}

    @cached_property
    def weak(self) -> Polylines:
        """A row for each material."""
        return tabulate(list(self.weak_laws.values()))

    @cached_property
    def displaced(self) -> DisplacedModel:
        model, structure = self.posed.model, self.posed.structure
        if model.second_order:
            return DisplacedModel(model, structure, self.posed.elements)
        return DisplacedModel.of_first_order(model, structure, self.posed.elements)

    @cached_property
    def problem(self) -> Problem:
        """That of `displaced`."""
        same = self.displaced.structure is self.posed.structure
        return self.posed.sweep.problem if same else problem_of(self.displaced.structure, self.regions)

    @cached_property
    def quantities(self) -> Quantities:
        """Those of the posed model on `displaced`, where `rows` finds them."""
        model = self.posed.model
        if model.second_order or not self.posed.structure.beams:
            return self.posed.quantities
        return resolve_quantities(self.displaced.model, self.displaced.structure, asked_quantities(model))

    @cached_property
    def rows(self) -> Ints:
        own = {name: row for row, name in enumerate(self.quantities.names)}
        return np.array([own[name] for name in self.posed.quantities.names], dtype=np.intp)

    @cached_property
    def responses(self) -> Responses:
        return self.displaced.responses(self.quantities)

    @cached_property
    def outermost(self) -> Bools:
        """The strain is linear across a section, so only the fibres at the corners of each material count."""
        structure = self.posed.structure
        counts = np.ones(len(structure.volumes), dtype=bool)
        for name in structure.members_with(Role.FIBRE):
            element = self.fibre_beam(name)
            materials, corners = np.array(element.materials[: len(element.levers)]), np.zeros(len(element.levers), bool)
            for material in set(materials):
                fibres = np.flatnonzero(materials == material)
                corners[fibres[_corners(element.levers[fibres, 1:])]] = True
            first = structure.member_points[name].start
            counts[first : first + len(corners) * len(element.lengths)] = np.tile(corners, len(element.lengths))
        return counts

    @contextmanager
    def prover(self, load: int, case: PreparedLoad) -> Iterator[Prover]:
        """The checks of one load share it, and the box that it has narrowed, until `forget`."""
        if load not in self._provers:
            solver = Solver(self.posed.sweep.method.back_end)
            self._provers[load] = self.posed.sweep.prover(load, case, solver), solver
        prover, solver = self._provers[load]
        with closing(solver):  # it starts again when it is needed
            yield prover

    def forget(self, load: int) -> None:
        self._provers.pop(load, None)

    def fibre_beam(self, member: str) -> FibreBeam:
        if member not in self._elements:
            self._elements[member] = FibreBeam(self.posed.model, member)
        return self._elements[member]

    def of_fibres(self, member: str, values: Floats) -> Floats:
        """From a value for each point of `displaced` to those of one fibre beam, by station and fibre."""
        structure = self.displaced.structure
        own = structure.member_points[member]
        return values[own][structure.roles[own] == Role.FIBRE].reshape(-1, len(self.fibre_beam(member).levers))

    def section_forces(self, member: str, stresses: Floats) -> Floats:
        """At each station: the axial force and the moments, as stress times area."""
        element = self.fibre_beam(member)
        return self.of_fibres(member, stresses) * element.fibres.areas @ element.levers

    def of_point(self, point: int, on_strain: float, on_stress: float) -> Response:
        """A multiple of the strain or the stress of a point of the posed structure."""
        s = self.posed.structure
        on_stresses = np.zeros(len(s.volumes))
        on_stresses[point] = on_stress
        linear = Objective(on_strain * dense_row(s.L, point), on_stresses, on_strain * s.initial_strain[point])
        squares = dense_row(self.displaced.kinematics.H, point) if self.posed.model.second_order else np.zeros(0)
        return Response(linear, on_strain * squares, 0 * squares)


@dataclass(frozen=True, eq=False)
class LoadStates:
    """Under one load, with the laws themselves and with the weak edges of all bands."""

    subject: Subject
    load: int
    case: PreparedLoad

    @property
    def loading(self) -> Loading:
        return self.subject.posed.loadings[self.load]

    @cached_property
    def displaced(self) -> Displaced:
        if isinstance(sweep := self.subject.posed.sweep, DisplacedSweep):
            return sweep.displaced[self.load]
        return self.subject.displaced.under(self.loading)

    @cached_property
    def weak_laws(self) -> Polylines:
        return self.subject.weak[self.subject.problem.kinds]

    @cached_property
    def reference(self) -> LoadPath:
        known = self.case.path if isinstance(self.case, DisplacedLoad) else None
        return known or follow(self.displaced, self.subject.problem.laws)

    @cached_property
    def weakest(self) -> LoadPath:
        return follow(self.displaced, self.weak_laws)

    @cached_property
    def reference_in_first_order(self) -> Solution | None:
        """On the posed structure. A limit on work may have kept the bounds from finding it."""
        if self.case.reference is not None:
            return self.case.reference.solution
        posed = self.subject.posed
        return newton(posed.structure.under(self.loading), posed.sweep.problem.laws, 1.0)

    @cached_property
    def weakest_in_first_order(self) -> Solution | None:
        """On the posed structure."""
        posed = self.subject.posed
        return newton(posed.structure.under(self.loading), self.subject.weak[posed.sweep.problem.kinds], 1.0)

    @property
    def standing(self) -> list[DisplacedState]:
        return [path.state for path in (self.reference, self.weakest) if path.stands]

    @cached_property
    def constants(self) -> Floats:
        return self.subject.quantities.under(self.loading).constant

    def response(self, row: int) -> Response:
        """In second order, for a row of the posed quantities."""
        own = self.subject.rows[row]
        return self.subject.responses.one(own, float(self.constants[own]))

    def values(self, state: DisplacedState) -> Floats:
        """Of the posed quantities, in second order."""
        return (self.subject.responses.at(state) + self.constants)[self.subject.rows]

    def first_order_values(self, solution: Solution) -> Floats:
        return self.subject.posed.quantities.under(self.loading).values(solution[0], solution[2], 0.0)


def _corners(places: Floats) -> list[int]:
    if places.shape[1] == 1:
        return [int(places.argmin()), int(places.argmax())]
    from scipy.spatial import ConvexHull, QhullError

    try:
        return ConvexHull(places).vertices.tolist()
    except QhullError:  # they lie on a line
        return list(range(len(places)))
