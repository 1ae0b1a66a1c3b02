"""Nodes, members, sections, loads and quantities, turned into sparse matrices."""

from ddbound.structure.assembly import assemble, draws
from ddbound.structure.elements.element import Role
from ddbound.structure.elements.kinds import element_type
from ddbound.structure.elements.springs import SPRING
from ddbound.structure.matrices import Structure
from ddbound.structure.model import Model
from ddbound.structure.model.limit import Limit
from ddbound.structure.model.linear_quantity import LinearQuantity
from ddbound.structure.model.loads import LoadCase, Loading
from ddbound.structure.model.member import Member
from ddbound.structure.model.mesh import Mesh
from ddbound.structure.model.section import Section
from ddbound.structure.quantities.diagrams import drawing_places, forces_along, loads_along, motion_along, span_forces
from ddbound.structure.quantities.names import (
    Quantities,
    asked_quantities,
    limited_quantities,
    resolve_quantities,
    split_quantity,
)

__all__ = [
    "SPRING",
    "Limit",
    "LinearQuantity",
    "LoadCase",
    "Loading",
    "Member",
    "Mesh",
    "Model",
    "Quantities",
    "Role",
    "Section",
    "Structure",
    "asked_quantities",
    "assemble",
    "drawing_places",
    "draws",
    "element_type",
    "forces_along",
    "limited_quantities",
    "loads_along",
    "motion_along",
    "resolve_quantities",
    "span_forces",
    "split_quantity",
]
