"""Nodes, bars, beams and quantities, turned into sparse matrices."""

from ddbound.structure.assembly import Structure, assemble
from ddbound.structure.linear_quantity import LinearQuantity
from ddbound.structure.member import Member
from ddbound.structure.model import Model
from ddbound.structure.quantities import Quantities, resolve_quantities

__all__ = ["LinearQuantity", "Member", "Model", "Quantities", "Structure", "assemble", "resolve_quantities"]
