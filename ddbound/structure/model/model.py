"""A structure with its materials, loads and questions."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ddbound.checks import suggest
from ddbound.errors import InputError
from ddbound.material import Band, Guarantee, Material
from ddbound.structure.model.axes import MemberAxes, Vector, member_axes, unit
from ddbound.structure.model.checks import check_model
from ddbound.structure.model.limit import Limit
from ddbound.structure.model.linear_quantity import LinearQuantity
from ddbound.structure.model.loads import MAIN, LoadCase, Loading
from ddbound.structure.model.member import Member
from ddbound.structure.model.mesh import Mesh
from ddbound.structure.model.mesh_checks import poisson_of
from ddbound.structure.model.plain_data import material_keys
from ddbound.structure.model.section import Section
from ddbound.units import Units


@dataclass(frozen=True, repr=False, eq=False)
class Model:
    """Everything that a model file holds, checked for all but stability.

    Ids become text, so ``1`` and ``"1"`` are the same. A member, section, load case or limit may be given as a
    dict of its keys. A model is frozen: `dataclasses.replace` makes a changed copy, and checks it again.

    Parameters
    ----------
    nodes : mapping
        The 2 or 3 coordinates of each node.
    members : mapping of id to Member
        The bars and beams.
    materials : mapping of str to Material or Band
        Test data, laws without data, or bands that are already calibrated.
    supports : mapping, optional
        For each node, the components held at zero, ``["ux", "uy"]``, or at given values, ``{"ux": 0, "uy": -5}``.
    loads : mapping, optional
        The forces and moments at each node, ``{"fy": -100}``. With `member_loads` and `self_weight` they make
        the load case ``main``.
    units : Units, default mm, N and MPa
        The units of all numbers in the model and its results.
    guarantee : Guarantee, optional
        The reliability and confidence that the bands must have.
    load_factors : list of float, default [1]
        Each multiplies the scaled load cases, but not prescribed displacements or initial strains.
    quantities : list of str or LinearQuantity, optional
        What to bound, such as ``"node.3.uy"`` or ``"member.*.stress"``.
    source : path, optional
        The file that the model came from. It plays no part when models are compared.
    sections : mapping of str to Section, optional
        The cross-sections of fibre beams.
    member_loads, self_weight : optional
        As in `LoadCase`.
    cases : mapping of str to LoadCase, optional
        Further load cases.
    combinations : mapping, optional
        For each combination, the factor of each case. Without any, all cases act together.
    springs : mapping, optional
        For each node, the stiffness of a linear spring to the ground in each component, ``{"uy": 500}``.
    limits : mapping of str to Limit, optional
        What the result gives a verdict on.
    gravity : vector, optional
        The direction of self-weight: by default −y in 2D and −z in 3D.
    mesh_tolerance : float, default 0.01
        The relative error, of the reference solution and of the widths of the bounds, that the choice of stations and
        layers aims to stay within.
    title : str, optional
        The heading of the report.
    second_order : bool, default False
        Whether equilibrium is that of the displaced structure, with sway and with bowing between the nodes.
    mesh : Mesh, optional
        A meshed body, in place of `nodes` and `members`. The keys of `supports` and `loads` are then its groups, and
        a load is the total force on its group.
    surface_loads : mapping, optional
        As in `LoadCase`.

    Examples
    --------
    >>> model = Model(
    ...     nodes={"wall": (0, 0), "tip": (2000, 0)},
    ...     members={"arm": Member(("wall", "tip"), "steel", section="flat")},
    ...     materials={"steel": Material(data="tests/*.csv")},
    ...     sections={"flat": Section("rectangle", h=100, b=50)},
    ...     supports={"wall": ["ux", "uy", "rz"]},
    ...     member_loads={"arm": {"wy": -4}},
    ...     quantities=["node.tip.uy"],
    ... )
    >>> model, model.area("arm")
    (<Model in 2D: 2 nodes, 1 members>, 5000.0)
    """

    nodes: Mapping[Any, Any] = field(default_factory=dict)
    members: Mapping[Any, Member] = field(default_factory=dict)
    materials: Mapping[str, Material | Band] = field(default_factory=dict)
    supports: Mapping[Any, Any] = field(default_factory=dict)
    loads: Mapping[Any, Mapping[str, float]] = field(default_factory=dict)
    units: Units = field(default_factory=Units)
    guarantee: Guarantee = field(default_factory=Guarantee)
    load_factors: Sequence[float] = (1.0,)
    quantities: Sequence[str | LinearQuantity] = ()
    source: Path | None = None
    sections: Mapping[str, Section] = field(default_factory=dict)
    member_loads: Mapping[Any, Any] = field(default_factory=dict)
    self_weight: Any = field(default_factory=dict)
    cases: Mapping[str, LoadCase] = field(default_factory=dict)
    combinations: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    springs: Mapping[Any, Mapping[str, float]] = field(default_factory=dict)
    limits: Mapping[str, Limit] = field(default_factory=dict)
    gravity: Sequence[float] | None = None
    mesh_tolerance: float = 0.01
    title: str | None = None
    second_order: bool = False
    mesh: Mesh | None = None
    surface_loads: Mapping[Any, Mapping[str, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        given = {key.name: getattr(self, key.name) for key in dataclasses.fields(self)}
        for name, value in check_model(given).items():
            object.__setattr__(self, name, value)

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return self.mesh.grid.dimension if self.mesh else len(next(iter(self.nodes.values())))

    @property
    def down(self) -> Vector:
        """The unit vector along which self-weight acts."""
        return unit(self.gravity or (*[0.0] * (self.dimension - 1), -1.0))

    @cached_property
    def all_cases(self) -> dict[str, LoadCase]:
        """The load cases by name, with ``main`` first if the model has loads of its own."""
        main = LoadCase(self.loads, self.member_loads, self.self_weight, surface_loads=self.surface_loads)
        return ({} if main == LoadCase() else {MAIN: main}) | dict(self.cases)

    @property
    def proportional(self) -> bool:
        """Whether the whole load is one vector times the load factor."""
        return not self.combinations and all(case.scaled for case in self.cases.values())

    def loading(self, load_factor: float = 1.0, combination: str | None = None) -> Loading:
        """The multiplier of each load case in one combination. Without a combination all cases act together."""
        if combination is not None and combination not in self.combinations:
            raise InputError(f"unknown combination {combination!r}. {suggest(combination, self.combinations)}")
        shares = dict.fromkeys(self.all_cases, 1.0) if combination is None else self.combinations[combination]
        factors = {name: share * (load_factor if self.all_cases[name].scaled else 1) for name, share in shares.items()}
        return Loading(load_factor, combination, factors)

    def loadings(self) -> list[Loading]:
        """Every combination at every load factor, in the order of a result's bounds."""
        combinations: list[str | None] = [*self.combinations] or [None]
        return [self.loading(factor, name) for name in combinations for factor in self.load_factors]

    def poisson(self, material: str) -> float:
        """Poisson's ratio of a material."""
        return poisson_of(self.materials, material)

    def area(self, member: str) -> float:
        """The area of a member's cross-section, however it was given."""
        found = self.members[member]
        return found.area or self.sections[found.section or ""].area

    def length(self, member: str) -> float:
        """The distance between a member's nodes."""
        start, end = self.members[member].nodes
        return math.dist(self.nodes[start], self.nodes[end])

    def axes(self, member: str) -> MemberAxes:
        """A member's length and local axes."""
        found = self.members[member]
        return member_axes(self.nodes[found.nodes[0]], self.nodes[found.nodes[1]], found.orientation)

    def __eq__(self, other: object) -> bool:
        """Materials are equal if they have the same keys and name the same files."""
        if not isinstance(other, Model):
            return NotImplemented
        plain = [key.name for key in dataclasses.fields(self) if key.name not in ("source", "materials")]
        if any(getattr(self, key) != getattr(other, key) for key in plain):
            return False
        ours, theirs = ({name: material_keys(one) for name, one in m.materials.items()} for m in (self, other))
        return ours == theirs

    def __repr__(self) -> str:
        if mesh := self.mesh:
            return f"<Model, {mesh.kind}: {len(mesh.grid.points)} nodes, {len(mesh.grid.element_ids)} elements>"
        return f"<Model in {self.dimension}D: {len(self.nodes)} nodes, {len(self.members)} members>"


def weight_per_length(model: Model, name: str, weights: Mapping[str, float]) -> float:
    member = model.members[name]
    parts = () if member.section is None else model.sections[member.section].parts
    if not parts:
        return weights.get(member.material, 0.0) * model.area(name)
    areas = [part["area"] if "area" in part else part["h"] * part["b"] for part in parts]
    return float(np.dot(areas, [weights.get(part.get("material", member.material), 0.0) for part in parts]))
