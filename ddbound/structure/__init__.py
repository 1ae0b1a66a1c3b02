"""Nodes, members, sections, loads and quantities, turned into sparse matrices."""

from ddbound.structure.assembly import SPRING, Structure, assemble, draws
from ddbound.structure.diagrams import drawing_places, forces_along, loads_along, motion_along, span_forces
from ddbound.structure.limit import Limit
from ddbound.structure.linear_quantity import LinearQuantity
from ddbound.structure.loads import LoadCase, Loading
from ddbound.structure.member import Member
from ddbound.structure.model import Model
from ddbound.structure.quantities import (
    Quantities,
    asked_quantities,
    limited_quantities,
    resolve_quantities,
    split_quantity,
)
from ddbound.structure.section import Section

__all__ = [
    "SPRING",
    "Limit",
    "LinearQuantity",
    "LoadCase",
    "Loading",
    "Member",
    "Model",
    "Quantities",
    "Section",
    "Structure",
    "asked_quantities",
    "assemble",
    "drawing_places",
    "draws",
    "forces_along",
    "limited_quantities",
    "loads_along",
    "motion_along",
    "resolve_quantities",
    "span_forces",
    "split_quantity",
]
