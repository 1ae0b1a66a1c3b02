"""Finite element meshes, and the files that they come in."""
