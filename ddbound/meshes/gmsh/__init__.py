"""Gmsh's MSH files, of versions 2.2 and 4.1, as text or binary."""

from ddbound.meshes.gmsh.reading import is_gmsh, read_gmsh

__all__ = ["is_gmsh", "read_gmsh"]
