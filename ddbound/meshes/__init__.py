"""Finite element meshes, and the files that they come in."""

from ddbound.meshes.grid import Cells, Grid, Group
from ddbound.meshes.reading import read_grid

__all__ = ["Cells", "Grid", "Group", "read_grid"]
